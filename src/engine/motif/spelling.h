/* Decides for all the spellings of a motif at once, and tells which one a hit is of. Both functions
 * take any needle that is no regex, and leave those with one spelling to approximate/zone.h. */
#pragma once

#include "engine/approximate/zone.h"

/* As zone_find. */
void spelling_find(const struct query *query, const struct needle *needle, const struct zone *zone,
                   struct buffer *room, struct hit_list *hits);

/* All zeros to begin with. */
struct trace {
    struct buffer ops; /* as alignment_trace gives them */
    struct buffer
        spelled; /* for a motif, the hit's spelling, as read forward, with '.' for a class */
    struct buffer room;
};

void trace_free(struct trace *trace);

/* The zone's letters are just those of a hit with that many errors, between the pads beside it. */
void spelling_trace(const struct query *query, const struct needle *needle, struct zone zone,
                    uint32_t errors, struct trace *trace);
