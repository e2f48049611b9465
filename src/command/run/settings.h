/* All that a run was asked to do, as plain data. Strings belong to the command line. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "console/console.h"
#include "engine/engine.h"
#include "engine/query.h"
#include "input/format/format.h"
#include "input/format/gaps.h"
#include "input/source/options.h"
#include "input/source/walk.h"
#include "pattern/alphabet.h"
#include "pattern_file/load.h"
#include "report/settings.h"

enum task {
    TASK_SEARCH,
    TASK_LIST_PATTERNS,
    TASK_BUILD_INDEX, /* of files[0], to report.out_paths[0] if that is set */
    TASK_REPEATS,     /* in files[0] */
    TASK_COMMON,      /* between files[0] and files[1] */
};

struct pattern_argument {
    const char *text; /* a pattern, or the path of a pattern file */
    bool is_file;
};

struct settings {
    enum task task;
    enum input_format format;
    const char **files;
    size_t file_count;
    const char *index_path; /* --index, or NULL */
    struct walk_options walk;
    enum gap_policy gaps;
    bool by_name;
    bool paired;
    bool interleaved;

    struct pattern_argument *patterns; /* in the order given */
    size_t pattern_count;
    struct pattern_syntax syntax;
    struct letter_options letters; /* its alphabet counts only if `alphabet_given` */
    bool alphabet_given;           /* also set by --by-name (text) and --translate (protein) */
    bool surely_dna;               /* the user says the input is DNA, whatever it looks like */
    bool circular;
    bool amplicon;
    unsigned genetic_code; /* 0 without --translate */
    struct match_options match;
    uint64_t amplicon_min;
    uint64_t amplicon_max;
    uint64_t repeat_length; /* for --repeats and --common; 0 for `longest` */

    struct report_settings report;

    const struct engine *engine; /* NULL for auto */
    const struct simd_kernels *kernels;
    struct pool *pool; /* of `threads` threads; the command line leaves it NULL */
    size_t chunk_size; /* DNAGREP_CHUNK, or 0 to let the plan decide */
    unsigned threads;
    bool timed; /* DNAGREP_TIMING */
    bool explain;
    bool no_messages; /* -s */
    struct console_options console;
};

static inline struct source_options settings_source(const struct settings *settings)
{
    return (struct source_options){settings->pool, settings->kernels, settings->chunk_size,
                                   settings->report.binary != BINARY_ANNOUNCED};
}
