#include "index/reader.h"

#include "base/sizes.h"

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
