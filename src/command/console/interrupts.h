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

/* Sends interrupts and SIGPIPE to `handler`, except any that the process ignores, as under nohup.
 */
void interrupts_catch(void (*handler)(int number));

/* Ends the process as this signal does by default. It may be called from a handler. */
_Noreturn void interrupts_die_of(int number);
