/* A recipe is what the report's settings imply for one kind of input, lines or records: what is
 * printed, and so what the reader, the finder and the cursor must supply. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "print/format.h"
#include "report/settings.h"

struct recipe {
    bool lines;                  /* the input is lines, not records */
    bool prints_lines;           /* as grep does: whole, or under -o their matches */
    bool prints_records;         /* as in the input */
    bool marks_records;          /* in colour */
    bool prints_unmatched;       /* to --unmatched */
    const struct format *format; /* NULL unless hits are printed */
    bool positions;
    bool presence_only; /* the first selected record settles the input */
    struct needs needs;
};

struct recipe recipe_make(const struct report_settings *settings, bool lines, bool color);
