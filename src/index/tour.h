/* Turns a route through an index into chunks, as a reader would give them but for the gaps. A
 * record that is entered is always ended. */
#pragma once

#include "index/route.h"
#include "input/reader.h"

/* Set `index`, plan the route, and zero the rest. */
struct tour {
    struct index *index;
    struct route route;
    size_t next;       /* stretch */
    uint64_t position; /* all before it is done */
    bool within_record;
};

/* As reader_next; records have no raw bytes. */
enum read_result tour_next(struct tour *tour, const struct chunk_shape *shape, struct chunk *chunk,
                           struct fault *fault);

/* They last as long as the index. */
struct input_facts tour_facts(const struct index *index);
