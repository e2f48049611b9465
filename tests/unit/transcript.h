/* A transcript is everything that a reader gives, put back together in a form that does not depend
 * on how it was cut into chunks. */
#pragma once

#include "check.h"
#include "input/reader.h"

/* All zeros is an empty one. */
struct transcript {
    enum input_format format;
    bool protein;
    struct buffer records; /* as transcript_add writes them */
    struct buffer raw;     /* of whole records, if the shape keeps it */
    struct notes notes;
    struct fault fault; /* empty if there was none */
};

void transcript_free(struct transcript *transcript);
void transcript_add(struct transcript *transcript, struct span header, struct span letters,
                    bool circular);

/* Reads to the end and closes the reader. `reader` is NULL if opening it failed, in which case the
 * transcript's `fault` is already set. Returns false if a chunk breaks a promise of
 * input/chunk.h. */
bool transcript_read(struct transcript *transcript, struct reader *reader,
                     const struct chunk_shape *shape);

struct chunk_shape transcript_random_shape(struct random *random);

/* A stream that, like a pipe, delivers up to `most` bytes at a time. The bytes must outlive the
 * stream. */
struct stream *trickle_open(struct span bytes, size_t most, uint64_t seed);

/* Whether `bytes`, valid or not, give the same transcript in one chunk as in small ones, on every
 * instruction set. */
bool transcript_is_stable(struct span bytes, enum input_format format, uint64_t seed);
