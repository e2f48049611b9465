/* Lets a pipe be read more than once, by keeping its bytes in a temporary file. */
#pragma once

#include "input/source/stream.h"

struct source_copy;

/* One for each input of a list that may be read again. All zeros to begin with. */
struct source_copies {
    bool wanted; /* for the owner to set; without it, no new copy is made */
    struct source_copy **items;
    size_t count;
    size_t capacity;
};

/* For input `number`, which is at most the count. */
struct source_copy *source_copy_numbered(struct source_copies *copies, size_t number);
void source_copies_free(struct source_copies *copies);

/* Opens the path as file_open does, or else the copy of what it gave before. */
struct stream *source_copy_open(struct source_copy *copy, const char *path, struct fault *fault);
