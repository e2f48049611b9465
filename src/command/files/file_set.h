/* Any number of output files that can be written in any order, and that each appear whole or not at
 * all. There may be more of them than the process can keep open; file_set.c explains how. */
#pragma once

#include "base/fault.h"
#include "base/span.h"
#include "files/commit.h"

struct file_set;

/* Takes ownership of `paths` and its strings, and makes the folders that are missing. Returns NULL
 * on a fault. */
struct file_set *file_set_open(char **paths, size_t count, struct fault *fault);

/* Whether the path ("-" for standard input) is one of the files. Any thread may ask. */
bool file_set_holds(const struct file_set *set, const char *path);

/* `owner` is the set, so that a compression queue can call this. */
bool file_set_write(void *owner, size_t index, struct span bytes, struct fault *fault);

/* Reports any delayed write error of the files that are written directly, and so join no commit. */
bool file_set_finish(struct file_set *set, struct fault *fault);
void file_set_join_commit(struct file_set *set, struct unwritten *unwritten, struct commit *commit);

/* Discards the files unless they were committed, and removes any folder that the set made and that
 * is still empty. */
void file_set_close(struct file_set *set);
