/* The outputs of a run as one: standard output or --out, and --unmatched, each perhaps twice. */
#pragma once

#include "report/step.h"

/* On a fault, those that are open stay so until outputs_close(). */
bool outputs_open(struct report *report, struct pool *pool, struct fault *fault);
bool outputs_hold(const struct report *report, const char *path);
bool outputs_flush(struct report *report, struct fault *fault);

/* Clears the way for a message on standard error, which then follows the output so far. */
void outputs_make_way(struct report *report);

/* Files are put in place only if `commit`, and only once all are written. */
bool outputs_finish(struct report *report, bool commit, struct fault *fault);
/* Says of each output file that it does not appear. */
void outputs_tell_of_discard(const struct report *report);

void outputs_close(struct report *report);
