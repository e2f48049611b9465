/* What can be known of a regex without running it: its tree, and the input bytes that each of
 * its letters takes. Like the tree, it never matches less than the regex does. */
#pragma once

#include "pattern/regex_tree.h"
#include "simd/simd.h"

enum {
    OUTLINE_LONGEST_ROW = 32,
};

/* The raw input bytes that one letter of a regex matches; never a newline. */
struct byte_class {
    bool takes[2][256]; /* on the + strand, and in dna on the - strand, where it is complemented */
};

struct outline {
    struct regex_tree tree;
    struct byte_class *classes;
    size_t class_count;
    uint32_t *class_of_node; /* by node, an index into `classes`; only for nodes with a letter */
};

/* How the input's bytes are compared with a regex. */
enum outline_reading {
    OUTLINE_AS_IT_IS,
    OUTLINE_CASELESS,
    OUTLINE_DNA, /* in either case, and with U for T */
};

/* Returns false, and leaves nothing to free, if regex_tree_parse cannot model the source. */
bool outline_create(struct outline *outline, struct span source, enum outline_reading reading);
void outline_free(struct outline *outline);

static inline const bool *outline_takes(const struct outline *outline, uint32_t letter, bool minus)
{
    return outline->classes[outline->class_of_node[letter]].takes[minus];
}

/* Adds to `takes` every byte that a match of the node may hold. */
void outline_add_bytes(const struct outline *outline, uint32_t node, bool minus, bool takes[256]);

/* A row of letter nodes, each of which matches one byte. */
struct letter_row {
    uint32_t letters[OUTLINE_LONGEST_ROW];
    size_t length;
};

/* Appends the letters of a node such as a[bc]\d{2}. Returns false if the node is anything but a
 * row of letters, or if the row is full. */
bool outline_spell(const struct outline *outline, uint32_t node, struct letter_row *row);

/* How many letters beyond either end of a match can affect it, or REGEX_UNBOUNDED. */
uint32_t outline_context(const struct outline *outline);

/* A kernel's test that passes the bytes in `takes` or, if `negated`, all the others. It is exact
 * for ASCII, and may pass too many other bytes. */
struct byte_test byte_test_of(const bool takes[256], bool negated);
