/* Standard error, which notes and plans share with the progress bar. Every function accepts NULL,
 * for a console that shows nothing, and may be called from any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/notes.h"
#include "base/span.h"

struct console;

struct console_options {
    bool no_progress;
    bool no_notes;
};

struct console *console_create(struct console_options options);
void console_free(struct console *console);

/* Prints the notes and empties the list. A note is skipped if one with the same cause has already
 * been printed (see enum note_cause). */
void console_print_notes(struct console *console, struct notes *notes);

/* Prints each line as a message. */
void console_print_lines(struct console *console, struct span lines);

/* The bar appears only on a terminal, once work has passed two seconds. Amounts are bytes; `total`
 * is 0 if unknown. Cheap enough to call for every chunk. */
void console_show_progress(struct console *console, const char *label, uint64_t done,
                           uint64_t total);

/* Takes the bar off the screen, before something else is printed. The next call of
 * console_show_progress brings the bar back. */
void console_hide_progress(struct console *console);

/* Keeps the bar going through one long call that reports nothing, such as a sort, with `bytes` as
 * the amount so far. If no thread can be started, the bar just stands still. */
void console_start_heartbeat(struct console *console, const char *label, uint64_t bytes);
void console_stop_heartbeat(struct console *console);
