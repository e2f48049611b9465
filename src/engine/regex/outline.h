/* What can be known of a dna regex without running it: its tree, and the input bytes that each of
 * its letters takes. Like the tree, it never matches less than the regex does. */
#pragma once

#include "pattern/regex_tree.h"

/* Input bytes as they are, in any case and with U. */
struct byte_class {
    bool takes[2][256]; /* on the + strand, and on the - strand, where the byte is complemented */
};

struct outline {
    struct regex_tree tree;
    struct byte_class *classes;
    size_t class_count;
    uint32_t *class_of_node; /* for letters */
};

/* `source` is the regex as rewritten, and must outlive the outline. Returns false, and leaves
 * nothing to free, if it has no tree. */
bool outline_create(struct outline *outline, struct span source);
void outline_free(struct outline *outline);

static inline const bool *outline_takes(const struct outline *outline, uint32_t letter, bool minus)
{
    return outline->classes[outline->class_of_node[letter]].takes[minus];
}

/* How many letters beyond either end of a match can bear on it; REGEX_UNBOUNDED if any can. */
uint32_t outline_context(const struct outline *outline);
