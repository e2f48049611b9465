/* The loop that all ordered work goes through. A job is cut (one at a time, which fixes the order),
 * worked on (side by side) and committed (one at a time, in order). No thread waits for its turn:
 * it commits if it can, else cuts a job and works on it, and else runs one of the pool's tasks. */
#pragma once

#include "base/pool.h"

enum cut_result {
    CUT_JOB,
    CUT_LATER, /* no job yet; try again once a task is done or a job is committed */
    CUT_END,
};

struct cut {
    enum cut_result result;
    bool more;   /* another job is likely to follow, so it is worth waking a thread */
    size_t size; /* bytes that the job holds, which count toward the driver's memory limit */
};

/* The callbacks for one kind of job. A worker is the private state of one thread; create_worker and
 * free_worker may be NULL if no such state is needed. */
struct job_kind {
    size_t size; /* of a job's struct; jobs start zeroed and are reused */
    void *(*create_worker)(void *context);
    void (*free_worker)(void *worker);
    /* `alone` says that all earlier jobs are committed. */
    struct cut (*cut)(void *context, void *job, bool alone);
    void (*work)(void *context, void *worker, void *job);
    /* Returns false to stop; the jobs under way then go uncommitted. */
    bool (*commit)(void *context, void *worker, void *job);
    void (*release)(void *context, void *job); /* frees what the job holds, not the job itself */
};

/* Runs jobs until `cut` gives CUT_END and all are committed, or until `commit` returns false. The
 * calling thread takes part. When this returns, no thread is inside a callback any more. */
void driver_run(struct pool *pool, const struct job_kind *kind, void *context);
