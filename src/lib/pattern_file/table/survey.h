/* Surveys a sheet to find its heading, where its data starts, and what each column
 * holds. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sizes.h"
#include "pattern_file/table/heading.h"
#include "pattern_file/table/tally.h"

#define NO_LINE SIZE_MAX

enum {
    SURVEY_BED_NAME = 3, /* the column of names in BED */
};

/* The columns that the user can choose. */
enum asked_column {
    ASKED_FORWARD, /* or the only sequences */
    ASKED_REVERSE,
    ASKED_NAME,
    ASKED_COUNT,
};

struct column {
    enum column_role role;
    unsigned kinds;  /* bits of enum oligo_kind */
    bool of_subject; /* the heading has a word such as "primer" */
    struct column_tally cells;
};

/* Columns count from 0, lines from 1. */
struct survey {
    struct column *columns;
    size_t count;
    bool protein;
    size_t heaviest;           /* the column with the greatest `weight` */
    size_t asked[ASKED_COUNT]; /* NO_COLUMN if not asked for, or not found */
    size_t heading_line;
    size_t first_line; /* the first line of data */

    /* The heading's row. If no row has known words, it is a full row just above the data, if any.
     */
    struct table heading;
};

/* Each of `wanted` is a column's heading or number, or NULL. Also chooses the sheet's separator. */
void survey_take(struct survey *survey, struct sheet *sheet, const char *const wanted[ASKED_COUNT]);
void survey_free(struct survey *survey);

/* The column, counted from 0, that a number from the user stands for. NO_COLUMN if `wanted` is NULL
 * or not a number. */
size_t survey_column_number(const char *wanted);

/* Whether the second and third columns are numbers, as in BED. The first column then names a
 * chromosome, even if it is spelt in codes, as Y is. */
bool survey_is_bed(const struct survey *survey);

static inline size_t survey_mean_letters(const struct column *column)
{
    return column->cells.letters / size_max(1, column->cells.likely);
}

/* How many of the row's cells have words of headings. */
size_t survey_count_heading_words(const struct table *row);
