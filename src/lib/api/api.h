/* What the files behind dnagrep.h share. */
#pragma once

/* The core is compiled with its names hidden, so these are all that a library exports. */
#pragma GCC visibility push(default)
#include "dnagrep.h"
#pragma GCC visibility pop

#include "search/search.h"

struct dnagrep_search {
    struct buffer strings; /* copies of the caller's, which the options borrow */
    struct search_options options;
    struct search *search;
    struct notes notes; /* on the options */
};

/* What the caller gave, which a message may repeat. All zeros if there is nothing. */
struct given_texts {
    struct span strings; /* each ends in a NUL */
    const char *paths[2];
};

/* The core's messages name options as the command does, as in `add -k 0`. This copies one, with
 * `add mismatches=0` in that place. The user's own text stays as it is. */
void api_reword(const char *message, const struct given_texts *given, char reworded[MESSAGE_SIZE]);

/* Both always return false. The first is only for DNAGREP_OK and DNAGREP_NO_MEMORY, which need no
 * cause. */
bool api_report(struct dnagrep_fault *fault, enum dnagrep_fault_kind kind);
bool api_fail(struct dnagrep_fault *fault, enum dnagrep_fault_kind kind, const struct fault *cause,
              const struct given_texts *given);

/* The core's option of that name, with - or _ between its words; OPTION_NONE if there is none. */
option_id api_find_option(struct span name);
