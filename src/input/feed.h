/* A feed gives an input's chunks in order. A reader stacks the ones that it needs, and each takes
 * over those under it. */
#pragma once

#include <stdlib.h>

#include "base/pool.h"
#include "input/format/parser.h"
#include "input/source/tape.h"

/* The first member of each feed's state. */
struct feed {
    /* As reader_poll. Unless it `may_wait`, a silent pipe gives READ_LATER too: the caller then has
     * chunks under way, and they must not be held up. */
    enum read_result (*next)(struct feed *feed, bool may_wait, struct chunk *chunk,
                             struct fault *fault);
    void (*release)(struct feed *feed); /* may be NULL */
    const char *name;                   /* of the file */
};

/* Parses on the calling thread. In both of these the parser stays the caller's. */
struct feed *feed_of_parser(struct parser *parser, struct chunk_shape shape);
/* Parses on all threads. The tape is the parser's stream. */
struct feed *feed_of_pieces(struct parser *parser, struct tape *tape, struct chunk_shape shape,
                            struct pool *pool);

/* Puts records back together from slices without margins. */
struct feed *feed_of_whole_records(struct feed *slices, struct chunk_shape shape,
                                   struct pool *pool);

/* Has the slices of a record meet where the shape's `find_cut` says. */
struct feed *feed_of_recut_slices(struct feed *slices, struct chunk_shape shape);

/* Deals whole records into chunks of pairs, and checks their IDs. `second` is NULL if the mates
 * alternate in `first`. */
struct feed *feed_of_mates(struct feed *first, struct feed *second, struct chunk_shape shape,
                           struct pool *pool);

static inline void feed_free(struct feed *feed)
{
    if (feed != NULL && feed->release != NULL)
        feed->release(feed);
    free(feed);
}
