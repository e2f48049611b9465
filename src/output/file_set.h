/* Any number of output files that are written by turns, and that each appear whole or not at all.
 * As many as the limit on open files allows have a target of their own. The blocks of the others
 * wait in one hidden file beside them, and are copied out at the end. */
#pragma once

#include "base/message.h"
#include "base/span.h"

struct file_set;

/* Takes the paths over, and makes the folders that are missing. Returns NULL on a fault. */
struct file_set *file_set_open(char **paths, size_t count, struct fault *fault);

/* Whether the path ("-" for standard input) is one of the files. Any thread may ask. */
bool file_set_holds(const struct file_set *set, const char *path);

bool file_set_write(struct file_set *set, size_t index, struct span bytes, struct fault *fault);
bool file_set_commit(struct file_set *set, struct fault *fault);

/* Unless they were committed, it discards the files, and the folders that it made. */
void file_set_close(struct file_set *set);
