/* Calls the library as a program does, through dnagrep.h alone. */
#pragma once

#include "base/buffer.h"
#include "dnagrep.h"

enum {
    CALLER_MOST_PATTERNS = 4,
    CALLER_MOST_OPTIONS = 6,
};

/* Each list ends with its first entry of zeros, or where it is full. */
struct wish {
    struct dnagrep_pattern patterns[CALLER_MOST_PATTERNS];
    struct dnagrep_option options[CALLER_MOST_OPTIONS];
};

void wish_add_option(struct wish *wish, const char *name, const char *value);
struct dnagrep_search *wish_compile(const struct wish *wish, struct dnagrep_fault *fault);

/* Appends a line with all of the hit but its file and record. */
void caller_describe(const struct dnagrep_hit *hit, struct buffer *lines);

/* Takes the rest of the input, and appends its hits' lines. `notes` may be NULL. */
void caller_take_all(struct dnagrep_scanner *scanner, struct buffer *lines, struct buffer *notes,
                     struct dnagrep_fault *fault);

/* How many of the first descriptors are open, and lack this flag of F_GETFD; 0 counts them all. */
size_t caller_count_descriptors(int lacking);
