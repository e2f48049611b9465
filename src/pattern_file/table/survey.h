/* Surveys the top rows of a sheet to find its heading, where its data starts, and what each column
 * holds. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sizes.h"
#include "pattern_file/table/heading.h"
#include "pattern_file/table/sheet.h"

#define NO_LINE SIZE_MAX

/* The columns that the user can choose. */
enum asked_column {
    ASKED_FORWARD, /* or the only sequences */
    ASKED_REVERSE,
    ASKED_NAME,
    ASKED_COUNT,
};

struct column {
    enum column_role role;
    bool of_subject;      /* the heading has a word such as "primer" */
    size_t weight;        /* how much sequence it holds */
    size_t filled;        /* cells that are not empty */
    size_t valid;         /* cells that could be sequences */
    size_t likely;        /* cells that look like sequences */
    size_t letters;       /* letters and flaws in the likely cells */
    size_t bases;         /* bases in the likely cells */
    size_t sites;         /* cells that are bases and little else */
    size_t labels;        /* cells that are not numbers or measures */
    size_t sides;         /* cells such as F and Reverse */
    size_t kinds;         /* sides, and cells such as "barcode" */
    size_t distinct;      /* the number of different cells */
    struct buffer hashes; /* a hash of each different cell */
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
};

/* Each of `wanted` is a column's heading or number, or NULL. Leaves the sheet rewound. */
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
    return column->letters / size_max(1, column->likely);
}
