/* Interrupts are the signals that people and schedulers send to end a run. Only the main thread
 * takes them, so it can hold them off while it puts outputs in place. */
#pragma once

#include <signal.h>
#include <stdbool.h>

/* Holds interrupts off in the calling thread. Returns its earlier mask, for the next two calls. */
sigset_t interrupts_hold(void);

/* Whether one has come that will be taken on release. */
bool interrupts_are_waiting(const sigset_t *before);
void interrupts_release(const sigset_t *before);

/* The output files that are promised but not yet in place. If the process must end at once, by a
 * signal, a closed pipe or lack of memory, it names each of them first.
 *
 * Only the main thread may add and remove, and only while no other thread is writing output. All
 * zeros is an entry that is not listed. */
struct unwritten {
    char *line; /* the message, but for its reason */
    struct unwritten *next;
};

/* Lists an output. `fate` is what becomes of it if the run ends, such as "not written". */
void unwritten_add(struct unwritten *entry, const char *name, const char *fate);

/* These two do nothing for an entry that is not listed. The message ends in "since REASON",
 * which must be shorter than MESSAGE_SIZE. */
void unwritten_remove(struct unwritten *entry);
void unwritten_tell(const struct unwritten *entry, const char *reason);

/* These two are safe in any thread, and in a signal handler. The second goes on to end the process
 * as that signal does by default. */
void unwritten_tell_all(const char *reason);
_Noreturn void unwritten_die_of(int signal_number);
