#include "input/source/tape.h"

#include <assert.h>
#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/timing.h"
#include "input/source/file.h"

#define EXTENT_SIZE (256 * KIB)
#define PATIENCE_NANOSECONDS 5000000U

/* A run of the tape: either bytes in memory or a range of a file. Only the last extent can be
 * partly filled. Nothing that a view reads from an extent ever changes, so views need no lock. */
struct extent {
    struct extent *next;
    uint64_t offset;
    uint64_t length;
    struct stream *file; /* NULL if the bytes are in memory */
    uint64_t first;      /* where the extent starts in the file, or in `bytes` */
    struct buffer bytes;
};

static uint64_t end_of(const struct extent *extent)
{
    return extent->offset + extent->length;
}

/* Extents beyond the pinned range go too. Otherwise a record that is read far past that range would
 * be held twice, here and by its parser. */
static void let_go(struct tape *tape)
{
    for (struct extent **link = &tape->first;
         *link != tape->last && end_of(*link) <= tape->position;) {
        struct extent *const extent = *link;
        if (end_of(extent) > tape->pinned && extent->offset < tape->pinned_to) {
            link = &extent->next;
            continue;
        }
        *link = extent->next;
        extent->next = tape->spare;
        tape->spare = extent;
    }
}

static struct extent *add_extent(struct tape *tape)
{
    let_go(tape);
    struct extent *const extent =
        tape->spare != NULL ? tape->spare : memory_zeroed(1, sizeof *extent);
    tape->spare = extent->next;
    *extent = (struct extent){.offset = tape->end, .bytes = extent->bytes};
    extent->bytes.length = 0;
    *(tape->last != NULL ? &tape->last->next : &tape->first) = extent;
    tape->last = extent;
    return extent;
}

/* Makes a new extent stand for the rest of a regular file, or borrows a buffer from the stream, and
 * returns true. If neither is possible, it reserves room to read into and returns false. */
static bool start_extent(struct extent *extent, struct stream *inner)
{
    if (file_can_seek(inner) && file_offset(inner) < inner->origin->size) {
        extent->file = inner;
        extent->first = file_offset(inner);
        extent->length = inner->origin->size - extent->first;
        file_seek(inner, inner->origin->size);
        return true;
    }
    size_t first = 0;
    if (stream_lend(inner, &extent->bytes, &first)) {
        extent->first = first;
        extent->length = extent->bytes.length - first;
        return true;
    }
    extent->length = stream_peeked_length(inner) > 0 ? stream_peeked_length(inner) : EXTENT_SIZE;
    buffer_reserve(&extent->bytes, (size_t)extent->length);
    return false;
}

bool tape_extend(struct tape *tape)
{
    struct stream *const inner = tape->stream.inner;
    if (tape->complete)
        return false;
    if ((tape->last == NULL || tape->end == end_of(tape->last)) &&
        start_extent(add_extent(tape), inner)) {
        tape->end = end_of(tape->last);
        return true;
    }
    const struct extent *const last = tape->last;
    const size_t length = stream_read(inner, last->bytes.bytes + (tape->end - last->offset),
                                      (size_t)(end_of(last) - tape->end));
    tape->end += length;
    tape->complete = length == 0;
    return length > 0;
}

/* Whether a read would return by the deadline, with no wait for a task. Bytes that arrive during
 * the wait may start a task, so that is asked again afterwards. */
static bool more_comes(struct stream *inner, uint64_t deadline)
{
    const int milliseconds =
        deadline > 0 ? (int)(size_sub_or_zero(deadline, timing_now()) / 1000000) : 0;
    return !stream_is_busy(inner) && stream_ready(inner, milliseconds) && !stream_is_busy(inner);
}

bool tape_fill(struct tape *tape, uint64_t end, bool patient)
{
    const uint64_t deadline = patient && tape->end < end ? timing_now() + PATIENCE_NANOSECONDS : 0;
    while (tape->end < end && !tape->complete && more_comes(tape->stream.inner, deadline))
        tape_extend(tape);
    return tape->end >= end;
}

static const struct extent *extent_at(const struct extent *extent, uint64_t offset)
{
    assert(extent->offset <= offset);
    while (end_of(extent) <= offset)
        extent = extent->next;
    return extent;
}

static size_t read_extent(const struct extent *extent, uint64_t offset, uint8_t *target,
                          size_t capacity)
{
    const size_t length = size_min(capacity, end_of(extent) - offset);
    const uint64_t from = extent->first + (offset - extent->offset);
    if (extent->file != NULL)
        return file_read_at(extent->file, from, target, length);
    memcpy(target, extent->bytes.bytes + from, length);
    return length;
}

/* Ends the tape at its position, where a read of the file gave nothing. Reading the file's own
 * stream there makes it record the reason. */
static void break_off(struct tape *tape, const struct extent *extent)
{
    const uint64_t offset = extent->first + (tape->position - extent->offset);
    file_seek(extent->file, offset);
    if (stream_peek(extent->file, 1).length > 0)
        stream_fail(extent->file, "byte %" PRIu64 ": the file changed while it was read", offset);
    tape->end = tape->position;
    tape->complete = true;
}

size_t tape_read(struct tape *tape, uint8_t *target, size_t capacity)
{
    if (tape->position >= tape->end && !tape_extend(tape))
        return 0;
    const struct extent *const extent = extent_at(tape->first, tape->position);
    const size_t length =
        read_extent(extent, tape->position, target, size_min(capacity, tape->end - tape->position));
    if (length == 0)
        break_off(tape, extent);
    tape_seek(tape, tape->position + length);
    return length;
}

void tape_seek(struct tape *tape, uint64_t offset)
{
    tape->position = offset;
    let_go(tape);
    const struct extent *const first = tape->first;
    if (first != NULL && first->file != NULL)
        atomic_store_explicit(&tape->stream.origin->done, first->first + (offset - first->offset),
                              memory_order_relaxed);
}

struct tape_view tape_view(const struct tape *tape, uint64_t from, uint64_t to)
{
    assert(from < tape->end && from < to);
    return (struct tape_view){
        .first = extent_at(tape->first, from), .from = from, .to = size_min(to, tape->end)};
}

bool tape_copy(struct tape_view view, uint64_t from, uint64_t to, struct buffer *target)
{
    assert(view.from <= from && from <= to && to <= view.to);
    buffer_reserve(target, (size_t)(to - from));
    for (const struct extent *extent = view.first; from < to;) {
        extent = extent_at(extent, from);
        const size_t length =
            read_extent(extent, from, target->bytes + target->length, (size_t)(to - from));
        if (length == 0)
            return false;
        target->length += length;
        from += length;
    }
    return true;
}

static size_t read_on(struct stream *stream, uint8_t *target, size_t capacity)
{
    const size_t length = tape_read((struct tape *)stream, target, capacity);
    if (length == 0)
        stream_inherit_fault(stream, stream->inner);
    return length;
}

static bool is_ready(struct stream *stream, int milliseconds)
{
    const struct tape *const tape = (struct tape *)stream;
    return tape->position < tape->end || stream_ready(stream->inner, milliseconds);
}

static void free_extents(struct extent *extent)
{
    while (extent != NULL) {
        struct extent *const next = extent->next;
        buffer_free(&extent->bytes);
        memory_free(extent);
        extent = next;
    }
}

static void release(struct stream *stream)
{
    free_extents(((struct tape *)stream)->first);
    free_extents(((struct tape *)stream)->spare);
}

struct tape *tape_open(struct stream *inner, uint64_t offset)
{
    static const struct stream_kind kind = {.read = read_on, .ready = is_ready, .release = release};
    struct tape *const tape = stream_create(&kind, inner, sizeof *tape);
    tape->position = tape->end = offset;
    tape->pinned = tape->pinned_to = UINT64_MAX;
    return tape;
}
