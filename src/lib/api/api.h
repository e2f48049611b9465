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

/* The core's messages name options as the command does, as in `add -k 0`. This copies one, with
 * `add mismatches=0` in that place. Quoted text is the user's, and stays as it is. */
void api_reword(const char *message, char reworded[MESSAGE_SIZE]);

/* Always returns false. `cause` is not used for DNAGREP_OK or DNAGREP_NO_MEMORY. */
bool api_fail(struct dnagrep_fault *fault, enum dnagrep_fault_kind kind, const struct fault *cause);

/* The core's option of that name, with - or _ between its words; OPTION_NONE if there is none. */
option_id api_find_option(struct span name);
