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

/* Whether a bar would appear if the work took long enough. */
bool console_has_progress(const struct console *console);

/* Amounts are bytes; `total` is 0 if unknown. Cheap enough to call for every chunk. */
void console_show_progress(struct console *console, const char *label, uint64_t done,
                           uint64_t total);

/* Takes the bar off the screen, before something else is printed. The next call of
 * console_show_progress brings the bar back. */
void console_hide_progress(struct console *console);
