/* Parts of a chunk, copied together so that engines see each as a record and scan nothing else. */
#pragma once

#include "base/memory.h"
#include "engine/engine.h"
#include "input/chunk.h"

/* All zeros is an empty view, and its memory is reused. */
struct view {
    struct chunk chunk; /* only the letters and each record's `start` and `length` are set */
    size_t *origins;    /* by part, its offset in the text that it was copied from */
    size_t capacity;
};

void view_free(struct view *view);
void view_grow(struct view *view);

static inline void view_clear(struct view *view)
{
    view->chunk.record_count = view->chunk.letter_store.length = 0;
}

/* Adds a part, and returns room for its letters, padded like a buffer. Fill that in, and then call
 * view_end_part. */
static inline uint8_t *view_begin_part(struct view *view, size_t origin, size_t length)
{
    struct chunk *const chunk = &view->chunk;
    if (chunk->record_count == view->capacity)
        view_grow(view);
    struct chunk_record *const part = &chunk->records[chunk->record_count];
    view->origins[chunk->record_count++] = origin;
    part->start = chunk->letter_store.length;
    part->length = length;
    return buffer_reserve(&chunk->letter_store, length + 1);
}

static inline void view_end_part(struct view *view, size_t length)
{
    view->chunk.letter_store.length += length;
    view->chunk.letter_store.bytes[view->chunk.letter_store.length++] = '\n';
}

/* Adds text[from, to) as a part. `text` must be padded like a buffer, because the copy goes in
 * whole blocks. */
static inline void view_add(struct view *view, const uint8_t *text, size_t from, size_t to)
{
    enum {
        BLOCK = 32
    };
    uint8_t *const target = view_begin_part(view, from, to - from);
    for (size_t done = 0; done < to - from; done += BLOCK)
        memcpy(target + done, text + from + done, BLOCK);
    view_end_part(view, to - from);
}

/* A scan of the whole view, with the `lines` and `first_hit_only` of `model`. */
struct scan view_scan(struct view *view, const struct scan *model);

/* Advances `*part` to the part that holds `offset`. */
static inline void view_seek(const struct view *view, size_t offset, size_t *part)
{
    while (chunk_record_newline(&view->chunk.records[*part]) < offset)
        ++*part;
}

/* Converts sorted hits from offsets in the view to offsets in the original text. */
void view_restore(const struct view *view, struct hit_list *hits);
