/* A small process that removes a file when dnagrep ends, however it ends; a signal handler could
 * not do that after SIGKILL. The process waits on a pipe whose write end only dnagrep holds, so it
 * wakes when dnagrep closes that end or dies. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* All zeros is a janitor that has not started. */
struct janitor {
    pid_t process;
    int lifeline;
};

/* Sets errno on failure. */
bool janitor_start(struct janitor *janitor, const char *path);

/* Has the janitor remove the file now, and waits for it to exit. */
void janitor_finish(struct janitor *janitor);
