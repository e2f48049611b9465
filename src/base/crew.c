#include "base/crew.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/thread.h"

/* Tasks are numbered: released <= started <= submitted. */
struct crew {
    struct crew_plan plan;
    size_t depth;
    char *tasks;
    pthread_t *threads;
    unsigned thread_count;
    size_t released;

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t task_submitted;
    pthread_cond_t task_done;
    size_t started;
    size_t submitted;
    bool *done;
    bool stopping;
};

struct crew *crew_create(struct crew_plan plan)
{
    struct crew *crew = memory_allocate(1, sizeof *crew);
    const size_t depth = plan.threads > 0 ? 2 * (size_t)plan.threads + 2 : 1;
    *crew = (struct crew){
        .plan = plan,
        .depth = depth,
        .tasks = memory_zeroed(depth, plan.task_size),
        .threads = memory_allocate(plan.threads, sizeof(pthread_t)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .task_submitted = PTHREAD_COND_INITIALIZER,
        .task_done = PTHREAD_COND_INITIALIZER,
        .done = memory_zeroed(depth, sizeof(bool)),
    };
    return crew;
}

static void *task_numbered(const struct crew *crew, size_t number)
{
    return crew->tasks + number % crew->depth * crew->plan.task_size;
}

/* Is called, and returns, with the lock held. */
static void run_next(struct crew *crew)
{
    const size_t number = crew->started++;
    pthread_mutex_unlock(&crew->lock);
    crew->plan.run(task_numbered(crew, number));
    pthread_mutex_lock(&crew->lock);
    crew->done[number % crew->depth] = true;
    pthread_cond_signal(&crew->task_done);
}

static void *work(void *memory)
{
    struct crew *crew = memory;
    pthread_mutex_lock(&crew->lock);
    while (!crew->stopping) {
        if (crew->started < crew->submitted)
            run_next(crew);
        else
            pthread_cond_wait(&crew->task_submitted, &crew->lock);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

void *crew_vacancy(struct crew *crew)
{
    return crew->submitted - crew->released < crew->depth ? task_numbered(crew, crew->submitted)
                                                          : NULL;
}

void crew_submit(struct crew *crew)
{
    if (crew->thread_count < crew->plan.threads &&
        thread_start(&crew->threads[crew->thread_count], work, crew))
        crew->thread_count++;
    pthread_mutex_lock(&crew->lock);
    crew->done[crew->submitted++ % crew->depth] = false;
    if (crew->thread_count == 0)
        run_next(crew);
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_signal(&crew->task_submitted);
}

void *crew_oldest(struct crew *crew)
{
    if (crew_is_idle(crew))
        return NULL;
    pthread_mutex_lock(&crew->lock);
    while (!crew->done[crew->released % crew->depth])
        pthread_cond_wait(&crew->task_done, &crew->lock);
    pthread_mutex_unlock(&crew->lock);
    return task_numbered(crew, crew->released);
}

void crew_release(struct crew *crew)
{
    crew->released++;
}

bool crew_is_idle(const struct crew *crew)
{
    return crew->released == crew->submitted;
}

void crew_free(struct crew *crew)
{
    if (crew == NULL)
        return;
    pthread_mutex_lock(&crew->lock);
    crew->stopping = true;
    pthread_cond_broadcast(&crew->task_submitted);
    pthread_mutex_unlock(&crew->lock);
    for (unsigned thread = 0; thread < crew->thread_count; thread++)
        pthread_join(crew->threads[thread], NULL);
    for (size_t number = 0; number < crew->depth; number++)
        crew->plan.free_task(task_numbered(crew, number));
    free(crew->done);
    free(crew->threads);
    free(crew->tasks);
    free(crew);
}
