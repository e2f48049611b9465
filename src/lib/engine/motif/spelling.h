/* Finds the hits of all a motif's spellings at once, and tells which spelling a hit has. Both
 * functions take any needle but a regex. They pass it to approximate/ if it is not a motif or if it
 * allows gaps, since it then has only one spelling. */
#pragma once

#include "engine/approximate/fitting.h"

/* As fitting_find. */
void spelling_find(const struct query *query, const struct needle *needle,
                   const struct padded_letters *padded, struct buffer *room, struct hit_list *hits);

/* All zeros to begin with. */
struct trace {
    struct buffer ops; /* as alignment_trace gives them */
    /* For a motif, the hit's spelling, as read forward, with '.' for a class. */
    struct buffer spelled;
    struct buffer room;
};

void trace_free(struct trace *trace);

/* Fills `trace` for a hit whose cost is `errors`. `padded` must have exactly the hit's
 * letters, and the pads that lie next to them. */
void spelling_trace(const struct query *query, const struct needle *needle,
                    struct padded_letters padded, uint32_t errors, struct trace *trace);
