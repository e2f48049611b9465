/* A small process that removes a file when dnagrep ends, in whatever way: no handler could do that
 * after SIGKILL or a crash. It waits on a pipe whose other end only dnagrep holds. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* All zeros is one that has not started. */
struct janitor {
    pid_t process;
    int lifeline;
};

/* Sets errno on failure. */
bool janitor_start(struct janitor *janitor, const char *path);

/* Returns once the file is gone. */
void janitor_finish(struct janitor *janitor);
