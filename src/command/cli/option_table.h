/* The command's options: the core's (search/options.h) and its own. Their rows give the parser,
 * --help, the man page's list and the completions. */
#pragma once

#include "search/options.h"

enum {
    OPTION_LIST_PATTERNS = SEARCH_OPTION_END,
    OPTION_RECURSIVE,
    OPTION_FOLLOW_LINKS,
    OPTION_INCLUDE,
    OPTION_EXCLUDE,
    OPTION_EXCLUDE_DIR,
    OPTION_BINARY_AS_TEXT,
    OPTION_SKIP_BINARY,
    OPTION_INVERT,
    OPTION_MAX_COUNT,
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
    OPTION_EXPLAIN,
    OPTION_NO_MESSAGES,
    OPTION_NO_NOTES,
    OPTION_NO_PROGRESS,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_END,
};

const struct option_row *option_row_of(option_id id);

/* The options by job, in the order of the man page. A group without a heading ends the list. */
struct option_group {
    const char *heading;
    const option_id *ids;
};

extern const struct option_group option_groups[];
