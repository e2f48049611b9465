/* The jobs of a search. A job is a chunk of a large input or the whole of a small one, and carries
 * its own fault, so that messages come out in input order. */
#include "run/search.h"

#include "base/sizes.h"
#include "run/input.h"
#include "run/pipeline.h"

/* The buffers of a larger chunk are given back, or each slot could end up holding a chromosome. */
#define LARGEST_KEPT_CHUNK (32 * MIB)

struct search {
    struct run run;
    struct walk *walk;
    struct input *shared; /* the input that chunks are being fetched from */
};

struct job {
    struct input *input;
    bool first;      /* of its input */
    bool owns_input; /* no later job has it: this one reads whatever is left, and frees it */
    bool has_chunk;
    bool found; /* the search of the chunk has not failed */
    enum read_result result;
    struct finding finding;
    struct fault fault;
};

static void read_chunk(struct job *job)
{
    job->has_chunk = true;
    job->result = input_read(job->input, &job->finding, &job->fault);
}

static void open_and_read(const struct run *run, struct job *job)
{
    if (input_open(run, job->input))
        read_chunk(job);
}

static void search_chunk(struct finder *finder, struct job *job)
{
    if (!job->has_chunk)
        return;
    finder_begin(finder, &job->finding);
    job->found = finder_next(finder, &job->finding, &job->fault);
}

static size_t bytes_held(const struct job *job)
{
    return job->finding.chunk.raw.capacity + job->finding.chunk.letter_store.capacity;
}

static struct pipeline_fetch fetch_job(void *context, void *memory)
{
    struct search *search = context;
    struct job *job = memory;
    job->first = search->shared == NULL;
    job->input = job->first ? input_next(&search->run, search->walk) : search->shared;
    job->has_chunk = false;
    job->result = READ_LAST;
    if (job->input == NULL)
        return (struct pipeline_fetch){0};
    if (job->first && job->input->sharing == INPUT_SHARED)
        open_and_read(&search->run, job);
    else if (!job->first && !job->input->abandoned)
        read_chunk(job);
    job->owns_input = job->result != READ_MORE;
    search->shared = job->owns_input ? NULL : job->input;
    return (struct pipeline_fetch){true, !job->owns_input || search->run.several_files,
                                   bytes_held(job)};
}

static void work_on_job(void *context, void *finder, void *memory)
{
    const struct search *search = context;
    struct job *job = memory;
    if (job->input->sharing == INPUT_PRIVATE)
        open_and_read(&search->run, job);
    if (!job->input->abandoned)
        search_chunk(finder, job);
}

static enum report_verdict report_batches(struct run *run, struct finder *finder, struct job *job)
{
    struct finding *finding = &job->finding;
    for (; job->found; job->found = finder_next(finder, finding, &job->fault)) {
        const struct hit_batch batch = {&finding->chunk, finding->hits.items, finding->hits.count,
                                        finding->from, finding->to};
        struct fault fault;
        const enum report_verdict verdict = reporter_take(run->reporter, &batch, &fault);
        if (verdict != REPORT_GO_ON || finding->to == finding->chunk.own_to)
            return run_heed(run, verdict, &fault);
    }
    fault_set(&job->fault, "%s: %s", job->input->facts.name, job->fault.message);
    run_print_fault(run, &job->fault);
    return REPORT_INPUT_DONE;
}

/* A fault past the point where the input was left is no fault: with other chunk sizes it would
 * never have been read. */
static enum report_verdict report_chunk(struct run *run, struct finder *finder, struct job *job)
{
    const struct input_facts *facts = &job->input->facts;
    run_print_notes(run, &job->finding.chunk.notes);
    const enum report_verdict verdict = report_batches(run, finder, job);
    console_show_progress(run->console, facts->name, job->finding.chunk.stored_done,
                          facts->stored_size);
    if (verdict != REPORT_GO_ON || job->result == READ_MORE)
        return verdict;
    if (job->result == READ_LAST)
        return REPORT_INPUT_DONE;
    const enum report_verdict last = input_end_report(run, job->input);
    run_print_fault(run, &job->fault);
    return last;
}

static bool ends_run(const struct run *run, enum report_verdict verdict)
{
    return verdict == REPORT_ALL_DONE || run->output_broken;
}

static bool report_job(struct run *run, struct finder *finder, struct job *job)
{
    if (job->input->sharing == INPUT_IN_TURN) {
        open_and_read(run, job);
        search_chunk(finder, job);
    }
    if (job->first)
        input_begin_report(run, job->input);
    while (job->input->begun && !run->output_broken) {
        const enum report_verdict verdict = report_chunk(run, finder, job);
        if (ends_run(run, verdict))
            return false;
        if (verdict == REPORT_INPUT_DONE)
            return !ends_run(run, input_end_report(run, job->input));
        if (!job->owns_input || job->result != READ_MORE)
            break;
        read_chunk(job);
        search_chunk(finder, job);
    }
    return !run->output_broken;
}

static void release_input(struct job *job)
{
    if (job->owns_input)
        input_free(job->input);
    job->owns_input = false;
}

static bool deliver_job(void *context, void *finder, void *memory)
{
    struct search *search = context;
    struct job *job = memory;
    if (!report_job(&search->run, finder, job))
        return false;
    release_input(job);
    if (bytes_held(job) > LARGEST_KEPT_CHUNK)
        finding_free(&job->finding);
    return true;
}

static void free_job(void *memory)
{
    struct job *job = memory;
    release_input(job);
    finding_free(&job->finding);
}

static void *create_worker(void *context)
{
    return finder_create(((const struct search *)context)->run.settings);
}

static void free_worker(void *finder)
{
    finder_free(finder);
}

enum exit_status search_run(const struct settings *settings)
{
    static const struct pipeline_steps steps = {
        sizeof(struct job), create_worker, free_worker, fetch_job,
        work_on_job,        deliver_job,   free_job,
    };
    struct search search = {
        .walk = settings->index_path != NULL
                    ? walk_open(&settings->index_path, 1, false)
                    : walk_open(settings->files, settings->file_count, settings->recursive),
    };
    if (run_begin(&search.run, settings, walk_has_several(search.walk)))
        pipeline_run(&steps, &search, settings->threads);
    const enum exit_status status = run_end(&search.run);
    input_free(search.shared);
    walk_close(search.walk);
    return status;
}
