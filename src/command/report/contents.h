/* Works out what each input gives to each output, for the checks of output/content.h. */
#pragma once

#include "report/report.h"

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
