#include "input/mates.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/ascii.h"

/* One file, and those of its records that have been read but not dealt. */
struct side {
    struct parser *parser;
    struct chunk chunk;
    size_t next;
    enum read_result result;
    struct fault fault;
};

struct mates {
    struct side sides[2];
    struct side *second;
    uint64_t pairs;
};

struct mates *mates_create(struct parser *first, struct parser *second)
{
    struct mates *mates = memory_zeroed(1, sizeof *mates);
    mates->sides[0].parser = first;
    mates->sides[1].parser = second;
    mates->second = &mates->sides[second != NULL];
    return mates;
}

void mates_free(struct mates *mates)
{
    if (mates == NULL)
        return;
    chunk_free(&mates->sides[0].chunk);
    chunk_free(&mates->sides[1].chunk);
    free(mates);
}

static bool holds_record(const struct side *side)
{
    return side->next + side->chunk.last_continues < side->chunk.record_count;
}

/* Appends the side's next record to the chunk, or returns false if there is none. */
static bool deal(struct side *side, const struct chunk_shape *shape, struct chunk *chunk)
{
    const struct chunk *const from = &side->chunk;
    while (!holds_record(side) && side->result == READ_MORE) {
        side->result = parser_next(side->parser, shape, &side->chunk, &side->fault);
        side->next = 0;
        notes_move(&chunk->notes, &side->chunk.notes);
    }
    if (!holds_record(side))
        return false;
    const struct chunk_record *const source = &from->records[side->next++];
    struct chunk_record *const record = chunk_add_record(chunk);
    *record = *source;
    record->start = chunk->letter_store.length;
    record->header = chunk->header_store.length;
    record->raw_start = chunk->raw.length;
    buffer_append(&chunk->letter_store, from->letters.bytes + source->start, source->length + 1);
    buffer_append_span(&chunk->header_store, chunk_record_header(from, source));
    chunk->headers = chunk->header_store.bytes;
    if (shape->keep_raw)
        buffer_append(&chunk->raw, from->raw.bytes + source->raw_start, source->raw_length);
    return true;
}

static const char *name_of(const struct side *side)
{
    return side->parser->stream->origin->name;
}

/* Of the pair that is being dealt. */
static uint64_t number_of(const struct mates *mates, bool second)
{
    return mates->second == mates->sides ? 2 * mates->pairs + 1 + second : mates->pairs + 1;
}

static struct span id_from_end(const struct chunk *chunk, size_t back)
{
    const struct span id = chunk_record_id(chunk, &chunk->records[chunk->record_count - back]);
    return id.length > 0 ? id : span_of_string("");
}

static enum read_result fail_alone(const struct mates *mates, bool second,
                                   const struct chunk *chunk, struct fault *fault)
{
    const struct side *const longer = second ? mates->second : mates->sides;
    const struct side *const shorter = second ? mates->sides : mates->second;
    const struct span id = id_from_end(chunk, 1);
    if (shorter->result == READ_FAULT)
        *fault = shorter->fault;
    else
        fault_set(fault,
                  "%s: record %" PRIu64 " (%.*s) has no mate: %s ends before its record %" PRIu64,
                  name_of(longer), number_of(mates, second), SPAN_SHOWN(id), name_of(shorter),
                  number_of(mates, !second));
    return READ_FAULT;
}

/* fastq-dump calls a pair SRR1.7.1 and SRR1.7.2, but SRR1.1 and SRR1.2 are two reads in a row. */
static bool are_sra_mates(struct span first, struct span second)
{
    const size_t stem = size_less(first.length, 2);
    if (first.length != second.length || memcmp(first.bytes, second.bytes, stem) != 0 ||
        !span_starts_with(ascii_rest(first, stem), ".1") ||
        !span_starts_with(ascii_rest(second, stem), ".2"))
        return false;
    return !span_starts_with(ascii_rest(first, 1), "RR") || memchr(first.bytes, '.', stem) != NULL;
}

static enum read_result deal_pair(struct mates *mates, const struct chunk_shape *shape,
                                  struct chunk *chunk, struct fault *fault)
{
    const bool has_first = deal(mates->sides, shape, chunk);
    const bool has_second = deal(mates->second, shape, chunk);
    if (has_first != has_second)
        return fail_alone(mates, has_second, chunk, fault);
    if (!has_first) {
        const struct side *const side =
            mates->sides->result == READ_FAULT ? mates->sides : mates->second;
        *fault = side->fault;
        return side->result;
    }
    const struct span first = id_from_end(chunk, 2);
    const struct span second = id_from_end(chunk, 1);
    if (span_equals(chunk_id_stem(first), chunk_id_stem(second)) || are_sra_mates(first, second))
        return READ_MORE;
    fault_set(fault,
              "%s: record %" PRIu64 " (%.*s) and %s: record %" PRIu64
              " (%.*s) should be mates, but their IDs differ",
              name_of(mates->sides), number_of(mates, false), SPAN_SHOWN(first),
              name_of(mates->second), number_of(mates, true), SPAN_SHOWN(second));
    return READ_FAULT;
}

enum read_result mates_next(struct mates *mates, const struct chunk_shape *shape,
                            struct chunk *chunk, struct fault *fault)
{
    struct chunk_shape whole = *shape;
    enum read_result result = READ_MORE;
    whole.whole_records = true;
    chunk_clear(chunk);
    chunk->first_number = mates->pairs + 1;
    do {
        const size_t records = chunk->record_count;
        const size_t letters = chunk->letter_store.length;
        result = deal_pair(mates, &whole, chunk, fault);
        mates->pairs += result == READ_MORE;
        if (result != READ_MORE) {
            chunk->record_count = records;
            chunk->letter_store.length = letters;
        }
    } while (result == READ_MORE && holds_record(mates->sides) &&
             chunk->letter_store.length + chunk->header_store.length < 2 * shape->size);
    chunk_own_all(chunk);
    chunk->stored_done = mates->sides->chunk.stored_done;
    return result;
}
