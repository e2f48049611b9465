/* Opens, flushes and finishes all outputs of a run together: standard output or --out, --unmatched
 * and --split. Each of these options may name a second file, for second mates. */
#pragma once

#include "report/report.h"

/* `names` holds the patterns that name the files of --split. On a fault, the outputs that were
 * already opened stay open, and the caller closes them. */
bool outputs_open(struct report *report, const struct pattern_set *names, struct pool *pool,
                  struct fault *fault);
/* Whether `path` is one of the output files. */
bool outputs_hold(const struct report *report, const char *path);
/* Whether the writer is in use, and gets the records or lines of the current input as they are. */
bool outputs_take_records(const struct report *report, size_t writer);
bool outputs_flush(struct report *report, struct fault *fault);

/* Flushes the output and hides the progress bar, so that a message on standard error comes after
 * the results so far. */
void outputs_make_way(struct report *report);

/* Writes what is left for each writer. */
bool outputs_finish(struct report *report, struct fault *fault);
/* After outputs_finish, puts all files in place together, or none. */
bool outputs_commit(struct report *report, struct fault *fault);
/* Tells the user of each output file that is not written because the run had an error. */
void outputs_tell_of_discard(const struct report *report);

/* What each input gives to each output, for the checks of files/content.h. */
enum {
    /* The writers, and then the two templates of --split. */
    CONTENTS_OUTPUTS = WRITER_COUNT + 2,
};

struct contents {
    enum content held[CONTENTS_OUTPUTS];
    enum content records; /* what -S would write for the last input */
};

/* Puts a check before each of the report's outputs, which must be open. */
void contents_start(struct contents *contents, struct report *report);

/* Call these while the report has the input's facts and recipe. The second judges the bytes that
 * the input has left in the writers. A failure is recorded in the report. */
void contents_begin_input(struct contents *contents, struct report *report);
void contents_end_input(struct report *report);

/* Notes any output whose name promises something else than it got. */
void contents_note_names(const struct contents *contents, struct report *report);
