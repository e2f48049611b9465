/* Seed and extend. The index gives candidate starts, and the engine that a scan would use verifies
 * them. When only the best places count, the search begins with no errors and allows more in
 * rounds, because fewer errors mean longer seeds, which occur less often. */
#include "sam/placer.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "index/seeder.h"

/* Costs, in rough nanoseconds. A read's budget grows with the size of the reference, as the cost of
 * scanning for it would. */
enum {
    START_COST = 200,
    LEAST_BUDGET = 100000,
    MOST_BUDGET = 200000000,
};

struct placer {
    struct seeder seeder;
    bool only_best;
    const struct engine *engine;
    void *state;
    void *scratch;
    struct buffer letters;
    struct buffer ops;
    struct hit_list hits; /* with offsets among all the letters of the index */
    struct hit_list spare;
};

struct placer *placer_create(struct index *index, const struct query *query,
                             const struct simd_kernels *kernels, bool only_best)
{
    struct placer *placer = memory_zeroed(1, sizeof *placer);
    struct fault never; /* neither engine can fail to compile */
    placer->seeder = (struct seeder){.index = index, .query = query};
    placer->only_best = only_best;
    placer->engine = engine_for_errors(query);
    placer->state = placer->engine->compile(query, kernels, &never);
    placer->scratch = placer->engine->create_scratch(placer->state);
    return placer;
}

void placer_free(struct placer *placer)
{
    placer->engine->free_scratch(placer->scratch);
    placer->engine->free_state(placer->state);
    seeder_free(&placer->seeder);
    buffer_free(&placer->letters);
    buffer_free(&placer->ops);
    hit_list_free(&placer->hits);
    hit_list_free(&placer->spare);
    memory_free(placer);
}

/* Adds the needle's hits that start in [from, to). With gaps, a better stretch with the same end
 * may start before `from`, so some earlier letters are extracted too. */
static void extend(struct placer *placer, const struct needle *needle, uint64_t from, uint64_t to)
{
    struct index *const index = placer->seeder.index;
    const size_t gaps = query_most_gaps(placer->seeder.query, needle);
    const uint64_t first = size_sub_or_zero(from, 2 * gaps);
    const uint64_t end = size_min(to - 1 + needle->length + gaps, index->end.letters);
    const size_t before = placer->hits.count;
    index_extract(index, first, end, &placer->letters);
    const struct scan scan = {placer->letters.bytes, placer->letters.length, from - first,
                              .to = size_min(to, end) - first};
    placer->engine->scan_needle(placer->state, placer->scratch,
                                (size_t)(needle - placer->seeder.query->needles), &scan,
                                &placer->hits);
    for (size_t at = before; at < placer->hits.count; at++) {
        placer->hits.items[at].start += first;
        placer->hits.items[at].end += first;
    }
}

/* Adds all the needle's hits that have up to `errors` errors, and perhaps others. Candidate starts
 * that lie close together are verified in one go. Returns false if the budget runs out. */
static bool find_hits(struct placer *placer, const struct needle *needle, uint32_t errors)
{
    struct seeder *const seeder = &placer->seeder;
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
        extend(placer, needle, size_sub_or_zero(starts[first], gaps), starts[last] + gaps + 1);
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

static void append_places(struct placer *placer, uint32_t read, struct buffer *list)
{
    struct index *const index = placer->seeder.index;
    const uint32_t most = placer->only_best ? fewest_errors(&placer->hits) : UINT32_MAX;
    hit_list_sort(&placer->hits, &placer->spare);
    for (size_t at = 0; at < placer->hits.count; at++) {
        const struct hit hit = placer->hits.items[at];
        if (hit.errors > most)
            continue;
        const struct index_record record = index_record_at(index, hit.start);
        index_extract(index, hit.start, hit.end, &placer->letters);
        if (index->pages.failed)
            return;
        place_append(list, placer->seeder.query,
                     &(struct hit){.end = hit.end - hit.start, .id = hit.id, .errors = hit.errors},
                     placer->letters.bytes,
                     (struct place){record.number, hit.start - record.start, .read = read},
                     &placer->ops);
    }
}

bool placer_place(struct placer *placer, const struct needle *needles, size_t count,
                  struct buffer *list)
{
    const struct query *const query = placer->seeder.query;
    const uint32_t most = query_most_errors(query, needles);
    placer->seeder.budget =
        size_min(LEAST_BUDGET + placer->seeder.index->end.letters / 4, MOST_BUDGET);
    for (uint32_t errors = placer->only_best ? 0 : most;;) {
        hit_list_clear(&placer->hits);
        for (size_t at = 0; at < count; at++) {
            if (!find_hits(placer, &needles[at], errors))
                return false;
        }
        /* Stop once the seeds have allowed for as many errors as a hit could have while costing no
         * more than the best one so far. */
        const struct needle rival = {.allowance = fewest_errors(&placer->hits)};
        const size_t needed = size_min(query_most_errors(query, &rival), most);
        if (errors >= needed)
            break;
        errors = (uint32_t)size_min(errors + 1 + errors / 2, needed);
    }
    append_places(placer, needles->pattern, list);
    return true;
}
