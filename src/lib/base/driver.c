/* Runs jobs side by side, and commits them in the order in which they were cut.
 *
 * Every thread of the pool runs the same loop, serve(). It commits the oldest job if that job is
 * ready, and otherwise cuts a new job and works on it. A finished job waits in its slot until its
 * turn comes, so the thread that worked on it is free at once. If a thread can do neither, it
 * returns to the pool, which gives it a task or lets it sleep until the next event.
 *
 * For example, with two threads and a slow job 0, time running to the right:
 *
 *     thread 0:  cut 0, work 0 ......................., commit 0, commit 1, commit 2
 *     thread 1:         cut 1, work 1, cut 2, work 2, cut 3, work 3 ..................., commit 3
 *
 * Invariants:
 *
 * - At most one thread is cutting and at most one is committing, but a cut and a commit may
 *   overlap. No callback runs with the lock held.
 * - The jobs under way are numbered [commit_count, cut_count). Each has a slot, to which
 *   order[number % slot_count] points.
 * - No job is cut while all slots are taken or the jobs under way hold more than
 *   MOST_BYTES_UNDER_WAY. This bounds memory when one job, or the output, is slow. */
#include "base/driver.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"

#define MOST_BYTES_UNDER_WAY (256 * MIB)

enum {
    /* More than one, so that threads can run ahead of a slow job. */
    SLOTS_PER_THREAD = 4,
};

struct slot {
    void *job;
    size_t size;
    bool taken;
    bool ready;
    unsigned last_thread; /* the last thread to use the slot, counting from 1; 0 if none has */
};

struct driver {
    struct pool *pool;
    const struct job_kind *kind;
    void *context;
    void **workers; /* by thread */

    pthread_mutex_t lock; /* guards the rest */
    struct slot *slots;
    size_t slot_count;
    struct slot **order; /* a ring of the jobs under way, indexed by job number */
    uint64_t cut_count;
    uint64_t commit_count;
    size_t bytes_under_way;
    bool cutting;
    bool committing;
    bool exhausted;
    bool stopped;
};

static void *worker_of(const struct driver *driver, unsigned thread)
{
    if (driver->workers[thread] == NULL && driver->kind->create_worker != NULL)
        driver->workers[thread] = driver->kind->create_worker(driver->context);
    return driver->workers[thread];
}

static bool is_full(const struct driver *driver)
{
    return driver->bytes_under_way > MOST_BYTES_UNDER_WAY ||
           driver->cut_count - driver->commit_count == driver->slot_count;
}

static bool is_over(const struct driver *driver)
{
    return driver->stopped || (driver->exhausted && driver->commit_count == driver->cut_count);
}

/* Prefers the slot that this thread used last, whose buffers are still in its cache. */
static struct slot *take_slot(const struct driver *driver, unsigned thread)
{
    struct slot *found = NULL;
    for (struct slot *slot = driver->slots; slot < driver->slots + driver->slot_count; slot++) {
        if (slot->taken)
            continue;
        const bool best = slot->last_thread == thread + 1 || slot->last_thread == 0;
        found = found == NULL || best ? slot : found;
        if (best)
            break;
    }
    assert(found != NULL);
    *found = (struct slot){.job = found->job, .taken = true, .last_thread = thread + 1};
    return found;
}

/* commit_job and cut_and_work are called with the lock held. They release it around the callbacks,
 * hold it again on return, and return whether they committed or worked on a job. */

static bool commit_job(struct driver *driver, unsigned thread)
{
    struct slot **const oldest = &driver->order[driver->commit_count % driver->slot_count];
    struct slot *const slot = *oldest;
    if (driver->committing || slot == NULL || !slot->ready)
        return false;
    struct timing *const timing = pool_timing(driver->pool);
    const uint64_t start = timing_start(timing);
    driver->committing = true;
    pthread_mutex_unlock(&driver->lock);
    const bool go_on = driver->kind->commit(driver->context, worker_of(driver, thread), slot->job);
    pthread_mutex_lock(&driver->lock);
    const bool was_full = is_full(driver);
    driver->stopped = !go_on;
    driver->committing = slot->taken = false;
    driver->commit_count++;
    driver->bytes_under_way -= slot->size;
    *oldest = NULL;
    pool_announce(driver->pool, was_full && !driver->exhausted);
    timing_stop(timing, TIMED_IN_ORDER, start);
    return true;
}

static bool cut_and_work(struct driver *driver, unsigned thread)
{
    if (driver->cutting || driver->exhausted || is_full(driver))
        return false;
    struct timing *const timing = pool_timing(driver->pool);
    const uint64_t start = timing_start(timing);
    struct slot *const slot = take_slot(driver, thread);
    const bool alone = driver->commit_count == driver->cut_count;
    driver->cutting = true;
    pthread_mutex_unlock(&driver->lock);
    if (slot->job == NULL)
        slot->job = memory_zeroed(1, driver->kind->size);
    const struct cut cut = driver->kind->cut(driver->context, slot->job, alone);
    pthread_mutex_lock(&driver->lock);
    driver->cutting = false;
    driver->exhausted = cut.result == CUT_END;
    slot->taken = cut.result == CUT_JOB;
    timing_stop(timing, TIMED_IN_ORDER, start);
    if (!slot->taken)
        return false;

    driver->bytes_under_way += slot->size = cut.size;
    driver->order[driver->cut_count++ % driver->slot_count] = slot;
    pthread_mutex_unlock(&driver->lock);
    pool_announce(driver->pool, cut.more);
    driver->kind->work(driver->context, worker_of(driver, thread), slot->job);
    pthread_mutex_lock(&driver->lock);
    slot->ready = true;
    return true;
}

/* The driver's pool_duty: commits, cuts and works for as long as it can. Returns whether the whole
 * run is over. */
static bool serve(void *memory, unsigned thread)
{
    struct driver *const driver = memory;

    pthread_mutex_lock(&driver->lock);
    while (!is_over(driver) && (commit_job(driver, thread) || cut_and_work(driver, thread)))
        continue;
    const bool over = is_over(driver);
    pthread_mutex_unlock(&driver->lock);

    return over;
}

void driver_run(struct pool *pool, const struct job_kind *kind, void *context)
{
    const unsigned threads = pool_threads(pool);
    const size_t slot_count = (size_t)SLOTS_PER_THREAD * threads;
    struct driver driver = {
        .pool = pool,
        .kind = kind,
        .context = context,
        .workers = memory_zeroed(threads, sizeof(void *)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .slots = memory_zeroed(slot_count, sizeof(struct slot)),
        .slot_count = slot_count,
        .order = memory_zeroed(slot_count, sizeof(struct slot *)),
    };
    pool_serve(pool, serve, &driver);
    for (size_t slot = 0; slot < slot_count; slot++) {
        if (driver.slots[slot].job != NULL)
            kind->release(context, driver.slots[slot].job);
        memory_free(driver.slots[slot].job);
    }
    for (unsigned thread = 0; thread < threads; thread++) {
        if (driver.workers[thread] != NULL)
            kind->free_worker(driver.workers[thread]);
    }
    memory_free(driver.order);
    memory_free(driver.slots);
    memory_free(driver.workers);
}
