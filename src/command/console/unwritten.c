#include "console/unwritten.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/fault.h"
#include "base/memory.h"
#include "console/interrupts.h"
#include "console/message.h"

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
    interrupts_catch(unwritten_die_of);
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
    interrupts_die_of(signal_number);
}
