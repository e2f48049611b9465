#include "index/reader.h"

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
    struct seeder seeder = {.index = index,
                            .query = query,
                            .budget = LEAST_BUDGET + letters / 2 * scan_costs,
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
static void add_ambiguity(struct candidate_ranges *candidates, struct index *index,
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
    add_ambiguity(candidates, index, query);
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

enum {
    /* Stretches up to this far apart share a chunk, since searching the letters between them costs
     * less than making another chunk. */
    BRIDGED_GAP = 2048,
};

struct input_facts index_reader_facts(const struct index *index)
{
    return (struct input_facts){
        .name = (const char *)index->source_name.bytes,
        .format = FORMAT_FASTA,
        .stored_size = index->end.letters,
    };
}

/* The range that the next chunk owns, or an empty one at the end. If the current record has no more
 * candidates, the range is just its newline. */
static struct stretch choose_range(struct index_reader *reader, size_t size)
{
    const struct stretch *const stretches = reader->candidates.stretches;
    const size_t count = reader->candidates.count;
    while (reader->next < count && stretches[reader->next].to <= reader->position)
        reader->next++;
    const uint64_t from = reader->next < count
                              ? size_max(stretches[reader->next].from, reader->position)
                              : UINT64_MAX;
    if (reader->within_record) {
        const uint64_t newline = index_record_at(reader->index, reader->position).newline;
        if (from > newline)
            return (struct stretch){newline, newline + 1};
    }
    if (reader->next == count)
        return (struct stretch){0};
    size_t last = reader->next;
    while (last + 1 < count && stretches[last + 1].from < from + size &&
           stretches[last + 1].from <= stretches[last].to + size_min(size / 4, BRIDGED_GAP))
        last++;
    return (struct stretch){from, size_min(stretches[last].to, from + size)};
}

/* Adds the records that overlap `owned`, from `record` on. `held` is the range of the text that is
 * in the chunk's letters. */
static void add_records(struct index *index, struct index_record record, struct stretch owned,
                        struct stretch held, struct chunk *chunk)
{
    for (uint64_t start = held.from;; start = record.start) {
        struct chunk_record *const added = chunk_add_record(chunk);
        const uint64_t end = size_min(record.newline, held.to);
        added->start = start - held.from;
        added->length = end - start;
        added->circular = record.circular;
        added->header = chunk->header_store.length;
        index_append_name(index, record.number, &chunk->header_store);
        added->header_length = chunk->header_store.length - added->header;
        const uint8_t *const letters = chunk->letters.bytes + added->start;
        const bool ends = end < held.to;
        if (memchr(letters, '\n', added->length + ends) != (ends ? letters + added->length : NULL))
            pages_reject(&index->pages, "table of records");
        if (record.newline + 1 >= owned.to || index->pages.failed)
            return;
        record = index_record(index, record.number + 1);
    }
}

static void fill_chunk(struct index_reader *reader, struct stretch owned,
                       const struct chunk_shape *shape, struct chunk *chunk)
{
    const struct index_record first = index_record_at(reader->index, owned.from);
    const struct index_record last = index_record_at(reader->index, owned.to - 1);
    if (shape->whole_records || last.circular)
        owned.to = last.newline + 1;
    const struct stretch held = {size_max(first.start, size_sub_or_zero(owned.from, shape->margin)),
                                 size_min(last.newline + 1, owned.to + shape->margin)};
    index_extract(reader->index, held.from, held.to, &chunk->letter_store);
    chunk->letters = buffer_span(&chunk->letter_store);
    add_records(reader->index, first, owned, held, chunk);
    chunk->headers = chunk->header_store.bytes;
    chunk->first_number = first.number + 1;
    chunk->first_offset = held.from - first.start;
    chunk->own_from = owned.from - held.from;
    chunk->own_to = owned.to - held.from;
    chunk->last_continues = owned.to <= last.newline;
    chunk->stored_done = owned.to;
    reader->within_record = chunk->last_continues;
    reader->position = owned.to;
}

enum read_result index_reader_next(struct index_reader *reader, const struct chunk_shape *shape,
                                   struct chunk *chunk, struct fault *fault)
{
    const struct stretch owned = choose_range(reader, shape->size);
    chunk_clear(chunk);
    if (owned.from < owned.to)
        fill_chunk(reader, owned, shape, chunk);
    const bool sound = index_sound(reader->index, fault);
    if (sound && owned.from < owned.to)
        return READ_MORE;
    chunk_clear(chunk);
    chunk_own_all(chunk);
    return sound ? READ_LAST : READ_FAULT;
}
