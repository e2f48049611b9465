/* An ordered pipeline over a pool of threads. Each job is fetched (one at a time, which fixes the
 * order), worked on (side by side) and delivered (one at a time, in order), usually all on one
 * thread, so that its data stays in that core's cache. Threads start only as work turns up. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct pipeline_fetch {
    bool fetched;
    bool more;   /* another job is likely, and so is worth a thread */
    size_t size; /* bytes held; fetching waits while the jobs in flight hold a great deal */
};

struct pipeline_steps {
    size_t job_size; /* jobs start zeroed and are reused */
    void *(*create_worker)(void *context);
    void (*free_worker)(void *worker);
    struct pipeline_fetch (*fetch)(void *context, void *job);
    void (*work)(void *context, void *worker, void *job);
    /* Returns false to end the run; jobs in flight then go undelivered. */
    bool (*deliver)(void *context, void *worker, void *job);
    void (*free_job)(void *job); /* what it holds, not the job itself */
};

/* Returns once every thread has ended. The calling thread is one of them. */
void pipeline_run(const struct pipeline_steps *steps, void *context, unsigned threads);
