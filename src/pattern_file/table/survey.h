/* What the top of a sheet shows: its heading, where its data starts, and what each column holds. */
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
    bool of_subject; /* the heading has a word such as "primer" */
    size_t weight;   /* how much sequence it holds */
    size_t filled;   /* cells that are not empty */
    size_t valid;    /* cells that could be sequences */
    size_t likely;   /* cells that look like sequences */
    size_t letters;  /* in those */
    size_t bases;
    size_t sites;         /* cells that are bases and little else */
    size_t labels;        /* cells that are no numbers or measures */
    size_t sides;         /* cells such as F and Reverse */
    size_t kinds;         /* those, and cells such as "barcode" */
    size_t distinct;      /* different cells */
    struct buffer hashes; /* of those */
};

/* Columns count from 0, lines from 1. */
struct survey {
    struct column *columns;
    size_t count;
    bool protein;
    size_t heaviest;
    size_t asked[ASKED_COUNT]; /* NO_COLUMN if none was wanted, or the one wanted is not there */
    size_t heading_line;
    size_t first_line; /* of the data */
};

/* Each of `wanted` is a column's heading or number, or NULL. Leaves the sheet rewound. */
void survey_take(struct survey *survey, struct sheet *sheet, const char *const wanted[ASKED_COUNT]);
void survey_free(struct survey *survey);

/* The column that a number stands for, or NO_COLUMN if `wanted` is none. */
size_t survey_column_number(const char *wanted);

/* A BED file's first column names a chromosome, perhaps in letters that are all codes, as Y is. */
bool survey_is_bed(const struct survey *survey);

static inline size_t survey_mean_letters(const struct column *column)
{
    return column->letters / size_max(1, column->likely);
}
