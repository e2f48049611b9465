/* One compiled PCRE2 expression, and the per-thread room to match it. Subjects are bytes. */
#pragma once

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdbool.h>

#include "base/fault.h"
#include "base/span.h"
#include "engine/query.h"
#include "engine/regex/prefilter.h"

struct expression {
    pcre2_code *code;
    /* the version for circular records; NULL if no anchor needs one */
    struct expression *on_circle;
    struct span name; /* for messages; a regex's name is its source as the user wrote it */
    struct prefilter *prefilter; /* NULL if every start must be tried */
    size_t context;              /* letters around a match that affect it, or REGEX_UNBOUNDED */
    bool jit;
    bool confined; /* matching many lines at once gives what matching each alone does */
    bool matches_empty;
};

struct regex_matcher {
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    size_t stack_size;
    struct regex_candidates *candidates; /* the starts worth trying, or NULL to try all */
    size_t period;                       /* of the circle being searched */
    int error;                           /* PCRE2's, after MATCH_FAILED */
    size_t start;
    size_t end;
};

enum match_result {
    MATCH_NONE,
    MATCH_FOUND,
    MATCH_FAILED,
};

/* The query's -i, -w and -x apply if the needle is a regex. */
bool expression_compile(struct expression *expression, struct span source,
                        const struct query *query, const struct needle *needle,
                        struct fault *fault);
void expression_free(struct expression *expression);

/* Sets which bytes one letter of a regex, such as a class, matches. Returns false if it does not
 * compile. */
bool expression_test_bytes(struct span letter, bool caseless, bool takes[256]);

void regex_matcher_init(struct regex_matcher *matcher);
void regex_matcher_free(struct regex_matcher *matcher);

/* Sets PCRE2's match limit for a record of this length. A length of 0 gives the lowest limit. */
void regex_matcher_set_budget(struct regex_matcher *matcher, size_t record_length);

/* For a subject that is a circular record three times over: makes anchors hold at the two ends of
 * the middle copy. */
void regex_matcher_set_circle(struct regex_matcher *matcher, size_t period);

/* Finds the first match from `from` on, and sets the matcher's start and end. */
enum match_result regex_matcher_find(struct regex_matcher *matcher,
                                     const struct expression *expression, struct span subject,
                                     size_t from, uint32_t options);

/* Sets the fault from the last MATCH_FAILED. Always returns false. */
bool regex_matcher_fault(const struct regex_matcher *matcher, const struct expression *expression,
                         struct fault *fault);
