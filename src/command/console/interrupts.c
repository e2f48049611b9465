#include "console/interrupts.h"

#include <pthread.h>
#include <unistd.h>

#include "base/sizes.h"

static const int interrupts[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                 SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU};

static bool is_ignored(int number)
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

sigset_t interrupts_hold(void)
{
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    for (size_t index = 0; index < COUNT_OF(interrupts); index++)
        sigaddset(&held, interrupts[index]);
    pthread_sigmask(SIG_BLOCK, &held, &before);
    return before;
}

bool interrupts_are_waiting(const sigset_t *before)
{
    sigset_t waiting;
    if (sigpending(&waiting) != 0)
        return false;
    for (size_t index = 0; index < COUNT_OF(interrupts); index++) {
        const int number = interrupts[index];
        if (sigismember(&waiting, number) == 1 && sigismember(before, number) == 0 &&
            !is_ignored(number))
            return true;
    }
    return false;
}

void interrupts_release(const sigset_t *before)
{
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

static void catch_signal(int number, void (*handler)(int number))
{
    struct sigaction action = {0};
    action.sa_handler = handler;
    sigfillset(&action.sa_mask);
    if (!is_ignored(number))
        (void)sigaction(number, &action, NULL);
}

void interrupts_catch(void (*handler)(int number))
{
    for (size_t index = 0; index < COUNT_OF(interrupts); index++)
        catch_signal(interrupts[index], handler);
    catch_signal(SIGPIPE, handler);
}

_Noreturn void interrupts_die_of(int number)
{
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    (void)signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    (void)raise(number);
    /* A container's first process outlives such a signal. */
    _exit(128 + number);
}
