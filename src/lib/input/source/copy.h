/* Lets a pipe be read more than once, by keeping its bytes in a temporary file. */
#pragma once

#include "input/source/stream.h"

struct source_copy;

/* The copies for a list of inputs that may be read again, one for each. All zeros to begin with. */
struct source_copies {
    bool wanted; /* set by the owner; while it is false, no new copy is made */
    struct source_copy **items;
    size_t count;
    size_t capacity;
};

/* Returns the copy for input `number`. Numbers must be asked for in order the first time. */
struct source_copy *source_copy_numbered(struct source_copies *copies, size_t number);
void source_copies_free(struct source_copies *copies);

/* Opens `path` as file_open does. If a copy is wanted and the input is standard input or not a
 * regular file, the first call saves all its bytes, and every call returns a stream of the copy. */
struct stream *source_copy_open(struct source_copy *copy, const char *path, struct fault *fault);
