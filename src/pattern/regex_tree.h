/* The shape of a PCRE2 expression, for reasoning about what it can match. The tree never matches
 * less than the expression: whatever it does not model becomes a node that matches more. */
#pragma once

#include "base/span.h"

#define REGEX_UNBOUNDED UINT32_MAX

enum regex_kind {
    REGEX_LETTER,
    REGEX_SEQUENCE,
    REGEX_CHOICE,
    REGEX_REPEAT,
    REGEX_START, /* ^ */
    REGEX_END,
    REGEX_LOOKAHEAD,
    REGEX_CONDITION, /* any other test that takes no letters */
    REGEX_ANYTHING,  /* a back-reference, say */
};

/* Nodes refer to one another by index, and 0 is none. */
struct regex_node {
    enum regex_kind kind;
    uint32_t first_child;
    uint32_t next_sibling;
    uint32_t least; /* the bounds of a REGEX_REPEAT */
    uint32_t most;
    bool possessive;
    struct span letter; /* as written: a literal, an escape, a class or a dot */
    /* The remaining fields hold for every match of the node. */
    uint32_t shortest;
    uint32_t longest;
    bool at_start;
    bool at_end;
    bool impossible; /* it needs a letter before the start, or after the end */
};

/* In `nodes`, a child comes before its parent. */
struct regex_tree {
    struct regex_node *nodes;
    size_t count;
    size_t capacity;
    uint32_t root;
};

/* `source` must outlive the tree. Returns false, and leaves nothing to free, if the expression is
 * malformed or has a construct that changes how the rest is read or searched, such as (?x), \K or a
 * verb. */
bool regex_tree_parse(struct regex_tree *tree, struct span source);

void regex_tree_free(struct regex_tree *tree);
