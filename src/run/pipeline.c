#include "run/pipeline.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/thread.h"

#define MOST_BYTES_IN_FLIGHT (256 * MIB)

enum {
    SLOTS_PER_THREAD = 3,
    MOST_YIELDS = 200,
};

struct slot {
    void *job;
    size_t size;
    bool taken;
    bool ready;
    const void *last_worker;
};

struct pipeline {
    const struct pipeline_steps *steps;
    void *context;
    atomic_bool stopped;
    atomic_bool spinning; /* a thread is next in line to fetch, and stays awake */

    pthread_mutex_t fetch_lock; /* guards this group */
    bool exhausted;
    uint64_t fetched;
    pthread_t *threads;
    unsigned thread_count;
    unsigned most_threads; /* besides the caller's */

    pthread_mutex_t lock; /* guards this group; taken after fetch_lock */
    pthread_cond_t slot_freed;
    struct slot *slots;
    size_t slot_count;
    struct slot **queue; /* by job number, round and round */
    uint64_t delivered;
    bool delivering;
    size_t bytes_in_flight;
};

static void *work(void *memory);

/* Prefers the slot that this worker used last, whose buffers are still in its cache. */
static struct slot *free_slot(const struct pipeline *pipeline, const void *worker)
{
    struct slot *found = NULL;
    for (struct slot *slot = pipeline->slots; slot < pipeline->slots + pipeline->slot_count;
         slot++) {
        if (!slot->taken && slot->last_worker == worker)
            return slot;
        if (!slot->taken && (found == NULL || (found->last_worker && !slot->last_worker)))
            found = slot;
    }
    return found;
}

static struct slot *take_slot(struct pipeline *pipeline, const void *worker)
{
    struct slot *slot = NULL;
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->stopped && (pipeline->bytes_in_flight > MOST_BYTES_IN_FLIGHT ||
                                  (slot = free_slot(pipeline, worker)) == NULL))
        pthread_cond_wait(&pipeline->slot_freed, &pipeline->lock);
    if (slot != NULL)
        *slot = (struct slot){.job = slot->job, .taken = true, .last_worker = worker};
    pthread_mutex_unlock(&pipeline->lock);
    if (slot != NULL && slot->job == NULL)
        slot->job = memory_zeroed(1, pipeline->steps->job_size);
    return slot;
}

/* If the system refuses a thread, the ones that there are do the work. */
static void add_thread(struct pipeline *pipeline)
{
    if (pipeline->thread_count == pipeline->most_threads)
        return;
    if (thread_start(&pipeline->threads[pipeline->thread_count], work, pipeline))
        pipeline->thread_count++;
    else
        pipeline->most_threads = pipeline->thread_count;
}

/* Waking a thread can take longer than a fetch does, above all in a virtual machine. */
static void await_fetch(struct pipeline *pipeline)
{
    bool locked = false;
    if (!atomic_exchange(&pipeline->spinning, true)) {
        for (unsigned yields = 0; yields < MOST_YIELDS; yields++) {
            locked = pthread_mutex_trylock(&pipeline->fetch_lock) == 0;
            if (locked)
                break;
            sched_yield();
        }
        pipeline->spinning = false;
    }
    if (!locked)
        pthread_mutex_lock(&pipeline->fetch_lock);
}

static struct slot *fetch(struct pipeline *pipeline, const void *worker)
{
    struct pipeline_fetch result = {0};
    await_fetch(pipeline);
    struct slot *slot = pipeline->exhausted ? NULL : take_slot(pipeline, worker);
    if (slot != NULL)
        result = pipeline->steps->fetch(pipeline->context, slot->job);
    pipeline->exhausted = !result.fetched;
    if (result.fetched) {
        pthread_mutex_lock(&pipeline->lock);
        slot->size = result.size;
        pipeline->bytes_in_flight += result.size;
        pipeline->queue[pipeline->fetched++ % pipeline->slot_count] = slot;
        pthread_mutex_unlock(&pipeline->lock);
    }
    if (result.fetched && result.more)
        add_thread(pipeline);
    pthread_mutex_unlock(&pipeline->fetch_lock);
    return result.fetched ? slot : NULL;
}

/* No thread waits for its turn: whoever finds the oldest job ready delivers all that are. */
static void deliver(struct pipeline *pipeline, void *worker, struct slot *finished)
{
    pthread_mutex_lock(&pipeline->lock);
    finished->ready = true;
    while (!pipeline->delivering && !pipeline->stopped) {
        struct slot **oldest = &pipeline->queue[pipeline->delivered % pipeline->slot_count];
        struct slot *slot = *oldest;
        if (slot == NULL || !slot->ready)
            break;
        *oldest = NULL;
        pipeline->delivering = true;
        pthread_mutex_unlock(&pipeline->lock);
        const bool go_on = pipeline->steps->deliver(pipeline->context, worker, slot->job);
        pthread_mutex_lock(&pipeline->lock);
        pipeline->stopped = !go_on;
        pipeline->delivering = false;
        pipeline->delivered++;
        pipeline->bytes_in_flight -= slot->size;
        slot->taken = false;
        pthread_cond_signal(&pipeline->slot_freed);
    }
    pthread_mutex_unlock(&pipeline->lock);
}

static void *work(void *memory)
{
    struct pipeline *pipeline = memory;
    void *const worker = pipeline->steps->create_worker(pipeline->context);
    for (struct slot *slot = NULL; (slot = fetch(pipeline, worker)) != NULL;) {
        pipeline->steps->work(pipeline->context, worker, slot->job);
        deliver(pipeline, worker, slot);
    }
    pipeline->steps->free_worker(worker);
    return NULL;
}

void pipeline_run(const struct pipeline_steps *steps, void *context, unsigned threads)
{
    const size_t slot_count = (size_t)SLOTS_PER_THREAD * threads;
    struct pipeline pipeline = {
        .steps = steps,
        .context = context,
        .fetch_lock = PTHREAD_MUTEX_INITIALIZER,
        .threads = memory_allocate(threads, sizeof(pthread_t)),
        .most_threads = threads - 1,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .slot_freed = PTHREAD_COND_INITIALIZER,
        .slots = memory_zeroed(slot_count, sizeof(struct slot)),
        .slot_count = slot_count,
        .queue = memory_zeroed(slot_count, sizeof(struct slot *)),
    };
    work(&pipeline);
    /* Fetching is over, so no thread can be added now. */
    for (unsigned thread = 0; thread < pipeline.thread_count; thread++)
        pthread_join(pipeline.threads[thread], NULL);
    for (size_t slot = 0; slot < slot_count; slot++) {
        if (pipeline.slots[slot].job != NULL)
            steps->free_job(pipeline.slots[slot].job);
        free(pipeline.slots[slot].job);
    }
    free(pipeline.queue);
    free(pipeline.slots);
    free(pipeline.threads);
}
