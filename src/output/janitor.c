#include "output/janitor.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/platform.h"

/* Waits until the parent's end of the lifeline closes, and removes the file. It closes every other
 * descriptor first: if it held a pipe open, that pipe's reader, or another janitor, would never see
 * its end. */
static _Noreturn void serve(int lifeline, const char *path)
{
    sigset_t all;
    char byte = 0;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    dup2(lifeline, STDIN_FILENO);
    platform_close_from(STDIN_FILENO + 1);
    while (read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR)
        continue;
    _exit(unlink(path) != 0);
}

bool janitor_start(struct janitor *janitor, const char *path)
{
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    /* If a standard stream is closed, the pipe may get its number, and output meant for that stream
     * would wake the janitor too early. */
    const int lifeline = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const pid_t process = lifeline >= 0 ? fork() : -1;
    if (process == 0)
        serve(ends[0], path);
    const int error = errno;
    close(ends[0]);
    close(ends[1]);
    if (process > 0)
        *janitor = (struct janitor){process, lifeline};
    else if (lifeline >= 0)
        close(lifeline);
    errno = error;
    return process > 0;
}

void janitor_finish(struct janitor *janitor)
{
    if (janitor->process == 0)
        return;
    close(janitor->lifeline);
    while (waitpid(janitor->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    janitor->process = 0;
}
