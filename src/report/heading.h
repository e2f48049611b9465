/* What outputs start with. A heading waits for an input, so that a run that cannot start prints
 * nothing, and stands once: each later input must fit under it. */
#pragma once

#include "report/step.h"

/* All zeros to begin with. */
struct heading {
    bool begun;       /* an input has been, or the run has ended well without one */
    bool has_records; /* an input whose records are printed has been */
    bool of_sam;      /* under the header that the next two are from */
    struct buffer references;
    struct buffer sam_text;
    const struct pattern_set *columns; /* of --summary-by record, once they are printed */
    const struct pattern_set *likely_columns;
};

/* For the report's current input. Fails, having printed nothing, if it does not fit. */
bool heading_begin_input(struct heading *heading, struct report *report, struct fault *fault);

/* Prints what no input has called for. */
void heading_finish(struct heading *heading, struct report *report);

void heading_free(struct heading *heading);
