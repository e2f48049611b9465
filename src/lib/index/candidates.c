#include "index/candidates.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "index/seeder.h"

/* Costs are rough nanoseconds. START_COST is high because checking one start reads several pages
 * for the first time and makes a chunk. */
enum {
    START_COST = 8000,
    LEAST_BUDGET = 1000000,
    NEEDLES_PER_SCAN_COST = 16, /* a scan takes about 0.5 ns a letter for this many needles */
    MOST_SCAN_COSTS = 8,
};

/* Appends a stretch, or merges it with the last one if it starts within that or at its end. */
static void add_stretch(struct candidate_ranges *candidates, uint64_t from, uint64_t to)
{
    struct stretch *const last =
        candidates->count > 0 ? &candidates->stretches[candidates->count - 1] : NULL;
    if (last != NULL && last->from <= from && from <= last->to) {
        last->to = size_max(last->to, to);
    } else if (from < to) {
        candidates->stretches = memory_grow(candidates->stretches, &candidates->capacity,
                                            candidates->count + 1, sizeof *candidates->stretches);
        candidates->stretches[candidates->count++] = (struct stretch){from, to};
    }
}

/* Adds the starts that seeds point to, widened by the most gaps that a hit can have. Returns false,
 * and adds nothing, for a regex or if seeding would cost more than about one scan. */
static bool add_seeds(struct candidate_ranges *candidates, struct index *index,
                      const struct query *query)
{
    const uint64_t letters = index->end.letters;
    const size_t scan_costs =
        size_min(1 + query->needle_count / NEEDLES_PER_SCAN_COST, MOST_SCAN_COSTS);
    struct seeder seeder = {index, query, LEAST_BUDGET + letters / 2 * scan_costs,
                            .start_cost = START_COST};
    size_t gaps = 0;
    bool seeded = !query->has_regex;
    for (size_t at = 0; seeded && at < query->needle_count; at++) {
        const struct needle *const needle = &query->needles[at];
        gaps = size_max(gaps, query_most_gaps(query, needle));
        seeded = seeder_add(&seeder, needle, query_most_errors(query, needle));
    }
    seeder_sort(&seeder);
    for (size_t at = 0; seeded && at < seeder.count; at++)
        add_stretch(candidates, size_sub_or_zero(seeder.starts[at], gaps),
                    size_min(seeder.starts[at] + gaps + 1, letters));
    seeder_free(&seeder);
    return seeded;
}

/* Whether the needle has a hit in a text of nothing but N. */
static bool fits_within_unknowns(const struct query *query, const struct needle *needle)
{
    size_t misses = 0;
    for (size_t at = 0; at < needle->length; at++)
        misses += !query->rule->matches[needle->letters[at]]['N'];
    return misses <= query_most_errors(query, needle);
}

/* Adds the stretches around the text's ambiguity codes, where seeds can miss a hit. Assemblies have
 * long runs of N, so only the ends of such a run are added, unless a needle can match wholly inside
 * it. */
static void add_codes(struct candidate_ranges *candidates, struct index *index,
                      const struct query *query)
{
    bool wanted = false;
    bool within_unknowns = false;
    for (size_t at = 0; at < query->needle_count; at++) {
        wanted |= seeder_may_miss(query, &query->needles[at]);
        within_unknowns |= wanted && fits_within_unknowns(query, &query->needles[at]);
    }
    for (size_t part = 0; wanted && part < index->end.part_count; part++) {
        for (uint64_t number = 0; number < index->parts[part].run_count; number++) {
            const struct index_run run = index_run(index, &index->parts[part], number);
            const unsigned set = alphabet_base_sets[run.letter];
            const uint64_t to = size_min(run.to, index->end.letters);
            if ((set & (set - 1)) == 0)
                continue;
            add_stretch(candidates, size_sub_or_zero(run.from, query->longest_hit),
                        run.letter == 'N' && !within_unknowns ? size_min(run.from, to) : to);
            add_stretch(candidates, size_sub_or_zero(to, query->longest_hit), to);
        }
    }
}

/* Adds each circular record whole, since no seed is found across a record's origin. */
static void add_circles(struct candidate_ranges *candidates, struct index *index)
{
    for (uint64_t number = 0; index->end.circular_count > 0 && number < index->end.record_count;
         number++) {
        const struct index_record record = index_record(index, number);
        if (record.circular)
            add_stretch(candidates, record.start, record.newline + 1);
    }
}

static int compare_stretches(const void *left, const void *right)
{
    const uint64_t first = ((const struct stretch *)left)->from;
    const uint64_t second = ((const struct stretch *)right)->from;
    return (first > second) - (first < second);
}

void candidates_plan(struct candidate_ranges *candidates, struct index *index,
                     const struct query *query)
{
    candidates->seeded = query != NULL && add_seeds(candidates, index, query);
    if (!candidates->seeded) {
        add_stretch(candidates, 0, index->end.letters);
        return;
    }
    add_codes(candidates, index, query);
    add_circles(candidates, index);
    const size_t count = candidates->count;
    if (count > 1)
        qsort(candidates->stretches, count, sizeof *candidates->stretches, compare_stretches);
    candidates->count = 0;
    for (size_t at = 0; at < count; at++)
        add_stretch(candidates, candidates->stretches[at].from, candidates->stretches[at].to);
}

void candidates_describe(const struct candidate_ranges *candidates, const struct index *index,
                         struct buffer *text)
{
    if (candidates->seeded)
        buffer_append_format(text, "plan: seeds in the index leave %zu stretch%s to search\n",
                             candidates->count, candidates->count == 1 ? "" : "es");
    else
        buffer_append_format(text, "plan: scanning the index's %" PRIu64 " letters\n",
                             index->end.letters - index->end.record_count);
}

void candidates_free(struct candidate_ranges *candidates)
{
    memory_free(candidates->stretches);
}
