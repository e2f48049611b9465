/* Runs a search as jobs on the driver. A job is cut (one at a time), worked on (searched and
 * drafted, side by side) and committed (handed to the client, in input order). A large input is
 * read while cutting, and each chunk is one job, or several if it is long. A small input among
 * several is a single job, opened and read by its worker, so many files are read at once.
 *
 * For example, take small.fa and then big.fa, whose only chunk is a whole record of 600 KiB, while
 * `job_letters` stays at 256 KiB:
 *
 *     job  searches             starts_input  owns_input  owns the chunk
 *     1    all of small.fa      yes           yes         yes
 *     2    big.fa    0-256 KiB  yes           no          no
 *     3    big.fa  256-512 KiB  no            no          no
 *     4    big.fa  512-600 KiB  no            yes         yes
 *
 * A worker finds only the first range of its job's hits, which bounds memory. If there are more
 * ranges, or more chunks of a small input, the commit searches them itself.
 *
 * Invariants:
 * - A chunk or an input belongs to the last job that uses it. Jobs are committed in order, so no
 *   earlier job can still need it when that job reuses or frees it.
 * - A fault travels with its job and is reported at commit, after the results before it.
 * - Once an input is `abandoned`, its remaining jobs are still committed, but report nothing. */
#include "search/pass.h"

#include "base/driver.h"
#include "base/memory.h"

/* A job keeps its chunk's buffers for reuse up to this size. Larger ones are freed, or every job
 * could end up holding the memory of a chromosome. */
#define LARGEST_KEPT_CHUNK (32 * MIB)
/* The memory that the finder may use for the hits of one range. */
#define MOST_HIT_BYTES (3 * MIB)
/* Where hits are dense, jobs shrink until their hits or their draft come to about this. */
#define USUAL_RESULT_BYTES (512 * KIB)

enum {
    FEWEST_JOB_LETTERS = 256,
    /* Each job also scans a margin around its letters, so it is made several times that size. */
    MARGINS_PER_JOB = 8,
};

/* A chunk as it was read. */
struct reading {
    struct chunk chunk;
    enum read_result result;
    struct fault fault;
    bool laid_out;
    bool circular;
};

struct job {
    struct input *input;
    bool starts_input;
    bool owns_input; /* the input's last job, which reads whatever is left and frees the input */
    struct reading *reading; /* the chunk to search, perhaps another job's; or NULL */
    struct reading *store;   /* the chunk that this job owns, and reuses for its next read */

    struct finding finding;
    bool found; /* the search has not failed */
    struct fault fault;
    void *draft;
    bool drafted;
};

struct worker {
    const struct pass_client *client;
    struct finder *finder;
    void *drafter;
};

struct pass {
    struct pass_request request;
    size_t input_count;
    struct input *input; /* the input that jobs are being cut from */
    bool opened;
    bool started;
    struct reading *split; /* a chunk that is being handed out in parts */
    size_t split_at;
    struct task_queue *discards; /* tasks that free large chunks; only commits use it */
};

static size_t usual_job_letters(const struct input_request *inputs, const struct input *input)
{
    return size_max(input->shape.size, inputs->source.piece_size != 0
                                           ? 0
                                           : MARGINS_PER_JOB * finder_margin(&input->goal));
}

/* Opens and admits the input, and returns whether there is anything to read. */
static bool open_input(const struct pass_request *request, struct input *input)
{
    const struct pass_client *const client = request->client;
    for (size_t mate = 0; mate < 2 && client->may_read != NULL && input->paths[mate] != NULL;
         mate++)
        input->failed =
            input->failed || !client->may_read(request->context, input->paths[mate], &input->fault);
    input->failed = input->failed || !input->kind->open(&request->inputs, input);
    if (input->failed || !client->admit(request->context, input))
        return false;
    input_plan_chunks(&request->inputs, input);
    input->job_letters = usual_job_letters(&request->inputs, input);
    return true;
}

static void free_reading(struct reading *reading)
{
    if (reading != NULL)
        chunk_free(&reading->chunk);
    memory_free(reading);
}

static size_t bytes_held(const struct reading *reading)
{
    return reading != NULL ? reading->chunk.raw.capacity + reading->chunk.letter_store.capacity : 0;
}

/* Reads the next chunk into the job's store. Returns false if no chunk is ready yet. */
static bool read_chunk(struct job *job)
{
    if (job->store == NULL)
        job->store = memory_zeroed(1, sizeof *job->store);
    job->reading = job->store;
    job->reading->laid_out = false;
    job->reading->result =
        job->input->kind->read(job->input, &job->reading->chunk, &job->reading->fault);
    return job->reading->result != READ_LATER;
}

static void lay_out(const struct input_request *inputs, struct job *job)
{
    job->reading->circular = input_lay_out(inputs->options, job->input, &job->reading->chunk);
    job->reading->laid_out = true;
}

/* Sets the job to find the hits that start in [from, to) of its chunk. */
static void aim(struct job *job, size_t from, size_t to)
{
    finding_begin(&job->finding, &job->input->goal, &job->reading->chunk, job->reading->circular,
                  from, to);
}

/* Whether to split the chunk among several jobs, which is done from about one and a half times
 * `job_letters`. A chunk of one record that cannot be cut for a regex would stay one job anyway. It
 * is not split, so that its worker lays it out and cutting is not held up. */
static bool is_worth_splitting(const struct input_request *inputs, const struct job *job)
{
    const struct chunk *const chunk = &job->reading->chunk;
    const struct finder_goal *const goal = &job->input->goal;
    const bool uncut = finder_is_chained(goal) && chunk->record_count == 1 &&
                       (finder_cutter(goal) == NULL || goal->circles == CIRCLES_ALL);
    return inputs->source.pool != NULL && goal->matcher != NULL && !inputs->options->by_name &&
           !uncut && (chunk->own_to - chunk->own_from) / 3 > job->input->job_letters / 2;
}

/* Gives the job the next part of the chunk that is being split. The job with the last part takes
 * ownership of the chunk. */
static void cut_part(struct pass *pass, struct job *job)
{
    const struct input *const input = job->input;
    const struct chunk *const chunk = &pass->split->chunk;
    const size_t from = pass->split_at;
    pass->split_at = input->abandoned
                         ? chunk->own_to
                         : finder_next_stop(&input->goal, chunk, from + input->job_letters);
    job->reading = pass->split;
    aim(job, from, pass->split_at);
    if (pass->split_at == chunk->own_to) {
        free_reading(job->store);
        job->store = pass->split;
        pass->split = NULL;
    }
}

/* Cuts a job from an input that all threads share, opening the input if need be. Returns false if
 * the driver must try again later. */
static bool cut_shared(struct pass *pass, struct job *job, bool alone)
{
    const struct input_request *const inputs = &pass->request.inputs;
    if (!pass->opened) {
        if (job->input->sharing == INPUT_IN_TURN && !alone)
            return false;
        pass->opened = true;
        if (!open_input(&pass->request, job->input))
            return true;
    }
    if (pass->split == NULL && !job->input->abandoned) {
        if (!read_chunk(job))
            return false;
        if (is_worth_splitting(inputs, job)) {
            lay_out(inputs, job);
            pass->split = job->store;
            pass->split_at = pass->split->chunk.own_from;
            job->store = NULL;
        }
    }
    if (pass->split != NULL)
        cut_part(pass, job);
    return true;
}

static bool take_next_input(struct pass *pass)
{
    pass->input = input_next(&pass->request.inputs, pass->request.walk);
    pass->opened = pass->started = false;
    if (pass->input != NULL && pass->request.copies != NULL)
        pass->input->copy = source_copy_numbered(pass->request.copies, pass->input_count++);
    return pass->input != NULL;
}

static struct cut cut_job(void *context, void *memory, bool alone)
{
    struct pass *const pass = context;
    struct job *const job = memory;
    if (pass->input == NULL && !take_next_input(pass))
        return (struct cut){.result = CUT_END};
    job->input = pass->input;
    job->reading = NULL;
    if (job->input->sharing != INPUT_PRIVATE && !cut_shared(pass, job, alone))
        return (struct cut){.result = CUT_LATER};
    job->starts_input = !pass->started;
    job->owns_input =
        job->reading == NULL || (pass->split == NULL && job->reading->result != READ_MORE);
    pass->started = true;
    if (job->owns_input)
        pass->input = NULL;
    return (struct cut){CUT_JOB, !job->owns_input || walk_has_several(pass->request.walk),
                        bytes_held(job->store)};
}

static void search(const struct input_request *inputs, struct worker *worker, struct job *job)
{
    if (!job->reading->laid_out) {
        lay_out(inputs, job);
        aim(job, job->reading->chunk.own_from, job->reading->chunk.own_to);
    }
    job->found = finder_next(worker->finder, &job->finding, &job->fault);
}

/* Sizes later jobs by how dense this job's results were. Whatever does not fit in one range and its
 * draft has to be done at commit, on one thread, so jobs shrink where hits are dense. */
static void steer_jobs(const struct input_request *inputs, struct job *job, size_t draft_size)
{
    const struct hit_range *const range = &job->finding.range;
    const size_t size = size_max(draft_size, range->count * sizeof *range->hits);
    const size_t usual = usual_job_letters(inputs, job->input);
    const double fitting = (double)(range->to - range->from) *
                           (double)source_bound(&inputs->source, USUAL_RESULT_BYTES) /
                           (double)size_max(size, 1);
    const size_t letters =
        fitting >= (double)usual
            ? usual
            : size_max((size_t)fitting,
                       size_min(FEWEST_JOB_LETTERS, source_bound(&inputs->source, SIZE_MAX) / 4));
    if (range->to > range->from && letters != job->input->job_letters)
        job->input->job_letters = letters;
}

static void work_on_job(void *context, void *memory_of_worker, void *memory)
{
    const struct pass_request *const request = &((const struct pass *)context)->request;
    const struct pass_client *const client = request->client;
    struct worker *const worker = memory_of_worker;
    struct job *const job = memory;
    job->drafted = false;
    if (job->input->sharing == INPUT_PRIVATE && open_input(request, job->input))
        read_chunk(job);
    if (job->reading == NULL || job->input->abandoned)
        return;
    search(&request->inputs, worker, job);
    if (!job->found || request->inputs.source.pool == NULL)
        return;
    job->drafted = client->draft != NULL;
    if (job->drafted && worker->drafter == NULL)
        worker->drafter = client->create_drafter(request->context);
    if (job->drafted && job->draft == NULL)
        job->draft = memory_zeroed(1, client->draft_size);
    steer_jobs(&request->inputs, job,
               job->drafted
                   ? client->draft(worker->drafter, job->input, &job->finding.range, job->draft)
                   : 0);
}

static bool ends_pass(enum verdict verdict)
{
    return verdict == VERDICT_ALL_DONE || verdict == VERDICT_FAILED;
}

static enum verdict end_input(const struct pass_request *request, struct input *input)
{
    input->begun = false;
    input->abandoned = true;
    return request->client->end(request->context, input);
}

/* Hands the job's ranges to the client. The worker found the first; any others are found here, and
 * have no draft. A failed search is reported and ends the input. */
static enum verdict commit_ranges(const struct pass_request *request, struct worker *worker,
                                  struct job *job)
{
    struct finding *const finding = &job->finding;
    for (; job->found; job->found = finder_next(worker->finder, finding, &job->fault)) {
        const enum verdict verdict = request->client->take(
            request->context, job->input, &finding->range, job->drafted ? job->draft : NULL);
        job->drafted = false;
        if (verdict != VERDICT_GO_ON || finding->range.to == finding->end)
            return verdict;
    }
    fault_set(&job->fault, "%s: %s", job->input->facts.name, job->fault.message);
    const enum verdict verdict = request->client->fail(request->context, &job->fault);
    return ends_pass(verdict) ? verdict : VERDICT_INPUT_DONE;
}

/* Commits the job's part of its chunk, and ends the input after its last chunk. If the client is
 * done with the input first, as under -m, a read fault after that point is not reported: with
 * another chunk size those bytes would never have been read. */
static enum verdict commit_part(const struct pass_request *request, struct worker *worker,
                                struct job *job)
{
    struct reading *const reading = job->reading;
    enum verdict verdict = VERDICT_GO_ON;
    if (job->finding.range.from == reading->chunk.own_from)
        verdict = request->client->begin_chunk(request->context, job->input, &reading->chunk);
    if (verdict == VERDICT_GO_ON)
        verdict = commit_ranges(request, worker, job);
    if (verdict == VERDICT_INPUT_DONE)
        return end_input(request, job->input);
    if (verdict != VERDICT_GO_ON || reading != job->store || reading->result == READ_MORE)
        return verdict;
    verdict = end_input(request, job->input);
    if (reading->result == READ_LAST)
        return verdict;
    const enum verdict after_fault = request->client->fail(request->context, &reading->fault);
    return ends_pass(after_fault) ? after_fault : verdict;
}

static void release_input(struct job *job)
{
    if (job->owns_input)
        input_free(job->input);
    job->owns_input = false;
}

static void free_chunk(void *chunk)
{
    chunk_free(chunk);
}

/* Freeing a chromosome's memory takes milliseconds, which would hold up later commits. So a task
 * frees it, unless the previous such task is still busy. */
static void discard(struct task_queue *discards, struct chunk *chunk)
{
    while (queue_poll(discards) != NULL)
        queue_release(discards);
    struct chunk *const task = queue_vacancy(discards);
    if (task == NULL) {
        chunk_free(chunk);
        return;
    }
    chunk_swap(task, chunk);
    queue_submit(discards);
}

static bool commit_job(void *context, void *worker, void *memory)
{
    const struct pass *const pass = context;
    const struct pass_request *const request = &pass->request;
    struct job *const job = memory;
    struct input *const input = job->input;
    enum verdict verdict = VERDICT_GO_ON;
    if (job->starts_input) {
        verdict = request->client->begin(request->context, input);
        input->begun = verdict == VERDICT_GO_ON;
    }
    while (input->begun) {
        verdict = commit_part(request, worker, job);
        if (ends_pass(verdict) || !input->begun || !job->owns_input)
            break;
        read_chunk(job);
        search(&request->inputs, worker, job);
    }
    if (ends_pass(verdict) || !input->begun)
        input->abandoned = true;
    if (ends_pass(verdict))
        return false;
    release_input(job);
    if (bytes_held(job->store) > LARGEST_KEPT_CHUNK)
        discard(pass->discards, &job->store->chunk);
    return true;
}

static void release_job(void *context, void *memory)
{
    struct job *const job = memory;
    release_input(job);
    free_reading(job->store);
    finding_free(&job->finding);
    if (job->draft != NULL)
        ((const struct pass *)context)->request.client->release_draft(job->draft);
    memory_free(job->draft);
}

static void *create_worker(void *context)
{
    const struct pass_request *const request = &((const struct pass *)context)->request;
    struct worker *const worker = memory_allocate(1, sizeof *worker);
    *worker =
        (struct worker){request->client,
                        finder_create(source_bound(&request->inputs.source, MOST_HIT_BYTES)), NULL};
    return worker;
}

static void free_worker(void *memory)
{
    struct worker *const worker = memory;
    if (worker->drafter != NULL)
        worker->client->free_drafter(worker->drafter);
    finder_free(worker->finder);
    memory_free(worker);
}

void pass_run(const struct pass_request *request)
{
    static const struct job_kind kind = {
        sizeof(struct job), create_worker, free_worker, cut_job,
        work_on_job,        commit_job,    release_job,
    };
    static const struct task_kind discarding = {URGENCY_COPY, false, sizeof(struct chunk),
                                                free_chunk, free_chunk};
    struct pool *const pool = request->inputs.source.pool;
    struct pass pass = {.request = *request, .discards = queue_create(pool, &discarding, 1)};
    driver_run(pool, &kind, &pass);
    queue_free(pass.discards);
    free_reading(pass.split);
    input_free(pass.input);
}
