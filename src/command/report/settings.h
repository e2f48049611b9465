/* What is selected and how it is printed, as plain data. The command line has already refused
 * combinations that cannot work and applied what one option implies for another. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "print/map.h"
#include "search/options.h"

enum report_mode {
    REPORT_DEFAULT,       /* a line per hit for records, each matching line for lines */
    REPORT_ONLY_MATCHING, /* -o */
    REPORT_RECORDS,       /* -S; also what -v, --by-name, --ids and mates print by default */
    REPORT_COUNT,         /* -c */
    REPORT_COUNT_HITS,
    REPORT_FILES_WITH,    /* -l */
    REPORT_FILES_WITHOUT, /* -L */
    REPORT_QUIET,         /* -q */
    REPORT_ALIGN,
    REPORT_TSV,
    REPORT_JSON,
    REPORT_BED,
    REPORT_FASTA,
    REPORT_SUMMARY,
    REPORT_SUMMARY_BY_FILE,
    REPORT_SUMMARY_BY_RECORD,
    REPORT_MAP,
    REPORT_SAM,
};

enum choice {
    CHOICE_AUTO,
    CHOICE_ALWAYS,
    CHOICE_NEVER,
};

/* What becomes of lines in a file that has NUL bytes. */
enum binary_policy {
    BINARY_ANNOUNCED,
    BINARY_AS_TEXT, /* -a */
    BINARY_SKIPPED, /* -I */
};

#define REPORT_NO_LIMIT UINT64_MAX

struct report_settings {
    const struct search_options *search;

    /* -v leaves this as REPORT_DEFAULT: whether it prints records or lines depends on each
     * input. */
    enum report_mode mode;
    bool invert;
    bool no_position;   /* -N */
    bool show_position; /* -n */
    enum binary_policy binary;
    struct map_style map;
    bool null_after_name;
    bool line_buffered;
    enum choice file_names; /* -H, -h */
    enum choice color;      /* CHOICE_NEVER already if NO_COLOR or TERM turn `auto` off */
    enum trim_side trim;
    size_t flank;       /* the mode's default is already applied */
    bool context_given; /* -A, -B or -C, even of 0, which still prints the "--" */
    uint64_t before_context;
    uint64_t after_context;
    uint64_t max_count;   /* REPORT_NO_LIMIT without -m */
    const char *ids_path; /* --ids, or NULL */
    const char *out_paths[2];
    const char *unmatched_paths[2];
    const char *split_templates[2];
};
