/* Deals the records of two parsers, or of one, into chunks of whole pairs, and checks their IDs. */
#pragma once

#include "input/format/parser.h"

struct mates;

/* `second` is NULL if the mates alternate in `first`. Both stay the caller's. */
struct mates *mates_create(struct parser *first, struct parser *second);
void mates_free(struct mates *mates);

/* As reader_next. */
enum read_result mates_next(struct mates *mates, const struct chunk_shape *shape,
                            struct chunk *chunk, struct fault *fault);
