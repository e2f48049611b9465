#include "input/chunk.h"

#include "base/ascii.h"

void chunk_free(struct chunk *chunk)
{
    buffer_free(&chunk->letter_store);
    buffer_free(&chunk->raw);
    buffer_free(&chunk->header_store);
    notes_free(&chunk->notes);
    memory_free(chunk->records);
    *chunk = (struct chunk){0};
}

static struct buffer emptied(struct buffer buffer)
{
    buffer.length = 0;
    return buffer;
}

void chunk_clear(struct chunk *chunk)
{
    *chunk = (struct chunk){
        .letter_store = emptied(chunk->letter_store),
        .raw = emptied(chunk->raw),
        .header_store = emptied(chunk->header_store),
        .notes = {emptied(chunk->notes.entries)},
        .records = chunk->records,
        .record_capacity = chunk->record_capacity,
    };
}

void chunk_own_all(struct chunk *chunk)
{
    buffer_reserve(&chunk->letter_store, 0);
    chunk->letters = buffer_span(&chunk->letter_store);
    chunk->own_to = chunk->letters.length;
}

bool chunk_is_sound(const struct chunk *chunk)
{
    const struct span letters = chunk->letters;
    if (chunk->own_from > chunk->own_to || chunk->own_to > letters.length)
        return false;
    if (chunk->record_count == 0)
        return chunk->own_from == chunk->own_to ||
               (chunk->bare_lines && letters.bytes[letters.length - 1] == '\n');
    const size_t newline = chunk_record_newline(&chunk->records[chunk->record_count - 1]);
    return !chunk->bare_lines && newline <= letters.length &&
           (chunk->last_continues ? chunk->own_to <= newline
                                  : chunk->own_to == newline + 1 && letters.bytes[newline] == '\n');
}

void chunk_put_headers_for_letters(struct chunk *chunk)
{
    chunk->record_count -= chunk->last_continues;
    chunk->last_continues = false;
    chunk->letter_store.length = chunk->own_from = 0;
    for (size_t index = 0; index < chunk->record_count; index++) {
        struct chunk_record *const record = &chunk->records[index];
        record->start = chunk->letter_store.length;
        record->length = record->header_length;
        buffer_append_span(&chunk->letter_store, chunk_record_header(chunk, record));
        buffer_append_byte(&chunk->letter_store, '\n');
    }
    chunk_own_all(chunk);
}

/* A galloping search: the cost grows with the logarithm of the distance from `low`. */
size_t chunk_find_record(const struct chunk *chunk, size_t low, size_t offset)
{
    size_t high = low;
    for (size_t leap = 1;
         high < chunk->record_count && chunk_record_newline(&chunk->records[high]) < offset;
         leap *= 2) {
        low = high + 1;
        high = size_min(high + leap, chunk->record_count);
    }
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (chunk_record_newline(&chunk->records[middle]) < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct span chunk_record_id(const struct chunk *chunk, const struct chunk_record *record)
{
    struct span header = chunk_record_header(chunk, record);
    return header.length > 0 ? ascii_take_word(&header) : header;
}

void chunk_append_made_up_id(struct buffer *target, uint64_t number, bool line)
{
    buffer_append_string(target, line ? "" : "record_");
    buffer_append_number(target, number);
}

struct span chunk_id_stem(struct span id)
{
    if (ascii_at(id, 0) == '@' || ascii_at(id, 0) == '>')
        id = ascii_rest(id, 1);
    if (id.length >= 2 && id.bytes[id.length - 2] == '/' &&
        ascii_is_among(id.bytes[id.length - 1], "12"))
        id.length -= 2;
    return id;
}
