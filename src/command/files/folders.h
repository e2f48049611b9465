/* Makes the folders that output files lie in, and builds paths within them. */
#pragma once

#include "base/fault.h"

#include <stddef.h>

/* The folders that were made, in order. All zeros is an empty list. */
struct folders {
    char **paths;
    size_t count;
    size_t capacity;
};

/* Makes each missing folder in the path of `file`, and adds it to the list. */
bool folders_make_for(struct folders *folders, const char *file, struct fault *fault);
/* Removes the listed folders that are still empty, and frees the list. */
void folders_remove_empty(struct folders *folders);

/* The path of `name` in the folder that holds `path`, or `name` itself if it is absolute. The
 * caller frees it. */
char *folders_beside(const char *path, const char *name);
/* The file's path with its folder resolved, so that paths can be compared even if the file does not
 * exist yet. The caller frees it. */
char *folders_full_path(const char *file);
