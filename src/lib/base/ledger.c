/* A ledger is a hash set of handles, with open addressing. Running out of memory is a longjmp to
 * the innermost ledger_run of the thread. */
#include "base/ledger.h"

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    FIRST_BITS = 6,
};

struct entry {
    void *handle; /* NULL if the entry is free */
    ledger_releaser *release;
};

struct ledger {
    pthread_mutex_t lock;
    struct entry *entries;
    unsigned bits; /* there are 2^bits entries */
    size_t count;
    bool of_once; /* what it holds is not yet shared with other work */
    _Atomic bool exhausted;
};

struct frame {
    struct ledger_terms terms;
    jmp_buf escape;
};

/* In a library that is loaded late, glibc would allocate a thread's variable when it is first used,
 * and end the process if it could not. */
#ifdef __GLIBC__
#define MADE_WITH_THREAD __attribute__((tls_model("initial-exec")))
#else
#define MADE_WITH_THREAD
#endif

/* The library's only variable outside an object. It points into the thread's own stack during a
 * call, and is NULL between calls. Passing it down instead would add an argument to every function
 * that appends to a buffer. */
/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables) */
static _Thread_local struct frame *innermost MADE_WITH_THREAD;

struct ledger *ledger_create(void)
{
    struct ledger *const ledger = malloc(sizeof *ledger);
    struct entry *const entries = calloc((size_t)1 << FIRST_BITS, sizeof *entries);
    if (ledger == NULL || entries == NULL) {
        free(ledger);
        free(entries);
        return NULL;
    }
    *ledger =
        (struct ledger){.lock = PTHREAD_MUTEX_INITIALIZER, .entries = entries, .bits = FIRST_BITS};
    return ledger;
}

void ledger_forget(struct ledger *ledger)
{
    if (ledger != NULL)
        free(ledger->entries);
    free(ledger);
}

/* Handles go before blocks, since a handle may lie in a block. */
void ledger_release(struct ledger *ledger)
{
    for (unsigned blocks = 0; ledger != NULL && blocks < 2; blocks++) {
        for (size_t slot = 0; slot < (size_t)1 << ledger->bits; slot++) {
            const struct entry entry = ledger->entries[slot];
            if (entry.handle != NULL && (entry.release == free) == blocks)
                entry.release(entry.handle);
        }
    }
    ledger_forget(ledger);
}

struct ledger_terms ledger_current(void)
{
    return innermost != NULL ? innermost->terms : (struct ledger_terms){0};
}

bool ledger_run_on(struct ledger_terms terms, ledger_work *work, void *context)
{
    struct frame *const outer = innermost;
    struct frame frame;
    frame.terms = terms;
    innermost = &frame;
    /* Unlike setjmp on macOS, this saves no signal mask, which would take a system call. */
    if (_setjmp(frame.escape) != 0) {
        innermost = outer;
        return false;
    }
    work(context);
    innermost = outer;
    return true;
}

bool ledger_run(struct ledger *ledger, ledger_work *work, void *context)
{
    return ledger != NULL && ledger_run_on((struct ledger_terms){.ledger = ledger}, work, context);
}

bool ledger_is_exhausted(const struct ledger *ledger)
{
    return ledger->exhausted;
}

void ledger_insist(ledger_work *work, void *context, void (*give_up)(void))
{
    ledger_run_on((struct ledger_terms){.give_up = give_up}, work, context);
}

_Noreturn void memory_exhausted(void)
{
    const struct ledger_terms terms = ledger_current();
    if (terms.ledger != NULL) {
        terms.ledger->exhausted = true;
        _longjmp(innermost->escape, 1);
    }
    if (terms.give_up != NULL)
        terms.give_up();
    __builtin_trap();
}

static size_t home_of(const struct ledger *ledger, const void *handle)
{
    return (size_t)((uint64_t)(uintptr_t)handle * 0x9e3779b97f4a7c15U >> (64 - ledger->bits));
}

/* The slot that holds the entry, or else the free one where it belongs. */
static size_t slot_of(const struct ledger *ledger, struct entry wanted)
{
    size_t slot = home_of(ledger, wanted.handle);
    for (const struct entry *entry;
         (entry = &ledger->entries[slot])->handle != NULL &&
         (entry->handle != wanted.handle || entry->release != wanted.release);)
        slot = (slot + 1) & (((size_t)1 << ledger->bits) - 1);
    return slot;
}

static void insert(struct ledger *ledger, struct entry entry)
{
    ledger->entries[slot_of(ledger, entry)] = entry;
    ledger->count++;
}

/* Keeps the table at most half full. Returns false if it cannot. */
static bool make_room(struct ledger *ledger)
{
    const size_t size = (size_t)1 << ledger->bits;
    if (ledger->count < size / 2)
        return true;
    struct entry *const old = ledger->entries;
    struct entry *const larger = calloc(2 * size, sizeof *larger);
    if (larger == NULL)
        return false;
    ledger->entries = larger;
    ledger->bits++;
    ledger->count = 0;
    for (size_t slot = 0; slot < size; slot++) {
        if (old[slot].handle != NULL)
            insert(ledger, old[slot]);
    }
    free(old);
    return true;
}

/* Returns whether the entry was there. Those behind it are inserted again, so that no search for
 * one stops at the hole. */
static bool erase(struct ledger *ledger, struct entry unwanted)
{
    const size_t mask = ((size_t)1 << ledger->bits) - 1;
    const size_t hole = slot_of(ledger, unwanted);
    const bool found = ledger->entries[hole].handle != NULL;
    for (size_t slot = hole; ledger->entries[slot].handle != NULL; slot = (slot + 1) & mask) {
        const struct entry entry = ledger->entries[slot];
        ledger->entries[slot].handle = NULL;
        ledger->count--;
        if (slot != hole)
            insert(ledger, entry);
    }
    return found;
}

void *ledger_adopt(void *handle, ledger_releaser *release)
{
    struct ledger *const ledger = ledger_current().ledger;
    if (handle == NULL)
        memory_exhausted();
    if (ledger == NULL)
        return handle;
    pthread_mutex_lock(&ledger->lock);
    const bool listed = make_room(ledger);
    if (listed)
        insert(ledger, (struct entry){handle, release});
    pthread_mutex_unlock(&ledger->lock);
    if (listed)
        return handle;
    release(handle);
    memory_exhausted();
}

void ledger_drop(void *handle, ledger_releaser *release)
{
    struct ledger *const ledger = ledger_current().ledger;
    if (handle == NULL)
        return;
    if (ledger != NULL) {
        pthread_mutex_lock(&ledger->lock);
        erase(ledger, (struct entry){handle, release});
        pthread_mutex_unlock(&ledger->lock);
    }
    release(handle);
}

/* The lock is held throughout, since another thread may be given the old address at once. */
void *ledger_resize(void *block, size_t size)
{
    struct ledger *const ledger = ledger_current().ledger;
    if (ledger == NULL || block == NULL)
        return ledger_adopt(realloc(block, size), free);
    pthread_mutex_lock(&ledger->lock);
    const bool listed = erase(ledger, (struct entry){block, free});
    void *const resized = realloc(block, size);
    if (listed)
        insert(ledger, (struct entry){resized != NULL ? resized : block, free});
    pthread_mutex_unlock(&ledger->lock);
    if (resized == NULL)
        memory_exhausted();
    return resized;
}

/* A descriptor's handle is its number plus one, so that none is NULL. */
static void *handle_of(int descriptor)
{
    return (void *)((intptr_t)descriptor + 1); /* NOLINT(performance-no-int-to-ptr) */
}

/* Only files that were read, or temporary ones, are listed, so a failure to close loses nothing. */
static void close_handle(void *handle)
{
    close((int)((intptr_t)handle - 1));
}

int ledger_adopt_descriptor(int descriptor)
{
    if (descriptor >= 0)
        ledger_adopt(handle_of(descriptor), close_handle);
    return descriptor;
}

void ledger_close(int descriptor)
{
    if (descriptor >= 0)
        ledger_drop(handle_of(descriptor), close_handle);
}

/* The result leaves the ledgers, unless it is part of a larger one that may yet be dropped. */
static bool run_once(ledger_work *work, void *context)
{
    const struct ledger_terms terms = ledger_current();
    if (terms.ledger == NULL || terms.ledger->of_once)
        return ledger_run_on(terms, work, context);
    struct ledger *const own = ledger_create();
    if (own != NULL)
        own->of_once = true;
    const bool done = ledger_run(own, work, context);
    (done ? ledger_forget : ledger_release)(own);
    return done;
}

void ledger_once(struct once *once, ledger_work *work, void *context)
{
    if (once->done)
        return;
    pthread_mutex_lock(&once->lock);
    const bool done = once->done || run_once(work, context);
    once->done = done;
    pthread_mutex_unlock(&once->lock);
    if (!done)
        memory_exhausted();
}
