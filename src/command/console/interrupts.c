#include "console/interrupts.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "base/fault.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "console/message.h"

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

/* A signal that the process ignores, as under nohup, stays ignored. */
static void catch_signal(int number)
{
    struct sigaction action = {0};
    action.sa_handler = unwritten_die_of;
    sigfillset(&action.sa_mask);
    if (!is_ignored(number))
        (void)sigaction(number, &action, NULL);
}

enum {
    PATIENCE_MILLISECONDS = 1000,
};

/* A signal handler has no other way to reach the list. */
/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables) */
static struct unwritten *_Atomic listed;

void unwritten_add(struct unwritten *entry, const char *name, const char *fate)
{
    char line[MESSAGE_LINE_SIZE];
    message_make_line(line, "%s: %s, since ", name, fate);
    *entry = (struct unwritten){.line = memory_copy_string(line), .next = listed};
    listed = entry;
    for (size_t index = 0; index < COUNT_OF(interrupts); index++)
        catch_signal(interrupts[index]);
    catch_signal(SIGPIPE);
}

void unwritten_remove(struct unwritten *entry)
{
    if (entry->line == NULL)
        return;
    const sigset_t before = interrupts_hold();
    for (struct unwritten *other = listed; other != NULL; other = other->next) {
        if (other->next == entry)
            other->next = entry->next;
    }
    if (listed == entry)
        listed = entry->next;
    interrupts_release(&before);
    memory_free(entry->line);
    *entry = (struct unwritten){0};
}

void unwritten_tell(const struct unwritten *entry, const char *reason)
{
    char line[MESSAGE_LINE_SIZE + MESSAGE_SIZE];
    /* A process that was told to end must not hang on a standard error that nobody reads. */
    struct pollfd wanted = {.fd = STDERR_FILENO, .events = POLLOUT};
    if (entry->line == NULL || poll(&wanted, 1, PATIENCE_MILLISECONDS) <= 0)
        return;
    const char *const end = stpcpy(stpcpy(stpcpy(line, entry->line), reason), "\n");
    while (write(STDERR_FILENO, line, (size_t)(end - line)) < 0 && errno == EINTR)
        continue;
}

void unwritten_tell_all(const char *reason)
{
    for (const struct unwritten *entry = listed; entry != NULL; entry = entry->next)
        unwritten_tell(entry, reason);
}

_Noreturn void unwritten_die_of(int signal_number)
{
    unwritten_tell_all(signal_number == SIGPIPE ? "a closed pipe ended the run early"
                                                : "a signal ended the run early");
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal_number);
    (void)signal(signal_number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    (void)raise(signal_number);
    /* A container's first process outlives such a signal. */
    _exit(128 + signal_number);
}
