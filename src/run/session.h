/* What a search keeps from its start to its end, and what it has to say on standard error. */
#pragma once

#include <stdbool.h>

#include "base/console.h"
#include "base/status.h"
#include "report/reporter.h"
#include "run/catalog.h"
#include "run/settings.h"

/* After session_begin, only the thread that commits writes to it. */
struct session {
    const struct settings *settings;
    struct catalog *catalog;
    struct reporter *reporter;
    struct console *console;
    bool several_files;
    bool failed;
    bool output_broken;
};

/* Returns false after printing why. Either way, session_end follows. */
bool session_begin(struct session *session, const struct settings *settings, bool several_files);
enum exit_status session_end(struct session *session);

/* These print after the output so far. `notes` is emptied. */
void session_print_notes(struct session *session, struct notes *notes);
void session_print_fault(struct session *session, const struct fault *fault);

/* Prints the patterns' notes, or why they failed, the first time. Returns whether they are usable.
 * `name` is the input that calls for their alphabet. */
bool session_announce(struct session *session, struct prepared *prepared, const char *name);

/* Prints the fault behind REPORT_FAILED, and returns the verdict. */
enum report_verdict session_heed(struct session *session, enum report_verdict verdict,
                                 const struct fault *fault);

/* Fails if the path is also an output. */
bool session_may_read(const struct session *session, const char *path, struct fault *fault);
