/* The folders that output files lie in. */
#pragma once

#include "base/message.h"

#include <stddef.h>

/* Those that were made, in order. All zeros is none. */
struct folders {
    char **paths;
    size_t count;
    size_t capacity;
};

/* Makes each folder on the way to the file that is missing. */
bool folders_make_for(struct folders *folders, const char *file, struct fault *fault);
/* Removes those that are still empty, and frees the list. */
void folders_remove_empty(struct folders *folders);

/* The caller frees what these return. The first is `name` in the folder of `path`, unless it starts
 * with a slash. The second is the same for every way of naming the file's folder. */
char *folders_beside(const char *path, const char *name);
char *folders_full_path(const char *file);
