/* Moves the border between two slices of a record forward, to where the shape's find_cut allows it.
 * The slices overlap by their margins, so only their owned ranges change and no letter is copied.
 * If no cut is near, the two slices are joined into one chunk. */
#include <assert.h>

#include "base/ascii.h"
#include "input/feed.h"

struct borders {
    struct feed feed;
    struct feed *slices;
    struct chunk_shape shape;
    size_t lent; /* how far the last chunk's owned range was extended into the next slice's */
    bool holding;
    struct chunk held;
};

static void append_record(struct chunk *whole, const struct chunk *slice, size_t index)
{
    const struct chunk_record *const record = &slice->records[index];
    struct chunk_record *const added =
        chunk_add_with_header(whole, chunk_record_header(slice, record));
    added->length = record->length;
    added->circular = record->circular;
    buffer_append_span(&whole->letter_store, chunk_record_letters(slice, index));
}

/* Appends `slice` to `whole`. The slice's first record continues the last record of `whole`, and
 * the letters that the two have in common are not copied again. */
static void join(struct chunk *whole, struct chunk *slice)
{
    struct chunk_record *const last = &whole->records[whole->record_count - 1];
    const struct chunk_record *const first = slice->records;
    const size_t repeated = (size_t)((whole->record_count == 1 ? whole->first_offset : 0) +
                                     last->length - slice->first_offset);
    assert(slice->record_count > 0 && repeated <= first->length);
    last->length += first->length - repeated;
    buffer_append_span(&whole->letter_store, ascii_rest(chunk_record_letters(slice, 0), repeated));
    for (size_t index = 1; index < slice->record_count; index++)
        append_record(whole, slice, index);
    whole->letters = buffer_span(&whole->letter_store);
    whole->headers = whole->header_store.bytes;
    whole->own_to = whole->letters.length - (slice->letters.length - slice->own_to);
    whole->last_continues = slice->last_continues;
    whole->stored_done = slice->stored_done;
    notes_move(&whole->notes, &slice->notes);
}

/* Extends the chunk's owned range to the next cut. Returns false if there is none nearby. */
static bool move_end(struct borders *borders, struct chunk *chunk)
{
    const size_t start = chunk->records[chunk->record_count - 1].start;
    const struct span letters = span_slice(chunk->letters, start, chunk->letters.length);
    const size_t cut =
        chunk->own_from >= chunk->own_to
            ? chunk->own_from - start
            : borders->shape.find_cut(borders->shape.cut_context, letters, chunk->own_to - start);
    if (cut == SIZE_MAX)
        return false;
    borders->lent = start + cut - chunk->own_to;
    chunk->own_to = start + cut;
    return true;
}

static enum read_result next(struct feed *feed, bool may_wait, struct chunk *chunk,
                             struct fault *fault)
{
    struct borders *const borders = (struct borders *)feed;
    for (;;) {
        const enum read_result result =
            borders->slices->next(borders->slices, may_wait, chunk, fault);
        if (result == READ_LATER)
            return result;
        if (borders->holding) {
            join(&borders->held, chunk);
            chunk_swap(&borders->held, chunk);
        }
        chunk->own_from += borders->lent;
        borders->lent = 0;
        borders->holding =
            result == READ_MORE && chunk->last_continues && !move_end(borders, chunk);
        if (!borders->holding)
            return result;
        chunk_swap(&borders->held, chunk);
    }
}

static void release(struct feed *feed)
{
    feed_free(((struct borders *)feed)->slices);
    chunk_free(&((struct borders *)feed)->held);
}

struct feed *feed_of_moved_borders(struct feed *slices, struct chunk_shape shape)
{
    struct borders *const borders = memory_allocate(1, sizeof *borders);
    *borders = (struct borders){.feed = {.next = next, .release = release, .name = slices->name},
                                .slices = slices,
                                .shape = shape};
    return &borders->feed;
}
