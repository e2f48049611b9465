/* The names of the files of --split. A pattern's name can hold any byte, so only letters, digits,
 * `-`, `_`, `+` and a `.` that is not first are kept, and other bytes become `_`. A name therefore
 * cannot lead out of its folder or make a hidden file. */
#pragma once

#include "base/fault.h"
#include "pattern/pattern_set.h"

/* The distinct names, sorted for split_names_find. The spans point into the pattern set. */
struct split_names {
    struct span *items;
    size_t count;
};

/* Fails if two names would share a file, even on a file system that ignores case. */
bool split_names_collect(struct split_names *names, const struct pattern_set *patterns,
                         struct fault *fault);

/* The name's index, or the count if it is not there. */
size_t split_names_find(const struct split_names *names, struct span name);

/* The template with the name in place of each {}. The caller frees it. */
char *split_names_path(const char *template, struct span name);
