/* Pattern files that are lists or tables. Each rule is applied in one file:
 *
 *   rows.c       A file with sections is its data section.
 *   tally.c      The separator is the one that best sets the sequences apart. Runs of tabs count
 *                as one if only that gives every row as many cells.
 *   sheet.c      Where spaces separate, groups of bases are one cell, unless they may be columns
 *                and the user has numbered the columns.
 *   survey.c     The data starts at the first sequence, and the heading is the row above it with
 *                the most known words.
 *   columns.c    The sequences are in the columns asked for, or else in the one or two that the
 *                heading or the cells point to. Two are partners unless either speaks against it.
 *   names.c      The names are in the column asked for, or else in the one with the best heading,
 *                or else in text before the sequence. A blank name falls back to a column of
 *                unique labels, then to the forward primer just above, then to the letters.
 *   table.c      A row below the heading is skipped only if nothing in it looks like a sequence.
 *
 * The rules rest on counts over all the rows (tally.c and names.c). Whatever is then left in doubt
 * gets a note: a column of bases that gave no patterns, or names that repeat beside unique ones.
 * The man page has the same rules for users. */
#pragma once

#include "pattern_file/loader.h"

/* Whether the file has several columns, one of which is plainly DNA. */
bool pattern_table_holds_dna(struct span file);

bool pattern_table_load(struct loader *loader);

/* For --by-name: takes the cells of the --pattern-column columns as patterns, without cleaning
 * them. */
bool pattern_table_load_by_name(struct loader *loader);
