#include "files/janitor.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <bsd/unistd.h>
#endif

static void close_from(int first)
{
#ifdef __linux__
    closefrom(first);
#else
    for (int descriptor = getdtablesize() - 1; descriptor >= first; descriptor--)
        close(descriptor);
#endif
}

/* Waits until the parent's end of the lifeline closes, and does the chore. It closes every other
 * descriptor first: if it held a pipe open, that pipe's reader, or another janitor, would never see
 * its end. */
static _Noreturn void serve(int lifeline, janitor_chore *chore, const void *context)
{
    unsigned steps = 0;
    dup2(lifeline, STDIN_FILENO);
    close_from(STDIN_FILENO + 1);
    for (char byte = 0; read(STDIN_FILENO, &byte, 1) > 0;)
        steps++;
    chore(context, steps);
    _exit(0);
}

/* The child takes no signal, and has a process group of its own, so that a SIGKILL for the whole of
 * dnagrep's group spares it. */
static pid_t fork_sheltered(void)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const pid_t process = fork();
    if (process > 0)
        (void)setpgid(process, process);
    if (process != 0)
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    return process;
}

bool janitor_start(struct janitor *janitor, janitor_chore *chore, const void *context)
{
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    /* If a standard stream is closed, the pipe may get its number, and output meant for that stream
     * would wake the janitor too early. */
    const int lifeline = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const pid_t process = lifeline >= 0 ? fork_sheltered() : -1;
    if (process == 0)
        serve(ends[0], chore, context);
    const int error = errno;
    close(ends[0]);
    close(ends[1]);
    if (process > 0)
        *janitor = (struct janitor){.process = process, .lifeline = lifeline};
    else if (lifeline >= 0)
        close(lifeline);
    errno = error;
    return process > 0;
}

void janitor_advance(const struct janitor *janitor)
{
    while (janitor->process != 0 && write(janitor->lifeline, "", 1) < 0 && errno == EINTR)
        continue;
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
