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
    REGEX_BOUNDARY, /* \b or \B; its `letter` is that of a word */
    REGEX_LOOKAHEAD,
    REGEX_LOOKBEHIND,
    REGEX_KEEP,     /* \K */
    REGEX_VERB,     /* such as (*SKIP); reaching it has an effect even if the match then fails */
    REGEX_ANYTHING, /* a back-reference, say */
};

/* Nodes refer to one another by index, and 0 is none. */
struct regex_node {
    enum regex_kind kind;
    uint32_t first_child;
    uint32_t next_sibling;
    uint32_t least; /* the bounds of a REGEX_REPEAT */
    uint32_t most;
    bool possessive;    /* an atomic group is a possessive repeat of one round */
    bool negated;       /* a boundary or look-around that must not hold */
    struct span letter; /* as written: a literal, an escape, a class or a dot */
    bool literal;       /* the letter is one byte that stands for itself */
    bool caseless;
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
    bool has_verb;
};

/* `source` must outlive the tree. Returns false, and leaves nothing to free, if the expression is
 * malformed or has one of the few constructs that no tree can bound: \G, (*ACCEPT), (?xx), a verb
 * within a look-around, or a setting such as (*CRLF). */
bool regex_tree_parse(struct regex_tree *tree, struct span source, bool caseless);

void regex_tree_free(struct regex_tree *tree);
