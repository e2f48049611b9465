/* Maps reads through the index, in jobs of a few hundred reads that run in parallel. */
#include "base/driver.h"
#include "base/sizes.h"
#include "sam/batch.h"
#include "sam/placer.h"

/* Once a job's places take this much memory, its remaining reads are left for the scan. */
#define MOST_JOB_BYTES (4 * MIB)

enum {
    NEEDLES_PER_JOB = 512,
};

struct look_up {
    const struct batch *batch;
    size_t next; /* the first needle that no job has taken */
};

struct job {
    size_t from;
    size_t to;
    struct buffer places;
};

/* The index just past the needles of the read that needle `at` belongs to. A read has one needle,
 * or two adjacent ones. */
static size_t read_end(const struct query *query, size_t at)
{
    const bool two = at + 1 < query->needle_count &&
                     query->needles[at + 1].pattern == query->needles[at].pattern;
    return at + 1 + two;
}

static struct cut cut(void *context, void *memory, bool alone)
{
    (void)alone;
    struct look_up *const look_up = context;
    const struct query *const query = look_up->batch->query;
    struct job *const job = memory;
    if (look_up->next == query->needle_count)
        return (struct cut){.result = CUT_END};
    job->from = look_up->next;
    job->to = read_end(query, size_min(job->from + NEEDLES_PER_JOB, query->needle_count) - 1);
    look_up->next = job->to;
    return (struct cut){CUT_JOB, job->to < query->needle_count, 0};
}

static void work(void *context, void *placer, void *memory)
{
    const struct batch *const batch = ((const struct look_up *)context)->batch;
    struct job *const job = memory;
    const size_t most_bytes = source_bound(&batch->settings->source, MOST_JOB_BYTES);
    job->places.length = 0;
    for (size_t at = job->from, end = 0; at < job->to && job->places.length < most_bytes;
         at = end) {
        const struct needle *const needles = &batch->query->needles[at];
        end = read_end(batch->query, at);
        batch->unplaced[needles->pattern] = !placer_place(placer, needles, end - at, &job->places);
    }
}

static bool commit(void *context, void *placer, void *memory)
{
    (void)placer;
    const struct batch *const batch = ((const struct look_up *)context)->batch;
    places_add_list(batch->places, buffer_span(&((const struct job *)memory)->places), 0);
    return !batch->reference->index->pages.failed;
}

static void release(void *context, void *job)
{
    (void)context;
    buffer_free(&((struct job *)job)->places);
}

static void *create_worker(void *context)
{
    const struct batch *const batch = ((const struct look_up *)context)->batch;
    return placer_create(batch->reference->index, batch->query, batch->settings->source.kernels,
                         batch->settings->search.best == BEST_PATTERN);
}

static void free_worker(void *placer)
{
    placer_free(placer);
}

bool batch_look_up(const struct batch *batch, struct fault *fault)
{
    static const struct job_kind kind = {
        sizeof(struct job), create_worker, free_worker, cut, work, commit, release};
    struct look_up look_up = {.batch = batch};
    if (batch->settings->explain && batch->first)
        console_print_lines(batch->console,
                            span_of_string("plan: seeds in the index, read by read; then a scan of "
                                           "its letters for any read where they do not pay\n"));
    driver_run(batch->settings->source.pool, &kind, &look_up);
    return index_sound(batch->reference->index, fault);
}
