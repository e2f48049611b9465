/* What to search for. A needle is one pattern on one strand, so engines know nothing of strands. */
#pragma once

#include "base/fault.h"
#include "pattern/alphabet.h"
#include "pattern/motif.h"
#include "pattern/pattern_set.h"

/* Ranks are packed into 64 bits, which bounds allowances and costs. */
#define QUERY_MAX_COST 2000000

enum strands {
    STRANDS_BOTH,
    STRANDS_PLUS,
    STRANDS_MINUS,
};

/* A range of letters along a strand. Positions count from 1 at its start, or from -1 at its end.
 * All zeros means no window. */
struct window {
    int64_t first;
    int64_t last;
};

static inline bool window_is_set(struct window window)
{
    return window.first != 0;
}

struct match_options {
    uint32_t allowance;
    bool allowance_is_percent;
    bool gaps;                  /* -e rather than -k */
    uint32_t substitution_cost; /* at least 1 */
    uint32_t gap_cost;          /* at least 1 */
    uint32_t exact_5p;
    uint32_t exact_3p;
    enum strands strands;
    /* Engines ignore these two; match/record_ends.h applies them. */
    struct window window;
    uint32_t overhang;
    bool overlap;          /* a regex is tried at every start */
    bool whole_words;      /* -w */
    bool whole_lines;      /* -x */
    bool skip_short;       /* skip a pattern too short for its allowance, instead of failing */
    bool keep_palindromes; /* both needles even if they are equal, as primer pairing needs */
};

struct needle {
    const uint8_t *letters; /* folded, as read on the forward strand; for a regex, its source */
    uint32_t length;
    uint32_t allowance;  /* the highest cost of a hit */
    uint32_t exact_head; /* letters at each end, as read forward, that allow no error */
    uint32_t exact_tail;
    uint32_t id; /* as in its hits; the whole query's needles are in this order */
    uint32_t pattern;
    bool minus;
    uint8_t kind; /* an enum pattern_kind; for a motif, `length` is that of the longest spelling */
    bool plain;   /* every letter is plain by the rule: matching is equality after folding */
    bool at_head; /* anchors, as read forward */
    bool at_tail;
    /* Set on the - needle of a palindrome or a regex that a window or an anchor makes search
     * different places on each strand. Its hit is dropped if the + needle before it has the same
     * one. */
    bool twin;
};

/* A motif on one strand, with its classes as tables over the input's bytes. */
struct needle_motif {
    struct motif motif;   /* as read forward */
    const bool **matches; /* by element, and then by input byte */
    const bool **rows;    /* by offset, and then by input byte; NULL unless it has one spelling */
    bool (*tables)[256];  /* the rows for classes of several letters, which the rule lacks */
};

/* `text` is as motif_append writes it. The rule must outlive the motif. */
void needle_motif_init(struct needle_motif *motif, struct span text, const struct letter_rule *rule,
                       bool minus);
void needle_motif_free(struct needle_motif *motif);

/* Bounds on memory. The hits never depend on them. */
struct query_limits {
    size_t row_bytes; /* for Aho-Corasick's full rows of transitions; the root always has one */
    size_t deferred;  /* seeds that may wait to be verified together */
};

/* Engines may be given a copy whose `needles` are only some of the whole query's. */
struct query {
    const struct needle *needles;
    size_t needle_count;
    /* By id, a needle's index in the whole query. NULL if that is id >> id_shift, as when all
     * patterns have the same strands. */
    const uint32_t *indexes;
    uint32_t id_shift;
    const struct needle_motif *motifs; /* by id; NULL if no needle is a motif */
    const struct letter_rule *rule;
    const struct pattern_set *patterns;
    struct match_options options; /* `gaps` is off if no needle can afford one */
    size_t longest_hit;           /* in letters, over all needles but regexes */
    bool has_regex;
    bool has_anchors;
    struct query_limits limits;
};

/* `patterns` must outlive the query. Letters of needles are padded like a buffer. */
struct query *query_create(const struct pattern_set *patterns, struct letter_options letters,
                           struct match_options options, struct fault *fault);
/* The same needles with no gaps and, if `exact`, no allowance. `query` must outlive it. */
struct query *query_create_quick(const struct query *query, bool exact);

void query_free(struct query *query);
/* A copy of the query for other needles, which it borrows. It needs no freeing. */
struct query query_of_needles(const struct query *query, const struct needle *needles,
                              size_t count);

/* The needle of a hit. `query` must be the whole query. */
static inline const struct needle *query_needle(const struct query *query, uint32_t id)
{
    return &query->needles[query->indexes != NULL ? query->indexes[id] : id >> query->id_shift];
}

/* By input byte, whether it matches the needle's letter at `at`. */
static inline const bool *needle_matches(const struct query *query, const struct needle *needle,
                                         size_t at)
{
    return needle->kind == PATTERN_MOTIF ? query->motifs[needle->id].rows[at]
                                         : query->rule->matches[needle->letters[at]];
}

/* How many errors of this cost the allowance pays for. The cost is nearly always 1, and skipping
 * the division then matters, as it can take longer than checking a candidate. */
static inline uint32_t query_afford(uint32_t allowance, uint32_t cost)
{
    return cost <= 1 ? allowance : allowance / cost;
}

/* The most errors of any kind, and the most gap letters, that a needle's allowance pays for. */
static inline uint32_t query_most_errors(const struct query *query, const struct needle *needle)
{
    const struct match_options *options = &query->options;
    const bool gap_is_cheaper = options->gaps && options->gap_cost < options->substitution_cost;
    return query_afford(needle->allowance,
                        gap_is_cheaper ? options->gap_cost : options->substitution_cost);
}

static inline uint32_t query_most_gaps(const struct query *query, const struct needle *needle)
{
    return query->options.gaps ? query_afford(needle->allowance, query->options.gap_cost) : 0;
}

/* Whether both are plain, and differ at most in their letters. Large sets mostly are, so what was
 * worked out for one needle often serves the next. */
static inline bool needles_are_alike(const struct needle *one, const struct needle *other)
{
    return one->plain && other->plain && one->length == other->length &&
           one->exact_head == other->exact_head;
}

/* The needle with its protected ends and its anchors as they are when it is read backward. */
static inline struct needle needle_with_ends_swapped(const struct needle *needle)
{
    struct needle swapped = *needle;
    swapped.exact_head = needle->exact_tail;
    swapped.exact_tail = needle->exact_head;
    swapped.at_head = needle->at_tail;
    swapped.at_tail = needle->at_head;
    return swapped;
}

static inline bool needle_protects(const struct needle *needle, size_t at)
{
    return at < needle->exact_head || at + needle->exact_tail >= needle->length;
}
