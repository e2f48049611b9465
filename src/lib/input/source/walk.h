/* The files named by the operands, in order, with directories expanded in sorted order for -r. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"

struct walk;

enum walk_result {
    WALK_FILE,
    WALK_FAULT, /* one entry could not be listed; the walk goes on */
    WALK_END,
};

enum walk_rule_kind {
    WALK_INCLUDE,
    WALK_EXCLUDE,
    WALK_EXCLUDE_FOLDER,
};

struct walk_rule {
    enum walk_rule_kind kind;
    const char *glob;
};

struct walk_options {
    bool recursive;
    bool follows_links;      /* follow symbolic links within directories too, not just operands */
    struct walk_rule *rules; /* in the order given */
    size_t rule_count;
};

/* With no operand, the walk is standard input or, if recursive, the working directory. */
struct walk *walk_open(const char *const *operands, size_t count, struct walk_options options);

/* On WALK_FILE the caller owns `*path`. */
enum walk_result walk_next(struct walk *walk, char **path, struct fault *fault);

/* Whether there can be several files: more than one operand, or a directory under -r. */
bool walk_has_several(const struct walk *walk);

void walk_close(struct walk *walk);
