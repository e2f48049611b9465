/* All that a reader gives, put back together in a form that does not depend on its chunks. */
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

/* Reads to the end and closes the reader, which is NULL if `fault` is set already. Returns false
 * if a chunk breaks a promise of input/chunk.h. */
bool transcript_read(struct transcript *transcript, struct reader *reader,
                     const struct chunk_shape *shape);

struct chunk_shape transcript_random_shape(struct random *random);

/* Like a pipe, it delivers up to `most` bytes at a time. The bytes must outlive it. */
struct stream *trickle_open(struct span bytes, size_t most, uint64_t seed);

/* Whether any bytes read the same in one piece as in small ones, with every set of kernels. */
bool transcript_is_stable(struct span bytes, enum input_format format, uint64_t seed);
