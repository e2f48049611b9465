/* What can be known of a dna regex without running it: its tree, and the input bytes that each of
 * its letters takes. Like the tree, it never matches less than the regex does. */
#pragma once

#include "pattern/regex_tree.h"

/* The raw input bytes that one letter of a regex matches, in either case and with U for T. */
struct byte_class {
    bool takes[2][256]; /* on the + strand, and on the - strand, where the byte is complemented */
};

struct outline {
    struct regex_tree tree;
    struct byte_class *classes;
    size_t class_count;
    uint32_t *class_of_node; /* by node, an index into `classes`; only for letter nodes */
};

/* `source` is the regex after regex_rewrite, and must outlive the outline. Returns false, and
 * leaves nothing to free, if regex_tree_parse cannot model it. */
bool outline_create(struct outline *outline, struct span source);
void outline_free(struct outline *outline);

static inline const bool *outline_takes(const struct outline *outline, uint32_t letter, bool minus)
{
    return outline->classes[outline->class_of_node[letter]].takes[minus];
}

/* How many letters beyond either end of a match can affect it, or REGEX_UNBOUNDED. */
uint32_t outline_context(const struct outline *outline);
