/* What the top of a sheet shows: its heading, where its data starts, and what each column holds. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pattern_file/table/sheet.h"

#define NO_COLUMN SIZE_MAX
#define NO_LINE SIZE_MAX

struct column {
    enum column_role role;
    size_t weight;  /* how much sequence it holds */
    size_t filled;  /* cells that are not empty */
    size_t valid;   /* cells that could be sequences */
    size_t likely;  /* cells that look like sequences */
    size_t letters; /* in those */
    size_t bases;
    size_t numbers;
    size_t sides;   /* cells such as F and Reverse */
    size_t changes; /* cells that differ from the one above */
    uint64_t last_hash;
};

/* Columns count from 0, lines from 1. */
struct survey {
    struct column *columns; /* release with free() */
    size_t count;
    bool protein;
    size_t heaviest;
    size_t asked; /* the column that was wanted */
    size_t heading_line;
    size_t first_line; /* of the data */
};

/* `wanted` is a column's heading or number, or NULL. */
void survey_take(struct survey *survey, struct sheet *sheet, const char *wanted);
