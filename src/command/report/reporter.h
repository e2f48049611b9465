/* Takes hits in order, decides what is selected, and prints it. Calls come from
 * one thread at a time, in input order: begin_input, any number of take, end_input. */
#pragma once

#include "console/console.h"
#include "report/settings.h"
#include "search/pass.h"
#include "search/watch.h"

struct reporter;

struct draft;
struct report;

/* Opens the outputs and reads the ID list. `names` holds the patterns that name the files of
 * --split, and is otherwise unused. It and `settings` must outlive the reporter. */
struct reporter *reporter_create(const struct report_settings *settings, bool several_files,
                                 const struct pattern_set *names, struct pool *pool,
                                 struct fault *fault);

/* Gives the reporter the console that prints its notes, and whose progress bar it must hide before
 * it writes to a terminal. */
void reporter_share_screen(struct reporter *reporter, struct console *console);

/* These three are safe to call from any thread at any time. */
struct report *reporter_create_drafter(const struct reporter *reporter);
struct needs reporter_needs(const struct reporter *reporter, enum input_format format);
bool reporter_writes_to(const struct reporter *reporter, const char *path);

/* Fails if the settings do not suit this input, which is then skipped with no end_input. `facts`
 * lasts until end_input. */
bool reporter_begin_input(struct reporter *reporter, const struct input_facts *facts,
                          const struct finder_goal *goal, struct fault *fault);
/* `draft` is the draft made for this range, or NULL. */
enum verdict reporter_take(struct reporter *reporter, const struct hit_range *range,
                           const struct draft *draft, struct fault *fault);

/* Must also be called after a read fault, in which case the last record may be incomplete. */
enum verdict reporter_end_input(struct reporter *reporter, struct fault *fault);

/* Writes out what is buffered, so that a message on standard error comes after it. */
bool reporter_flush(struct reporter *reporter, struct fault *fault);

/* Prints what waits for the end of the run. Output files appear only if `succeeded`. */
bool reporter_finish(struct reporter *reporter, const struct watch *watch, bool succeeded,
                     struct fault *fault);

/* After an error has been printed, names the output files that did not appear. */
void reporter_tell_of_discard(const struct reporter *reporter);

/* Whether the exit status should say that something was selected. */
bool reporter_selected(const struct reporter *reporter);

void reporter_free(struct reporter *reporter);
