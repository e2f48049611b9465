/* How running out of memory ends. Allocation never returns NULL (memory.h), so code is written as
 * if memory were endless. When it is not, the work is dropped as a whole: a ledger lists every
 * block and handle that its work holds, and releases them without looking inside, however
 * half-built they are.
 *
 * Work outside any ledger, as in the command, has nothing listed and pays nothing. There the
 * process ends, by the function that it gave to ledger_insist. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

struct ledger;

typedef void ledger_work(void *context);
typedef void ledger_releaser(void *handle);

/* NULL if there is no memory. */
struct ledger *ledger_create(void);

/* Does the work on this thread, and returns false if it ran out of memory. What the ledger holds
 * may then be inconsistent, and is fit only for ledger_release. Several threads may work for one
 * ledger, and calls may nest. The work must not allocate while it holds a lock, except by
 * ledger_once. */
bool ledger_run(struct ledger *ledger, ledger_work *work, void *context);

/* Whether any thread has run out of memory in its work. Any thread may ask. */
bool ledger_is_exhausted(const struct ledger *ledger);

/* Both end the ledger, and accept NULL. The first releases all that it holds. The second leaves
 * that to be freed in the ordinary way. */
void ledger_release(struct ledger *ledger);
void ledger_forget(struct ledger *ledger);

/* For a program: does the work without a ledger, and calls `give_up`, which must not return, on
 * whichever thread runs out of memory. */
void ledger_insist(ledger_work *work, void *context, void (*give_up)(void));

/* What this thread does when memory runs out, so that a thread that helps it can do the same. */
struct ledger_terms {
    struct ledger *ledger;
    void (*give_up)(void);
};

struct ledger_terms ledger_current(void);
/* As ledger_run or ledger_insist, whichever the terms came from. */
bool ledger_run_on(struct ledger_terms terms, ledger_work *work, void *context);

/* Leaves the innermost work. */
_Noreturn void memory_exhausted(void);

/* Lists a block of memory, or a handle from another library or the system, and returns it. A NULL
 * handle means that memory ran out. `release` may use blocks of the ledger, but must not free them.
 */
void *ledger_adopt(void *handle, ledger_releaser *release);
/* Takes it off the list, and releases it. Accepts NULL. */
void ledger_drop(void *handle, ledger_releaser *release);
/* As realloc, for a listed block. */
void *ledger_resize(void *block, size_t size);

/* The same for a file's descriptor. Both accept one that is negative. */
int ledger_adopt_descriptor(int descriptor);
void ledger_close(int descriptor);

/* Work that the first thread to need it does for all, such as compiling a table on demand. Its
 * result outlives that thread's ledger. All zeros but for `lock` to begin with. */
struct once {
    pthread_mutex_t lock;
    _Atomic bool done;
};

#define ONCE_INITIALIZER                                                                           \
    {                                                                                              \
        .lock = PTHREAD_MUTEX_INITIALIZER                                                          \
    }

/* The work must publish its result only as its last act, so that it can be tried again if memory
 * runs out. It may call this in turn only for a part of that result. */
void ledger_once(struct once *once, ledger_work *work, void *context);
