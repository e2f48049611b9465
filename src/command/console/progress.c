/* The bar is one line, narrower than the terminal, with the cursor left at its start: whatever is
 * printed next writes over it, and a carriage return always finds it again. */
#include "console/progress.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"

#include "base/sizes.h"

enum {
    FIRST_DRAW_MS = 2000,
    REDRAW_MS = 100,
    BAR_COLUMNS = 24,
    DEFAULT_COLUMNS = 80,
    MOST_COLUMNS = 1000,
};

#define ERASE_LINE "\r\033[K"

struct progress {
    pthread_mutex_t lock;
    uint64_t next_draw_ms;
    bool visible;
    struct buffer line;
};

static uint64_t now_ms(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

struct progress *progress_create(bool wanted)
{
    const char *const terminal = getenv("TERM");
    if (!wanted || !isatty(STDERR_FILENO) || (terminal != NULL && strcmp(terminal, "dumb") == 0))
        return NULL;
    struct progress *const progress = memory_zeroed(1, sizeof *progress);
    /* The heartbeat draws from a thread of its own, which must not need memory. */
    buffer_reserve(&progress->line, MOST_COLUMNS);
    pthread_mutex_init(&progress->lock, NULL);
    progress->next_draw_ms = now_ms() + FIRST_DRAW_MS;
    return progress;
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

static void draw(struct progress *progress, const char *label, uint64_t done, uint64_t total)
{
    struct buffer *const line = &progress->line;
    const size_t columns = size_min(terminal_columns(), MOST_COLUMNS) - 1;
    line->length = 0;
    append_amounts(line, done, total);
    buffer_append_string(line, "  ");
    append_label(line, label, size_sub_or_zero(columns, line->length));
    /* A bar that cannot be drawn is no reason to stop. */
    (void)fprintf(stderr, ERASE_LINE "%.*s\r", (int)size_min(line->length, columns),
                  (const char *)line->bytes);
    progress->visible = true;
}

void progress_update(struct progress *progress, const char *label, uint64_t done, uint64_t total)
{
    if (progress == NULL)
        return;
    const uint64_t now = now_ms();
    pthread_mutex_lock(&progress->lock);
    if (now >= progress->next_draw_ms) {
        progress->next_draw_ms = now + REDRAW_MS;
        if (!in_background())
            draw(progress, label, done, total);
    }
    pthread_mutex_unlock(&progress->lock);
}

void progress_hide(struct progress *progress)
{
    if (progress == NULL)
        return;
    pthread_mutex_lock(&progress->lock);
    if (progress->visible)
        (void)fputs(ERASE_LINE, stderr);
    progress->visible = false;
    pthread_mutex_unlock(&progress->lock);
}

void progress_free(struct progress *progress)
{
    if (progress == NULL)
        return;
    progress_hide(progress);
    pthread_mutex_destroy(&progress->lock);
    buffer_free(&progress->line);
    memory_free(progress);
}
