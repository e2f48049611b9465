/* A feed gives an input's chunks in order. A reader stacks the feeds that it needs, and each feed
 * owns and frees the ones that it reads from. */
#pragma once

#include "base/memory.h"
#include "base/pool.h"
#include "input/format/parser.h"

/* The first member of each feed's state. */
struct feed {
    /* As reader_poll. If `may_wait` is false, a pipe that has no data also gives READ_LATER. A
     * caller that has chunks under way passes false, so that the pipe does not hold them up. */
    enum read_result (*next)(struct feed *feed, bool may_wait, struct chunk *chunk,
                             struct fault *fault);
    void (*release)(struct feed *feed); /* may be NULL */
    const char *name;                   /* of the file */
};

/* Parses on all the pool's threads, for which it stacks a tape on the parser's stream. The caller
 * keeps ownership of the parser, and must close the stream that the parser then has. */
struct feed *feed_of_parser(struct parser *parser, struct chunk_shape shape, struct pool *pool);

/* Puts whole records back together from `slices`, which must have been cut with no margin. */
struct feed *feed_of_whole_records(struct feed *slices, struct chunk_shape shape,
                                   struct pool *pool);

/* Moves the borders between a record's slices to places that the shape's `find_cut` allows. */
struct feed *feed_of_moved_borders(struct feed *slices, struct chunk_shape shape);

/* Puts whole records into chunks of pairs, and checks their IDs. `second` is NULL if the mates
 * alternate in `first`. `flagged` is for SAM and BAM, whose flags say which mate a record is. */
struct feed *feed_of_mates(struct feed *first, struct feed *second, bool flagged,
                           struct chunk_shape shape, struct pool *pool);

static inline void feed_free(struct feed *feed)
{
    if (feed != NULL && feed->release != NULL)
        feed->release(feed);
    memory_free(feed);
}
