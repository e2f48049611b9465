/* The threads of a run: -j of them, counting the one that creates the pool. They start only as work
 * turns up. A thread first tries the pool's duty, if one is set, and then the tasks in its queues.
 *
 * NULL is the pool of one thread, in which a task runs as it is submitted. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/timing.h"

struct pool;

/* `timing` may be NULL, and must outlive the pool. */
struct pool *pool_create(unsigned threads, struct timing *timing);
/* Its queues must be freed first. */
void pool_free(struct pool *pool);

unsigned pool_threads(const struct pool *pool);
struct timing *pool_timing(const struct pool *pool);

/* Counts the events that can let stalled work go on. Read it before trying such work, so that
 * pool_help_or_wait cannot miss one that comes in between. */
uint64_t pool_events(const struct pool *pool);
/* Runs one task or, with none to run, waits until the count has moved on from `events`. */
void pool_help_or_wait(struct pool *pool, uint64_t events);

/* Does what it can of some work on thread number `thread`, and returns whether all of it is done.
 */
typedef bool pool_duty(void *context, unsigned thread);

/* Has the threads try the duty, again after each event, until it is done. Returns once they have
 * all left it. The caller is thread 0. */
void pool_serve(struct pool *pool, pool_duty *duty, void *context);
/* Counts an event. With `needs_thread`, the duty has work that the caller will not do at once. */
void pool_announce(struct pool *pool, bool needs_thread);

/* Tasks that one owner submits and gets back in the same order. One thread at a time may be the
 * owner. A task must not wait for another. */
struct task_queue;

/* Which queue a free thread serves first. Work that is nearer the output comes earlier, since it
 * frees memory and its bytes are still in the cache. */
enum urgency {
    URGENCY_DECODE, /* the exception: only one thread can do it, so it must never stand still */
    URGENCY_COMPRESS,
    URGENCY_COPY,
    URGENCY_PARSE,
    URGENCY_RESOLVE,
    URGENCY_INFLATE,
};

struct task_kind {
    enum urgency urgency;
    bool one_at_a_time; /* so each may depend on the one before */
    size_t size;        /* tasks start zeroed and are reused */
    void (*run)(void *task);
    void (*release)(void *task); /* what it holds, not the task itself */
};

/* It holds `depth` tasks, or one without a pool. `kind` must outlive it. */
struct task_queue *queue_create(struct pool *pool, const struct task_kind *kind, size_t depth);
/* Waits for the tasks that have started, and drops the others. Accepts NULL. */
void queue_free(struct task_queue *queue);

/* The task to fill in and submit next, or NULL if all are in use. */
void *queue_vacancy(struct task_queue *queue);
void queue_submit(struct task_queue *queue);
/* For a task that needs no work, but must keep its place in the order. */
void queue_submit_done(struct task_queue *queue);

bool queue_is_empty(const struct task_queue *queue);
/* The oldest task, done or not, or NULL. Until it is done, only what it does not write may be read.
 */
void *queue_oldest(const struct task_queue *queue);
/* The oldest task if it is done, else NULL. */
void *queue_poll(const struct task_queue *queue);
/* The oldest task once it is done, or NULL if there is none. The caller runs tasks meanwhile. */
void *queue_wait(struct task_queue *queue);
/* Makes the oldest task, which is done, a vacancy again. */
void queue_release(struct task_queue *queue);
