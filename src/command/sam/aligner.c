/* Seed and extend. The index gives candidate starts, and the engine that a scan would use verifies
 * them. When only the best alignments count, the search begins with no errors and allows more in
 * rounds, because fewer errors mean longer seeds, which occur less often. Reads are taken in jobs
 * of a few hundred, which run in parallel. */
#include "sam/aligner.h"

#include "base/driver.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/engine.h"
#include "index/seeder.h"
#include "sam/batch.h"

/* Costs, in rough nanoseconds. A read's budget grows with the size of the reference, as the cost of
 * scanning for it would. */
enum {
    START_COST = 200,
    LEAST_BUDGET = 100000,
    MOST_BUDGET = 200000000,
};

struct aligner {
    struct seeder seeder;
    bool only_best;
    struct engine_state *state;
    void *scratch;
    struct buffer letters;
    struct buffer ops;
    struct hit_list hits; /* with offsets among all the letters of the index */
    struct hit_list spare;
};

struct aligner *aligner_create(struct index *index, const struct query *query,
                               const struct simd_kernels *kernels, bool only_best)
{
    struct aligner *aligner = memory_zeroed(1, sizeof *aligner);
    struct fault never; /* neither engine can fail to compile */
    aligner->seeder = (struct seeder){.index = index, .query = query};
    aligner->only_best = only_best;
    aligner->state = engine_compile(engine_for_errors(query), query, kernels, &never);
    aligner->scratch = engine_scratch_create(aligner->state);
    return aligner;
}

void aligner_free(void *worker)
{
    struct aligner *const aligner = worker;
    engine_scratch_free(aligner->state, aligner->scratch);
    engine_free(aligner->state);
    seeder_free(&aligner->seeder);
    buffer_free(&aligner->letters);
    buffer_free(&aligner->ops);
    hit_list_free(&aligner->hits);
    hit_list_free(&aligner->spare);
    memory_free(aligner);
}

/* Adds the needle's hits that start in [from, to). With gaps, a better stretch with the same end
 * may start before `from`, so some earlier letters are extracted too. */
static void extend(struct aligner *aligner, const struct needle *needle, uint64_t from, uint64_t to)
{
    struct index *const index = aligner->seeder.index;
    const size_t gaps = query_most_gaps(aligner->seeder.query, needle);
    const uint64_t first = size_sub_or_zero(from, 2 * gaps);
    const uint64_t end = size_min(to - 1 + needle->length + gaps, index->end.letters);
    const size_t before = aligner->hits.count;
    index_extract(index, first, end, &aligner->letters);
    const struct scan scan = {.text = aligner->letters.bytes,
                              .length = aligner->letters.length,
                              .from = from - first,
                              .to = size_min(to, end) - first};
    aligner->state->engine->scan_needle(aligner->state, aligner->scratch,
                                        (size_t)(needle - aligner->seeder.query->needles), &scan,
                                        &aligner->hits);
    for (size_t at = before; at < aligner->hits.count; at++) {
        aligner->hits.items[at].start += first;
        aligner->hits.items[at].end += first;
    }
}

/* Adds all the needle's hits that have up to `errors` errors, and perhaps others. Candidate starts
 * that lie close together are verified in one go. Returns false if the budget runs out. */
static bool find_hits(struct aligner *aligner, const struct needle *needle, uint32_t errors)
{
    struct seeder *const seeder = &aligner->seeder;
    const size_t gaps = query_most_gaps(seeder->query, needle);
    seeder->count = 0;
    seeder->start_cost =
        START_COST + (gaps > 0 ? needle->length * (4 + gaps / 8) : needle->length / 4);
    if (!seeder_add(seeder, needle, errors))
        return false;
    seeder_sort(seeder);
    const uint64_t *const starts = seeder->starts;
    for (size_t first = 0, last = 0; first < seeder->count; first = ++last) {
        while (last + 1 < seeder->count && starts[last + 1] - starts[last] <= 2 * gaps + 1)
            last++;
        extend(aligner, needle, size_sub_or_zero(starts[first], gaps), starts[last] + gaps + 1);
    }
    return true;
}

static uint32_t fewest_errors(const struct hit_list *hits)
{
    uint32_t fewest = UINT32_MAX;
    for (size_t at = 0; at < hits->count; at++)
        fewest = hits->items[at].errors < fewest ? hits->items[at].errors : fewest;
    return fewest;
}

static void append_alignments(struct aligner *aligner, uint32_t read, struct buffer *list)
{
    struct index *const index = aligner->seeder.index;
    const uint32_t most = aligner->only_best ? fewest_errors(&aligner->hits) : UINT32_MAX;
    hit_list_sort(&aligner->hits, &aligner->spare);
    for (size_t at = 0; at < aligner->hits.count; at++) {
        const struct hit hit = aligner->hits.items[at];
        if (hit.errors > most)
            continue;
        const struct index_record record = index_record_at(index, hit.start);
        index_extract(index, hit.start, hit.end, &aligner->letters);
        if (index->pages.failed)
            return;
        alignment_append(
            list, aligner->seeder.query,
            &(struct hit){.end = hit.end - hit.start, .id = hit.id, .errors = hit.errors},
            aligner->letters.bytes,
            (struct read_alignment){
                .record = record.number, .start = hit.start - record.start, .read = read},
            &aligner->ops);
    }
}

bool aligner_align(struct aligner *aligner, const struct needle *needles, size_t count,
                   struct buffer *list)
{
    const struct query *const query = aligner->seeder.query;
    const uint32_t most = query_most_errors(query, needles);
    aligner->seeder.budget =
        size_min(LEAST_BUDGET + aligner->seeder.index->end.letters / 4, MOST_BUDGET);
    for (uint32_t errors = aligner->only_best ? 0 : most;;) {
        hit_list_clear(&aligner->hits);
        for (size_t at = 0; at < count; at++) {
            if (!find_hits(aligner, &needles[at], errors))
                return false;
        }
        /* Stop once the seeds have allowed for as many errors as a hit could have while costing no
         * more than the best one so far. */
        const struct needle rival = {.allowance = fewest_errors(&aligner->hits)};
        const size_t needed = size_min(query_most_errors(query, &rival), most);
        if (errors >= needed)
            break;
        errors = (uint32_t)size_min(errors + 1 + errors / 2, needed);
    }
    append_alignments(aligner, needles->pattern, list);
    return true;
}

/* Once a job's alignments take this much memory, its remaining reads are left for the scan. */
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
    struct buffer alignments;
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
    return (struct cut){.result = CUT_JOB, .more = job->to < query->needle_count};
}

static void work(void *context, void *aligner, void *memory)
{
    const struct batch *const batch = ((const struct look_up *)context)->batch;
    struct job *const job = memory;
    const size_t most_bytes = source_bound(&batch->settings->source, MOST_JOB_BYTES);
    job->alignments.length = 0;
    for (size_t at = job->from, end = 0; at < job->to && job->alignments.length < most_bytes;
         at = end) {
        const struct needle *const needles = &batch->query->needles[at];
        end = read_end(batch->query, at);
        batch->unaligned[needles->pattern] =
            !aligner_align(aligner, needles, end - at, &job->alignments);
    }
}

static bool commit(void *context, void *aligner, void *memory)
{
    (void)aligner;
    const struct batch *const batch = ((const struct look_up *)context)->batch;
    store_add_list(batch->store, buffer_span(&((const struct job *)memory)->alignments), 0);
    return !batch->index->pages.failed;
}

static void release(void *context, void *job)
{
    (void)context;
    buffer_free(&((struct job *)job)->alignments);
}

static void *create_worker(void *context)
{
    const struct batch *const batch = ((const struct look_up *)context)->batch;
    return aligner_create(batch->index, batch->query, batch->settings->source.kernels,
                          batch->settings->search.best == BEST_PATTERN);
}

bool batch_look_up(struct batch *batch)
{
    static const struct job_kind kind = {.size = sizeof(struct job),
                                         .create_worker = create_worker,
                                         .free_worker = aligner_free,
                                         .cut = cut,
                                         .work = work,
                                         .commit = commit,
                                         .release = release};
    struct look_up look_up = {.batch = batch};
    if (batch->settings->explain && batch->first)
        console_print_lines(batch->console,
                            span_of_string("plan: seeds in the index, read by read; then a scan of "
                                           "its letters for any read where they do not pay\n"));
    driver_run(batch->settings->source.pool, &kind, &look_up);
    return index_sound(batch->index, &batch->fault);
}
