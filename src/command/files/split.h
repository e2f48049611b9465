/* The files of --split: one for each name, or two for mates. Each gathers its bytes into blocks,
 * which all threads compress if the template's ending asks for that. One thread at a time may
 * write. */
#pragma once

#include "base/pool.h"
#include "files/commit.h"
#include "files/content.h"
#include "pattern/pattern_set.h"

#define SPLIT_NO_NAME SIZE_MAX

struct split;

/* The second template is NULL unless second mates have files of their own. The patterns and the
 * templates must outlive the split. Makes the folders that are missing. Returns NULL on a fault. */
struct split *split_open(const char *const templates[2], const struct pattern_set *patterns,
                         struct pool *pool, struct fault *fault);

/* Any thread may call these two. The first gives the name's index, or SPLIT_NO_NAME. The second
 * tells whether the path ("-" for standard input) is one of the files. */
size_t split_find_name(const struct split *split, struct span name);
bool split_holds(const struct split *split, const char *path);

/* The index of the file for a name's first or second mates. */
size_t split_file(const struct split *split, size_t name, bool second_mate);

/* Makes every file of one template start with `heading`. With `bgzf`, those files are compressed as
 * BGZF, whatever their names. */
void split_begin_files(struct split *split, size_t template, struct span heading, bool bgzf);

/* The check that stands before all files of one template. */
struct content_check *split_content(struct split *split, size_t template);

/* To write to a file, append to the buffer from split_pending, and then call split_drain. */
struct buffer *split_pending(struct split *split, size_t file);
bool split_drain(struct split *split, size_t file, struct fault *fault);

/* These work like the sink's functions of the same names. Closing also removes the folders that the
 * split made, if they are still empty. */
bool split_finish(struct split *split, struct fault *fault);
void split_join_commit(struct split *split, struct commit *commit);
void split_tell_of_discard(const struct split *split);
void split_close(struct split *split);
