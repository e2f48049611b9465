/* The table of options. It gives the parser, --help, the man page's list and the completions. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"

/* In the order of the man page. Lists of options end in OPTION_NONE. */
enum option_id {
    OPTION_NONE,
    OPTION_PATTERN,
    OPTION_FILE,
    OPTION_PATTERN_COLUMN,
    OPTION_NAME_COLUMN,
    OPTION_LIST_PATTERNS,
    OPTION_REGEX,
    OPTION_FIXED_STRINGS,
    OPTION_MISMATCHES,
    OPTION_EDITS,
    OPTION_COSTS,
    OPTION_EXACT_5P,
    OPTION_EXACT_3P,
    OPTION_STRAND,
    OPTION_CIRCULAR,
    OPTION_WINDOW,
    OPTION_OVERHANG,
    OPTION_TRANSLATE,
    OPTION_GENETIC_CODE,
    OPTION_NO_IUPAC,
    OPTION_TEXT_IUPAC,
    OPTION_IGNORE_CASE,
    OPTION_WORD,
    OPTION_LINE,
    OPTION_INPUT,
    OPTION_ALPHABET,
    OPTION_DNA,
    OPTION_DROP_GAPS,
    OPTION_RECURSIVE,
    OPTION_FOLLOW_LINKS,
    OPTION_INCLUDE,
    OPTION_EXCLUDE,
    OPTION_EXCLUDE_DIR,
    OPTION_BINARY_AS_TEXT,
    OPTION_SKIP_BINARY,
    OPTION_PAIRED,
    OPTION_INTERLEAVED,
    OPTION_INVERT,
    OPTION_MAX_COUNT,
    OPTION_OVERLAP,
    OPTION_NO_OVERLAP,
    OPTION_BEST,
    OPTION_AMPLICON,
    OPTION_BY_NAME,
    OPTION_IDS,
    OPTION_ONLY_MATCHING,
    OPTION_RECORDS,
    OPTION_COUNT,
    OPTION_COUNT_HITS,
    OPTION_FILES_WITH,
    OPTION_FILES_WITHOUT,
    OPTION_QUIET,
    OPTION_ALIGN,
    OPTION_TSV,
    OPTION_JSON,
    OPTION_BED,
    OPTION_FASTA,
    OPTION_SUMMARY,
    OPTION_SUMMARY_BY,
    OPTION_MAP,
    OPTION_SAM,
    OPTION_OUT,
    OPTION_UNMATCHED,
    OPTION_SPLIT,
    OPTION_TRIM,
    OPTION_FLANK,
    OPTION_NO_POSITION,
    OPTION_POSITION,
    OPTION_WITH_FILENAME,
    OPTION_NO_FILENAME,
    OPTION_NULL,
    OPTION_AFTER,
    OPTION_BEFORE,
    OPTION_CONTEXT,
    OPTION_COLOR,
    OPTION_LINE_BUFFERED,
    OPTION_BUILD_INDEX,
    OPTION_INDEX,
    OPTION_REPEATS,
    OPTION_COMMON,
    OPTION_THREADS,
    OPTION_ENGINE,
    OPTION_EXPLAIN,
    OPTION_NO_MESSAGES,
    OPTION_NO_NOTES,
    OPTION_NO_PROGRESS,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_END,
};

enum {
    OPTION_MOST_NAMES = 3,
    OPTION_MOST_CHOICES = 7,
};

struct option_row {
    const char *heading;                      /* set on the first option of a group */
    const char *letters;                      /* the short names, or NULL */
    const char *names[OPTION_MOST_NAMES];     /* the long name, then those that grep has for it */
    const char *value;                        /* what to call its value; NULL if it takes none */
    const char *choices[OPTION_MOST_CHOICES]; /* in the order of the enum that they set */
    const char *summary;
    const char *details; /* for the man page, or NULL */
};

extern const struct option_row option_table[OPTION_END];

/* The words that the option's value may be; NULL past the last. */
const char *option_choice(enum option_id id, size_t index);
void option_append_choices(struct buffer *text, enum option_id id, const char *separator);
bool option_takes_file(enum option_id id);
