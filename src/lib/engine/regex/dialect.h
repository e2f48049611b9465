/* Rewrites of a regex's text before PCRE2 compiles it. Each appends its result to `target`.
 *
 * First of all, a regex must mean the same to every version of PCRE2. The syntax is that of 10.42,
 * except that {,n} is {0,n}, and that \p{Lu}, \p{Ll} and \p{Lt} obey caseless matching as in
 * Perl. */
#pragma once

#include "base/buffer.h"

/* Appends the regex in a spelling that all versions read alike. `caseless` is the mode at its
 * start. */
void dialect_write(struct span source, bool caseless, struct buffer *target);

/* The first construct that only later versions accept, or that asks for the version; empty if there
 * is none. */
struct span dialect_find_unportable(struct span source);

/* The numbers of the callouts that stand for anchors on a circle. */
enum circle_callout {
    CALLOUT_START = 253,
    CALLOUT_END,
    CALLOUT_EITHER,
};

/* Wraps the expression so that it matches only a whole line (-x) or else a whole word (-w). */
void dialect_match_whole(struct span source, bool line, struct buffer *target);

/* Replaces anchors with callouts, and returns whether there were any. A circular record is searched
 * as three copies in a row, so ^ and $ must hold in mid-subject, which only a callout can
 * arrange. */
bool dialect_call_out_anchors(struct span source, struct buffer *target);

/* PCRE2 compiles (...){n} as n copies of the group, and soon exceeds its size limit. This rewrites
 * each such group as a subroutine call. Returns false if the expression refers to groups by number,
 * since the rewrite adds groups. */
bool dialect_call_repeated_groups(struct span source, struct buffer *target);
