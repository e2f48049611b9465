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

    /* Matches start in [from, to) of the subject, though an empty match may lie at `to`. Letters
     * outside the range are context, from the rest of a record that has been cut there. */
    size_t from;
    size_t to;
};

/* The subject is records separated by newlines, with none after the last. Returns false if the
 * matcher fails. */
bool regex_walk_records(const struct regex_walk *walk, struct span subject);

/* The subject is one circular record three times over. Hits start within its first copy. The
 * expression is the version for circles, if there is one. */
bool regex_walk_circle(const struct regex_walk *walk, struct span subject);
