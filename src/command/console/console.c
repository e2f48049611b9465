#include "console/console.h"

#include <stdatomic.h>

#include "base/fault.h"
#include "base/memory.h"
#include "console/message.h"
#include "console/progress.h"

struct console {
    struct progress *progress; /* NULL without a bar */
    bool no_notes;
    atomic_bool noted[NOTE_CAUSE_COUNT];
};

struct console *console_create(struct console_options options)
{
    struct console *const console = memory_zeroed(1, sizeof *console);
    console->progress = progress_create(!options.no_progress);
    console->no_notes = options.no_notes;
    return console;
}

void console_free(struct console *console)
{
    if (console != NULL)
        progress_free(console->progress);
    memory_free(console);
}

void console_print_notes(struct console *console, struct notes *notes)
{
    struct note note;
    size_t offset = 0;
    while (console != NULL && !console->no_notes && notes_next(notes, &offset, &note)) {
        if (note.cause != NOTE_OF_PATTERNS && atomic_exchange(&console->noted[note.cause], true))
            continue;
        console_hide_progress(console);
        message_print("%s", note.text);
    }
    notes_clear(notes);
}

void console_print_lines(struct console *console, struct span lines)
{
    for (size_t at = 0, end = 0; console != NULL && at < lines.length; at = ++end) {
        while (end < lines.length && lines.bytes[end] != '\n')
            end++;
        console_hide_progress(console);
        message_print("%.*s", (int)(end - at), (const char *)lines.bytes + at);
    }
}

bool console_has_progress(const struct console *console)
{
    return console != NULL && console->progress != NULL;
}

void console_show_progress(struct console *console, const char *label, uint64_t done,
                           uint64_t total)
{
    if (console != NULL)
        progress_update(console->progress, label, done, total);
}

void console_hide_progress(struct console *console)
{
    if (console != NULL)
        progress_hide(console->progress);
}
