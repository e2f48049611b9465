/* The threads of a run: -j of them, counting the one that creates the pool. They start only as work
 * turns up. Work comes in two forms. The duty is one function that every thread keeps calling, such
 * as the driver's loop. Tasks are small units of work that wait in queues. A thread first tries the
 * duty, if one is set, and then the tasks.
 *
 * NULL is the pool of one thread, in which a task runs as it is submitted. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/timing.h"

struct pool;

/* As many as the process has processors, up to a limit. */
unsigned pool_usual_threads(void);

/* `timing` may be NULL, and must outlive the pool. */
struct pool *pool_create(unsigned threads, struct timing *timing);
/* Waits for the work that has started, and ends the threads. After memory has run out, call this
 * before the ledger is released. */
void pool_stop(struct pool *pool);
/* Its queues must be freed first. */
void pool_free(struct pool *pool);

unsigned pool_threads(const struct pool *pool);
struct timing *pool_timing(const struct pool *pool);

/* Returns how many events there have been. An event is anything that may let stalled work go on,
 * such as the end of a task. Read the count before trying the work and pass it to
 * pool_help_or_wait, which then cannot miss an event that comes in between. */
uint64_t pool_events(const struct pool *pool);
/* Returns at once if the event count has moved on from `events`. Otherwise it runs one task or,
 * with none to run, waits for the next event. The pool must not be NULL. */
void pool_help_or_wait(struct pool *pool, uint64_t events);

/* Does as much of some shared work as thread number `thread` can do now. Returns true once the
 * whole work is done. */
typedef bool pool_duty(void *context, unsigned thread);

/* Has the threads call `duty`, and call it again after each event, until one call returns true.
 * Returns once no thread is inside it any more. The caller takes part as thread 0. */
void pool_serve(struct pool *pool, pool_duty *duty, void *context);
/* Counts an event. Set `needs_thread` if the duty now has work that the caller will not do at once;
 * another thread is then woken or started for it. */
void pool_announce(struct pool *pool, bool needs_thread);

/* Tasks that one owner submits and gets back in the same order. One thread at a time may be the
 * owner. A task must not wait for another. */
struct task_queue;

/* Which queue a free thread serves first. Work that is nearer the output comes earlier, since it
 * frees memory and its bytes are still in the cache. */
enum urgency {
    /* The exception: decoding goes first because only one thread at a time can do it, so it must
     * never stand still. */
    URGENCY_DECODE,
    URGENCY_COMPRESS,
    URGENCY_COPY,
    URGENCY_PARSE,
    URGENCY_RESOLVE,
    URGENCY_INFLATE,
};

struct task_kind {
    enum urgency urgency;
    bool one_at_a_time; /* tasks run in order, so each may depend on the one before */
    size_t size;        /* of a task's struct; tasks start zeroed and are reused */
    void (*run)(void *task);
    void (*release)(void *task); /* frees what the task holds, not the task itself */
};

/* The queue has room for `depth` tasks, or for one if `pool` is NULL. `kind` must outlive it. */
struct task_queue *queue_create(struct pool *pool, const struct task_kind *kind, size_t depth);
/* Waits for the tasks that have started, and drops the others. Accepts NULL. */
void queue_free(struct task_queue *queue);

/* The task to fill in and submit next, or NULL if all are in use. */
void *queue_vacancy(struct task_queue *queue);
void queue_submit(struct task_queue *queue);
/* Submits a task as already done, for one that needs no work but must keep its place in the
 * order. */
void queue_submit_done(struct task_queue *queue);

bool queue_is_empty(const struct task_queue *queue);
/* The oldest task, done or not, or NULL. While the task is not done, the caller may read only the
 * fields that the task does not write. */
void *queue_oldest(const struct task_queue *queue);
/* The oldest task if it is done, else NULL. */
void *queue_poll(const struct task_queue *queue);
/* The oldest task once it is done, or NULL if there is none. The caller runs tasks meanwhile. */
void *queue_wait(struct task_queue *queue);
/* Frees the place of the oldest task, which must be done, for a later queue_vacancy. */
void queue_release(struct task_queue *queue);
