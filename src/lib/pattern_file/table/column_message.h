/* The errors and notes about a table's columns. Each lists its columns by number and heading. */
#pragma once

#include "pattern_file/loader.h"
#include "pattern_file/table/columns.h"

/* These three always return false. `wanted` is what the user gave to an option. */
bool column_fail_unknown(const struct loader *loader, const struct survey *survey,
                         enum asked_column which, const char *wanted);
bool column_fail_no_sequences(const struct loader *loader, const struct survey *survey);
bool column_fail_too_many(const struct loader *loader, const struct survey *survey);

/* Adds notes on columns of bases that were not chosen, on two chosen columns that are no partners,
 * and on a chosen column that may be words. There are none if the user chose the columns. */
void column_note_doubts(struct loader *loader, const struct survey *survey,
                        const struct sequence_columns *chosen, struct sheet *sheet);
