/* All that a run was asked to do, as plain data. Strings belong to the command line. */
#pragma once

#include "console/console.h"
#include "console/message.h"
#include "report/settings.h"
#include "search/pass.h"

enum task {
    TASK_SEARCH,
    TASK_LIST_PATTERNS,
    TASK_BUILD_INDEX, /* of files[0], to report.out_paths[0] if that is set */
    TASK_REPEATS,     /* in files[0] */
    TASK_COMMON,      /* between files[0] and files[1] */
};

struct settings {
    enum task task;
    struct search_options search;
    struct report_settings report;
    uint64_t repeat_length; /* for --repeats and --common; 0 for `longest` */

    const char **files; /* under --index, just the index */
    size_t file_count;
    bool indexed;
    struct walk_options walk;
    struct source_options source; /* the command line leaves its pool NULL */

    unsigned threads;
    bool timed; /* DNAGREP_TIMING */
    bool explain;
    bool no_messages; /* -s */
    struct console_options console;
};

struct input_request settings_inputs(const struct settings *settings);
struct search_setup settings_setup(const struct settings *settings);

/* An ordinary search, and --list-patterns. */
enum exit_status grep_run(const struct settings *settings);
enum exit_status listing_run(const struct settings *settings);
