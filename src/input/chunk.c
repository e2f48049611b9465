#include "input/chunk.h"

#include <stdlib.h>

#include "base/ascii.h"

void chunk_free(struct chunk *chunk)
{
    buffer_free(&chunk->letter_store);
    buffer_free(&chunk->raw);
    buffer_free(&chunk->header_store);
    notes_free(&chunk->notes);
    free(chunk->records);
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
