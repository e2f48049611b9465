/* Walks one expression along a subject, and adds its leftmost matches as hits. */
#pragma once

#include "engine/hit.h"
#include "engine/regex/pcre2_expression.h"

struct regex_walk {
    const struct expression *expression;
    struct regex_matcher *matcher;
    struct hit_list *hits; /* offsets are in the subject */
    uint32_t needle;
    bool lines;      /* a line whose matches are all empty gets the first of them */
    bool overlap;    /* a match is tried at every start, and not only after the last one */
    bool first_only; /* one hit per record is enough */

    /* Matches start in [from, to] of the subject. What lies outside is context: the rest of a
     * record that has been cut there. */
    size_t from;
    size_t to;
};

/* Newlines separate the subject's records; none ends it. False on a failure of the matcher. */
bool regex_walk_records(const struct regex_walk *walk, struct span subject);

/* The subject is one circular record three times over. Hits start within its first copy. */
bool regex_walk_circle(const struct regex_walk *walk, struct span subject);
