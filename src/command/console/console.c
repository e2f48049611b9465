/* The bar is one line, narrower than the terminal, with the cursor left at its start: whatever is
 * printed next writes over it, and a carriage return always finds it again. */
#include "console/console.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "base/thread.h"
#include "console/message.h"

enum {
    FIRST_DRAW_MS = 2000,
    REDRAW_MS = 100,
    BAR_COLUMNS = 24,
    DEFAULT_COLUMNS = 80,
    MOST_COLUMNS = 1000,
};

#define ERASE_LINE "\r\033[K"

struct console {
    bool no_notes;
    atomic_bool noted[NOTE_CAUSE_COUNT];

    bool has_bar;
    pthread_mutex_t lock; /* guards the next three fields */
    uint64_t next_draw_ms;
    bool visible;
    struct buffer line;

    /* The heartbeat, a thread that offers the bar the same state until told to stop. */
    atomic_bool beating;
    pthread_t heartbeat;
    const char *beat_label;
    uint64_t beat_bytes;
};

static uint64_t now_ms(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static size_t terminal_columns(void)
{
    struct winsize size;
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return known ? size.ws_col : DEFAULT_COLUMNS;
}

/* At most three digits and a unit, as in 214 MB or 1.5 GB. */
static void append_size(struct buffer *line, uint64_t bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    double amount = (double)bytes;
    size_t unit = 0;
    for (; amount >= 999.5; unit++)
        amount /= 1000;
    buffer_append_format(line, "%*.*f %s", unit > 0 ? 3 : 4, unit > 0 && amount < 9.95, amount,
                         units[unit]);
}

static void append_amounts(struct buffer *line, uint64_t done, uint64_t total)
{
    if (total == 0) {
        append_size(line, done);
        buffer_append_string(line, " so far");
        return;
    }
    const double share = done < total ? (double)done / (double)total : 1.0;
    buffer_append_byte(line, '[');
    for (int column = 0; column < BAR_COLUMNS; column++)
        buffer_append_byte(line, column < (int)(share * (int)BAR_COLUMNS) ? '#' : '-');
    buffer_append_format(line, "] %3d%%  ", (int)(share * 100));
    append_size(line, done);
    buffer_append_string(line, " of ");
    append_size(line, total);
}

/* A path's end says the most, so that is what stays. Only printable ASCII has a known width. */
static void append_label(struct buffer *line, const char *label, size_t room)
{
    for (label += size_sub_or_zero(strlen(label), room); *label != '\0'; label++)
        buffer_append_byte(line, *label >= ' ' && *label <= '~' ? (uint8_t)*label : '?');
}

/* A job in the background must not scribble over the one in front. */
static bool in_background(void)
{
    const pid_t group = tcgetpgrp(STDERR_FILENO);
    return group > 0 && group != getpgrp();
}

static void draw(struct console *console, const char *label, uint64_t done, uint64_t total)
{
    struct buffer *const line = &console->line;
    const size_t columns = size_min(terminal_columns(), MOST_COLUMNS) - 1;
    line->length = 0;
    append_amounts(line, done, total);
    buffer_append_string(line, "  ");
    append_label(line, label, size_sub_or_zero(columns, line->length));
    /* A bar that cannot be drawn is no reason to stop. */
    (void)fprintf(stderr, ERASE_LINE "%.*s\r", (int)size_min(line->length, columns),
                  (const char *)line->bytes);
    console->visible = true;
}

struct console *console_create(struct console_options options)
{
    const char *const terminal = getenv("TERM");
    struct console *const console = memory_zeroed(1, sizeof *console);
    console->no_notes = options.no_notes;
    pthread_mutex_init(&console->lock, NULL);
    if (options.no_progress || !isatty(STDERR_FILENO) ||
        (terminal != NULL && strcmp(terminal, "dumb") == 0))
        return console;
    console->has_bar = true;
    console->next_draw_ms = now_ms() + FIRST_DRAW_MS;
    /* The heartbeat draws from a thread of its own, which must not need memory. */
    buffer_reserve(&console->line, MOST_COLUMNS);
    return console;
}

void console_free(struct console *console)
{
    if (console == NULL)
        return;
    console_hide_progress(console);
    pthread_mutex_destroy(&console->lock);
    buffer_free(&console->line);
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

static bool has_bar(const struct console *console)
{
    return console != NULL && console->has_bar;
}

void console_show_progress(struct console *console, const char *label, uint64_t done,
                           uint64_t total)
{
    if (!has_bar(console))
        return;
    const uint64_t now = now_ms();
    pthread_mutex_lock(&console->lock);
    if (now >= console->next_draw_ms) {
        console->next_draw_ms = now + REDRAW_MS;
        if (!in_background())
            draw(console, label, done, total);
    }
    pthread_mutex_unlock(&console->lock);
}

void console_hide_progress(struct console *console)
{
    if (!has_bar(console))
        return;
    pthread_mutex_lock(&console->lock);
    if (console->visible)
        (void)fputs(ERASE_LINE, stderr);
    console->visible = false;
    pthread_mutex_unlock(&console->lock);
}

static void *beat(void *argument)
{
    const struct timespec pause = {.tv_nsec = 10L * 1000 * 1000};
    struct console *const console = argument;
    while (console->beating) {
        console_show_progress(console, console->beat_label, console->beat_bytes, 0);
        nanosleep(&pause, NULL);
    }
    return NULL;
}

void console_start_heartbeat(struct console *console, const char *label, uint64_t bytes)
{
    if (!has_bar(console))
        return;
    console->beat_label = label;
    console->beat_bytes = bytes;
    console->beating = true;
    if (!thread_start(&console->heartbeat, beat, console))
        console->beating = false;
}

void console_stop_heartbeat(struct console *console)
{
    if (console != NULL && atomic_exchange(&console->beating, false))
        pthread_join(console->heartbeat, NULL);
}
