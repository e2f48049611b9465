/* The state of a search from start to end, its messages on standard error, and its exit status. */
#pragma once

#include <stdbool.h>

#include "console/console.h"
#include "console/status.h"
#include "report/reporter.h"
#include "run/settings.h"
#include "search/search.h"
#include "search/watch.h"

/* After session_begin, only the thread that commits may change the session. */
struct session {
    const struct settings *settings;
    struct catalog *catalog;
    struct reporter *reporter;
    struct console *console;
    struct misses misses;
    bool several_files;
    bool failed;
    bool output_broken;
};

/* On failure, prints the reason and returns false. Call session_end in either case. */
bool session_begin(struct session *session, const struct settings *settings, bool several_files);
enum exit_status session_end(struct session *session);

/* These flush the output first, so that the message follows the results. `notes` is emptied. */
void session_print_notes(struct session *session, struct notes *notes);
void session_print_fault(struct session *session, const struct fault *fault);

/* The first time that `prepared` is used, prints its notes and explanation, or its fault. Returns
 * whether the patterns are usable. `name` is the input that needs them, for the message. */
bool session_announce(struct session *session, struct prepared *prepared, const char *name);

/* Returns `verdict`. If that is the run's first REPORT_FAILED, also prints `fault`. */
enum report_verdict session_heed(struct session *session, enum report_verdict verdict,
                                 const struct fault *fault);

/* Fails if the path is also an output. */
bool session_may_read(const struct session *session, const char *path, struct fault *fault);
