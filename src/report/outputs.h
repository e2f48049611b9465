/* The outputs of a run as one: standard output or --out, --unmatched and --split, each perhaps
 * twice. */
#pragma once

#include "report/step.h"

/* `names` is for --split. On a fault, those that are open stay so, for the caller to close. */
bool outputs_open(struct report *report, const struct pattern_set *names, struct pool *pool,
                  struct fault *fault);
bool outputs_hold(const struct report *report, const char *path);
bool outputs_flush(struct report *report, struct fault *fault);

/* Clears the way for a message on standard error, which then follows the output so far. */
void outputs_make_way(struct report *report);

/* Files are put in place only if `commit`, and only once all are written. */
bool outputs_finish(struct report *report, bool commit, struct fault *fault);
/* Says of each output file that it does not appear. */
void outputs_tell_of_discard(const struct report *report);
