/* Maps reads by the same plan and pipeline as any search. */
#include <stdlib.h>

#include "mapping/batch.h"
#include "match/finder.h"
#include "run/input_size.h"
#include "run/pipeline.h"

struct pass {
    const struct batch *batch;
    struct prepared prepared;
    struct chunk_shape shape;
    enum read_result result; /* for the fetching stage */
    struct buffer place;
    struct buffer steps;
    struct fault *fault;
    bool failed;
};

struct job {
    struct finding finding;
    bool sound;
    struct fault fault;
};

static struct pipeline_fetch fetch(void *context, void *memory)
{
    struct pass *const pass = context;
    struct job *const job = memory;
    if (pass->result != READ_MORE)
        return (struct pipeline_fetch){0};
    job->finding.prepared = &pass->prepared;
    pass->result =
        reference_next(pass->batch->reference, &pass->shape, &job->finding.chunk, &job->fault);
    job->sound = pass->result != READ_FAULT;
    return (struct pipeline_fetch){true, pass->result == READ_MORE,
                                   job->finding.chunk.letters.length};
}

static void work(void *context, void *finder, void *memory)
{
    (void)context;
    struct job *const job = memory;
    if (!job->sound)
        return;
    finder_begin(finder, &job->finding);
    job->sound = finder_next(finder, &job->finding, &job->fault);
}

static void add_places(struct pass *pass, const struct finding *finding)
{
    const struct query *const query = pass->batch->query;
    const struct chunk *const chunk = &finding->chunk;
    size_t record = 0;
    for (size_t at = 0; at < finding->hits.count; at++) {
        const struct hit *const hit = &finding->hits.items[at];
        const uint32_t read = query->needles[hit->needle].pattern;
        if (!places_wanted(pass->batch->places, read, hit->errors))
            continue;
        while (record + 1 < chunk->record_count && chunk->records[record + 1].start <= hit->start)
            record++;
        const struct place where = {
            .record = chunk->first_number + record,
            .start =
                (record == 0 ? chunk->first_offset : 0) + hit->start - chunk->records[record].start,
            .read = read,
        };
        pass->place.length = 0;
        place_append(&pass->place, query, hit, chunk->letters.bytes, where, &pass->steps);
        places_add(pass->batch->places, (const void *)pass->place.bytes);
    }
}

static bool deliver(void *context, void *finder, void *memory)
{
    struct pass *const pass = context;
    struct job *const job = memory;
    for (; job->sound; job->sound = finder_next(finder, &job->finding, &job->fault)) {
        add_places(pass, &job->finding);
        if (job->finding.to == job->finding.chunk.own_to)
            return true;
    }
    *pass->fault = job->fault;
    pass->failed = true;
    return false;
}

static void free_job(void *job)
{
    finding_free(&((struct job *)job)->finding);
}

static void *create_worker(void *context)
{
    return finder_create(((const struct pass *)context)->batch->settings);
}

static void free_worker(void *finder)
{
    finder_free(finder);
}

static bool plan_pass(struct pass *pass, struct query *query)
{
    const struct settings *const settings = pass->batch->settings;
    const struct plan_request request = {query, settings->engine, settings->kernels,
                                         input_size_expected(settings)};
    struct plan *const plan = plan_create(&request, pass->fault);
    if (plan == NULL)
        return false;
    if (settings->explain && pass->batch->first) {
        plan_explain(plan, &pass->steps);
        console_print_lines(pass->batch->console, buffer_span(&pass->steps));
    }
    pass->prepared.query = query;
    pass->prepared.plan = plan;
    pass->shape.margin = query->longest_hit;
    pass->shape.size =
        settings->chunk_size != 0 ? settings->chunk_size : plan_preferred_letters(plan);
    return true;
}

bool batch_scan(const struct batch *batch, struct fault *fault)
{
    static const struct pipeline_steps steps = {
        sizeof(struct job), create_worker, free_worker, fetch, work, deliver, free_job,
    };
    struct query left = *batch->query;
    struct needle *const needles = memory_allocate(left.needle_count, sizeof *needles);
    struct pass pass = {.batch = batch, .prepared.alphabet = ALPHABET_DNA, .fault = fault};
    left.needles = needles;
    left.needle_count = 0;
    for (size_t at = 0; at < batch->query->needle_count; at++) {
        if (batch->unplaced[batch->query->needles[at].pattern])
            needles[left.needle_count++] = batch->query->needles[at];
    }
    if (left.needle_count > 0 || !reference_records(batch->reference)->known) {
        reference_rewind(batch->reference, !batch->last);
        pass.failed = !plan_pass(&pass, &left);
        if (!pass.failed)
            pipeline_run(&steps, &pass, batch->settings->threads);
    }
    plan_free(pass.prepared.plan);
    buffer_free(&pass.place);
    buffer_free(&pass.steps);
    free(needles);
    return !pass.failed;
}
