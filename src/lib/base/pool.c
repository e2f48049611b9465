/* The thread pool and its task queues, all under one lock.
 *
 * Each thread loops in take_part(): it calls the duty, then runs a task of the most urgent queue,
 * and idles if there is none. Anything that may unblock other work adds 1 to `events`. A thread
 * reads that count before it looks for work and sleeps only if the count is unchanged, so no
 * wake-up is lost. New work goes to a thread that is spinning, or else to one that sleeps. Only if
 * there is neither is a new thread started.
 *
 * A queue is a ring of `depth` tasks, in which task n has place n % depth. For example, with depth
 * 4, released = 5, started = 7 and submitted = 8:
 *
 *     place   0         1                  2                  3
 *     task    vacant    5, running         6, done            7, waiting for a thread
 *
 * queue_vacancy gives place 0, for task 8. queue_poll gives NULL until task 5 is done, although
 * task 6 is, because the owner gets its tasks back in order.
 *
 * Invariants:
 *
 * - In every queue of a pool, released <= started <= submitted <= released + depth.
 * - Tasks and the duty run without the lock.
 * - A task never waits for another task, and a thread that waits for a task runs tasks meanwhile.
 *   So the work finishes however few threads the system grants.
 * - Once a thread has run out of memory, every thread that waits on the pool does so too. */
#include "base/pool.h"

#include <assert.h>
#include <pthread.h>
#include <sched.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/thread.h"

/* Waking a thread can take longer than a task does, above all in a virtual machine, so a few idle
 * threads stay awake for a while. */
enum {
    MOST_SPINNERS = 2,
    MOST_YIELDS = 200,
};

enum {
    MOST_USUAL_THREADS = 16,
};

/* `released`, `started` and `submitted` count tasks since the queue was created. Only the owner
 * writes `released` and `submitted`. The pool's lock guards everything but `released` and
 * `done`. */
struct task_queue {
    struct pool *pool;
    const struct task_kind *kind;
    struct task_queue *next; /* the pool's list of queues, most urgent first */
    size_t depth;
    char *tasks;
    atomic_bool *done;
    size_t released;
    size_t started;
    size_t submitted;
    unsigned running;
};

struct member {
    struct pool *pool;
    pthread_t thread;
};

struct pool {
    unsigned threads;
    struct timing *timing;
    struct ledger_terms terms; /* the creator's, on which all threads work */
    struct member *members;    /* by thread number; the first is the creator's, and unused */
    _Atomic uint64_t events;

    pthread_mutex_t lock;      /* guards the rest */
    pthread_cond_t work_came;  /* wakes one idle thread */
    pthread_cond_t event_came; /* wakes all threads that wait for any event, not for work */
    unsigned started;
    bool refused; /* the system refused a new thread, so no more are tried */
    unsigned spinners;
    unsigned sleepers;
    struct task_queue *queues;
    pool_duty *duty;
    void *context;
    unsigned on_duty;
    bool closing;
    bool failed; /* a thread has run out of memory, so no more work starts */
};

unsigned pool_usual_threads(void)
{
    const unsigned processors = platform_processors();
    return processors < MOST_USUAL_THREADS ? processors : MOST_USUAL_THREADS;
}

struct pool *pool_create(unsigned threads, struct timing *timing)
{
    if (threads <= 1)
        return NULL;
    struct pool *const pool = memory_allocate(1, sizeof *pool);
    *pool = (struct pool){
        .threads = threads,
        .timing = timing,
        .terms = ledger_current(),
        .members = memory_zeroed(threads, sizeof(struct member)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .work_came = PTHREAD_COND_INITIALIZER,
        .event_came = PTHREAD_COND_INITIALIZER,
        .started = 1,
    };
    return pool;
}

unsigned pool_threads(const struct pool *pool)
{
    return pool != NULL ? pool->threads : 1;
}

struct timing *pool_timing(const struct pool *pool)
{
    return pool != NULL ? pool->timing : NULL;
}

uint64_t pool_events(const struct pool *pool)
{
    return pool != NULL ? pool->events : 0;
}

/* The functions from here to take_part are called with the lock held, and hold it on return. */

static void *run_member(void *memory);

static void count_event(struct pool *pool)
{
    pool->events++;
    pthread_cond_broadcast(&pool->event_came);
}

/* Counts an event and makes sure that some thread will look for work. A spinning thread sees the
 * new count by itself. */
static void call_thread(struct pool *pool)
{
    count_event(pool);
    if (pool->spinners > 0)
        return;
    if (pool->sleepers > 0) {
        pthread_cond_signal(&pool->work_came);
    } else if (pool->started < pool->threads && !pool->refused && !pool->closing) {
        struct member *const member = &pool->members[pool->started];
        member->pool = pool;
        pool->refused = !thread_start(&member->thread, run_member, member);
        pool->started += !pool->refused;
        if (!pool->refused)
            platform_send_away(member->thread);
    }
}

static void *task_numbered(const struct task_queue *queue, size_t number)
{
    return queue->tasks + number % queue->depth * queue->kind->size;
}

/* Moves `started` past the tasks that were submitted as already done. */
static void pass_done_tasks(struct task_queue *queue)
{
    while (queue->started < queue->submitted && queue->done[queue->started % queue->depth])
        queue->started++;
}

static struct task_queue *most_urgent(const struct pool *pool)
{
    struct task_queue *queue = pool->queues;
    while (queue != NULL && (queue->started == queue->submitted ||
                             (queue->kind->one_at_a_time && queue->running > 0)))
        queue = queue->next;
    return queue;
}

static void fail(struct pool *pool)
{
    pool->failed = true;
    pool->duty = NULL;
    count_event(pool);
    pthread_cond_broadcast(&pool->work_came);
}

/* Does the work without the lock. */
static void perform(struct pool *pool, ledger_work *work, void *context)
{
    pthread_mutex_unlock(&pool->lock);
    const bool done = ledger_run_on(pool->terms, work, context);
    pthread_mutex_lock(&pool->lock);
    if (!done)
        fail(pool);
}

/* Gives up the lock, and then the caller's work too if the pool has failed. */
static void unlock_and_check(struct pool *pool)
{
    const bool failed = pool->failed;
    pthread_mutex_unlock(&pool->lock);
    if (failed)
        memory_exhausted();
}

static bool run_task(struct pool *pool)
{
    struct task_queue *const queue = most_urgent(pool);
    if (queue == NULL || pool->failed)
        return false;
    const size_t number = queue->started++;
    queue->running++;
    pass_done_tasks(queue);
    if (most_urgent(pool) != NULL)
        call_thread(pool);
    perform(pool, queue->kind->run, task_numbered(queue, number));
    queue->done[number % queue->depth] = !pool->failed;
    queue->running--;
    /* This thread may turn to the duty next, so call another one for the queue's next task. */
    if (queue->kind->one_at_a_time && queue->started < queue->submitted)
        call_thread(pool);
    else
        count_event(pool);
    return true;
}

static void spin(struct pool *pool, uint64_t events)
{
    pthread_mutex_unlock(&pool->lock);
    const uint64_t start = timing_start(pool->timing);
    for (unsigned yields = 0; yields < MOST_YIELDS && pool->events == events; yields++)
        sched_yield();
    timing_stop(pool->timing, TIMED_IDLE, start);
    pthread_mutex_lock(&pool->lock);
}

static void idle(struct pool *pool, uint64_t events)
{
    if (pool->events == events && pool->spinners < MOST_SPINNERS) {
        pool->spinners++;
        spin(pool, events);
        pool->spinners--;
    }
    if (pool->events == events) {
        pool->sleepers++;
        pthread_cond_wait(&pool->work_came, &pool->lock);
        pool->sleepers--;
    }
}

struct turn {
    pool_duty *duty;
    void *context;
    unsigned thread;
    bool done;
};

static void take_turn(void *memory)
{
    struct turn *const turn = memory;
    turn->done = turn->duty(turn->context, turn->thread);
}

/* Calls the duty, if one is set. Returns true if this call, or another thread's meanwhile, found it
 * done. */
static bool do_duty(struct pool *pool, unsigned thread)
{
    struct turn turn = {.duty = pool->duty, .context = pool->context, .thread = thread};
    if (turn.duty == NULL)
        return false;
    pool->on_duty++;
    perform(pool, take_turn, &turn);
    pool->on_duty--;
    if (turn.done)
        pool->duty = NULL;
    if (pool->duty != NULL)
        return false;
    count_event(pool);
    pthread_cond_broadcast(&pool->work_came);
    return true;
}

static void take_part(struct pool *pool, unsigned thread)
{
    const uint64_t events = pool->events;
    if (!do_duty(pool, thread) && !run_task(pool))
        idle(pool, events);
}

static void *run_member(void *memory)
{
    struct member *const member = memory;
    struct pool *const pool = member->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing)
        take_part(pool, (unsigned)(member - pool->members));
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

void pool_stop(struct pool *pool)
{
    if (pool == NULL || pool->closing)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    fail(pool);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned thread = 1; thread < pool->started; thread++)
        pthread_join(pool->members[thread].thread, NULL);
}

void pool_free(struct pool *pool)
{
    if (pool == NULL)
        return;
    assert(pool->queues == NULL);
    pool_stop(pool);
    memory_free(pool->members);
    memory_free(pool);
}

void pool_help_or_wait(struct pool *pool, uint64_t events)
{
    const uint64_t start = timing_start(pool->timing);
    pthread_mutex_lock(&pool->lock);
    if (pool->events == events && !pool->failed && !run_task(pool)) {
        spin(pool, events);
        while (pool->events == events)
            pthread_cond_wait(&pool->event_came, &pool->lock);
    }
    unlock_and_check(pool);
    timing_stop(pool->timing, TIMED_ASIDE, start);
}

void pool_serve(struct pool *pool, pool_duty *duty, void *context)
{
    if (pool == NULL) {
        const bool done = duty(context, 0);
        assert(done);
        (void)done;
        return;
    }
    pthread_mutex_lock(&pool->lock);
    pool->duty = pool->failed ? NULL : duty;
    pool->context = context;
    while (pool->duty != NULL)
        take_part(pool, 0);
    while (pool->on_duty > 0)
        pthread_cond_wait(&pool->event_came, &pool->lock);
    unlock_and_check(pool);
}

void pool_announce(struct pool *pool, bool needs_thread)
{
    if (pool == NULL)
        return;
    pthread_mutex_lock(&pool->lock);
    (needs_thread ? call_thread : count_event)(pool);
    pthread_mutex_unlock(&pool->lock);
}

struct task_queue *queue_create(struct pool *pool, const struct task_kind *kind, size_t depth)
{
    struct task_queue *const queue = memory_allocate(1, sizeof *queue);
    *queue = (struct task_queue){.pool = pool, .kind = kind, .depth = pool != NULL ? depth : 1};
    queue->tasks = memory_zeroed(queue->depth, kind->size);
    queue->done = memory_zeroed(queue->depth, sizeof *queue->done);
    if (pool == NULL)
        return queue;
    pthread_mutex_lock(&pool->lock);
    struct task_queue **link = &pool->queues;
    while (*link != NULL && (*link)->kind->urgency <= kind->urgency)
        link = &(*link)->next;
    queue->next = *link;
    *link = queue;
    pthread_mutex_unlock(&pool->lock);
    return queue;
}

/* Takes the queue off the pool's list, so that no more of its tasks start, and waits for those that
 * are running. */
static void withdraw(struct task_queue *queue)
{
    struct pool *const pool = queue->pool;
    pthread_mutex_lock(&pool->lock);
    struct task_queue **link = &pool->queues;
    while (*link != queue)
        link = &(*link)->next;
    *link = queue->next;
    while (queue->running > 0)
        pthread_cond_wait(&pool->event_came, &pool->lock);
    unlock_and_check(pool);
}

void queue_free(struct task_queue *queue)
{
    if (queue == NULL)
        return;
    if (queue->pool != NULL)
        withdraw(queue);
    for (size_t number = 0; number < queue->depth; number++)
        queue->kind->release(task_numbered(queue, number));
    memory_free(queue->done);
    memory_free(queue->tasks);
    memory_free(queue);
}

void *queue_vacancy(struct task_queue *queue)
{
    return queue->submitted - queue->released < queue->depth
               ? task_numbered(queue, queue->submitted)
               : NULL;
}

static void submit(struct task_queue *queue, bool done)
{
    struct pool *const pool = queue->pool;
    assert(queue_vacancy(queue) != NULL);
    if (pool == NULL) {
        if (!done)
            queue->kind->run(queue->tasks);
        queue->done[0] = true;
        queue->submitted++;
        return;
    }
    pthread_mutex_lock(&pool->lock);
    queue->done[queue->submitted++ % queue->depth] = done;
    pass_done_tasks(queue);
    if (!done)
        call_thread(pool);
    pthread_mutex_unlock(&pool->lock);
}

void queue_submit(struct task_queue *queue)
{
    submit(queue, false);
}

void queue_submit_done(struct task_queue *queue)
{
    submit(queue, true);
}

bool queue_is_empty(const struct task_queue *queue)
{
    return queue->released == queue->submitted;
}

void *queue_oldest(const struct task_queue *queue)
{
    return queue_is_empty(queue) ? NULL : task_numbered(queue, queue->released);
}

void *queue_poll(const struct task_queue *queue)
{
    return queue->done[queue->released % queue->depth] ? queue_oldest(queue) : NULL;
}

void *queue_wait(struct task_queue *queue)
{
    for (;;) {
        const uint64_t events = pool_events(queue->pool);
        if (queue_is_empty(queue) || queue_poll(queue) != NULL)
            return queue_oldest(queue);
        pool_help_or_wait(queue->pool, events);
    }
}

void queue_release(struct task_queue *queue)
{
    assert(queue_poll(queue) != NULL);
    queue->released++;
}
