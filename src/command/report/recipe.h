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
    size_t flank;

    bool uses_every_hit; /* else a record's first is enough */
    bool uses_best_hit;  /* of each record, to trim it or to choose its file */
    /* Whether excerpts need their `number`, `id` and `raw`. */
    bool uses_numbers;
    bool uses_ids;
    bool uses_raw;
    enum best_scope best; /* BEST_NONE where it would change nothing */
    bool counts_only;     /* nothing but the number of records with hits is wanted */
    bool presence_only;   /* the first selected record settles the input */

    /* The records without hits that the steps must see: all, or those near a hit. */
    bool every_record;
    bool context;
    uint64_t before;
    uint64_t after;
};

struct recipe recipe_make(const struct report_settings *settings, bool lines, bool color);
