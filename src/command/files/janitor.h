/* A small process that cleans up when dnagrep ends, however it ends; a signal handler could not do
 * that after SIGKILL. The process waits on a pipe whose write end only dnagrep holds, so it wakes
 * when dnagrep closes that end or dies. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* All zeros is a janitor that has not started, for which the last two calls do nothing. */
struct janitor {
    pid_t process;
    int lifeline;
};

/* `steps` counts the calls of janitor_advance. A chore runs in a forked process, so it sees
 * `context` as it was at the start, and must not allocate. */
typedef void janitor_chore(const void *context, unsigned steps);

/* Sets errno on failure. */
bool janitor_start(struct janitor *janitor, janitor_chore *chore, const void *context);
void janitor_advance(const struct janitor *janitor);

/* Has the janitor do its chore now, and waits for it to exit. */
void janitor_finish(struct janitor *janitor);
