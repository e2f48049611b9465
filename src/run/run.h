/* What the stages of a search share, and what they have to say on standard error. */
#pragma once

#include <stdbool.h>

#include "base/console.h"
#include "base/status.h"
#include "report/reporter.h"
#include "run/catalog.h"
#include "run/settings.h"

/* After run_begin, only the reporting stage writes to it. */
struct run {
    const struct settings *settings;
    struct catalog *catalog;
    struct reporter *reporter;
    struct console *console;
    bool several_files;
    bool failed;
    bool output_broken;
};

/* Returns false after printing why. Either way, run_end follows. */
bool run_begin(struct run *run, const struct settings *settings, bool several_files);
enum exit_status run_end(struct run *run);

/* These print after the output so far. `notes` is emptied. */
void run_print_notes(struct run *run, struct notes *notes);
void run_print_fault(struct run *run, const struct fault *fault);

/* Prints the patterns' notes, or why they failed, the first time. Returns whether they are usable.
 * `name` is the input that calls for their alphabet. */
bool run_announce(struct run *run, struct prepared *prepared, const char *name);

/* Prints the fault behind REPORT_FAILED, and returns the verdict. */
enum report_verdict run_heed(struct run *run, enum report_verdict verdict,
                             const struct fault *fault);

/* Fails if the path is also an output. */
bool run_may_read(const struct run *run, const char *path, struct fault *fault);
