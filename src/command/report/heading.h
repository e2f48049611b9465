/* The headings that outputs start with: a table's column names, or a SAM header. A heading is
 * printed only when the first input begins, so that a run that cannot start prints nothing. It is
 * printed once, so a later input that does not fit under it is refused. */
#pragma once

#include "report/report.h"

/* All zeros to begin with, but for `several_files`. */
struct heading {
    bool several_files;
    bool begun;       /* an input has begun, or the run has succeeded without one */
    bool has_records; /* an input that is not empty has begun */
    bool of_sam;      /* records go out as SAM or BAM, under the header kept below */
    struct buffer references;
    struct buffer sam_text;
    const struct pattern_set *columns; /* of --summary-by record, once they are printed */
    /* The columns to print at the end if every input was empty. */
    const struct pattern_set *likely_columns;
};

/* Prints the heading for the report's current input, unless one is printed already. Fails, having
 * printed nothing, if the input does not fit under the existing heading. */
bool heading_begin_input(struct heading *heading, struct report *report, struct fault *fault);

/* Prints the headings that are still missing because there was no input, or only empty ones. */
void heading_finish(struct heading *heading, struct report *report);

void heading_free(struct heading *heading);
