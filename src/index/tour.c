#include "index/tour.h"

#include "base/sizes.h"

enum {
    BRIDGED_GAP = 2048, /* letters that cost less to search than a new chunk does */
};

struct input_facts tour_facts(const struct index *index)
{
    return (struct input_facts){
        .name = (const char *)index->source_name.bytes,
        .format = FORMAT_FASTA,
        .stored_size = index->end.letters,
    };
}

/* The next range to own, or an empty one. */
static struct stretch choose_range(struct tour *tour, size_t size)
{
    const struct stretch *const stretches = tour->route.stretches;
    const size_t count = tour->route.count;
    while (tour->next < count && stretches[tour->next].to <= tour->position)
        tour->next++;
    const uint64_t from =
        tour->next < count ? size_max(stretches[tour->next].from, tour->position) : UINT64_MAX;
    if (tour->within_record) {
        const uint64_t newline = index_record_at(tour->index, tour->position).newline;
        if (from > newline)
            return (struct stretch){newline, newline + 1};
    }
    if (tour->next == count)
        return (struct stretch){0};
    size_t last = tour->next;
    while (last + 1 < count && stretches[last + 1].from < from + size &&
           stretches[last + 1].from <= stretches[last].to + size_min(size / 4, BRIDGED_GAP))
        last++;
    return (struct stretch){from, size_min(stretches[last].to, from + size)};
}

/* `held` is what the chunk's letters hold. */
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

static void fill_chunk(struct tour *tour, struct stretch owned, const struct chunk_shape *shape,
                       struct chunk *chunk)
{
    const struct index_record first = index_record_at(tour->index, owned.from);
    const struct index_record last = index_record_at(tour->index, owned.to - 1);
    if (shape->whole_records || last.circular)
        owned.to = last.newline + 1;
    const struct stretch held = {size_max(first.start, size_less(owned.from, shape->margin)),
                                 size_min(last.newline + 1, owned.to + shape->margin)};
    index_extract(tour->index, held.from, held.to, &chunk->letter_store);
    chunk->letters = buffer_span(&chunk->letter_store);
    add_records(tour->index, first, owned, held, chunk);
    chunk->headers = chunk->header_store.bytes;
    chunk->first_number = first.number + 1;
    chunk->first_offset = held.from - first.start;
    chunk->own_from = owned.from - held.from;
    chunk->own_to = owned.to - held.from;
    chunk->last_continues = owned.to <= last.newline;
    chunk->stored_done = owned.to;
    tour->within_record = chunk->last_continues;
    tour->position = owned.to;
}

enum read_result tour_next(struct tour *tour, const struct chunk_shape *shape, struct chunk *chunk,
                           struct fault *fault)
{
    const struct stretch owned = choose_range(tour, shape->size);
    chunk_clear(chunk);
    if (owned.from < owned.to)
        fill_chunk(tour, owned, shape, chunk);
    const bool sound = index_sound(tour->index, fault);
    if (sound && owned.from < owned.to)
        return READ_MORE;
    chunk_clear(chunk);
    chunk_own_all(chunk);
    return sound ? READ_LAST : READ_FAULT;
}
