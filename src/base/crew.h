/* Threads that work through a ring of tasks for one owner, who gets them back in order. Tasks
 * start in order too, so with one thread each may depend on the one before. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct crew;

struct crew_plan {
    unsigned threads; /* with 0, a task runs as it is submitted */
    size_t task_size; /* tasks start zeroed and are reused */
    void (*run)(void *task);
    void (*free_task)(void *task); /* what it holds, not the task itself */
};

struct crew *crew_create(struct crew_plan plan);

/* The task to fill in next, or NULL if all are in use. */
void *crew_vacancy(struct crew *crew);
void crew_submit(struct crew *crew);

/* Waits for the oldest task, and keeps it until it is released. NULL if none is submitted. */
void *crew_oldest(struct crew *crew);
void crew_release(struct crew *crew);

bool crew_is_idle(const struct crew *crew);

/* Waits for the tasks that have started, and drops the others. */
void crew_free(struct crew *crew);
