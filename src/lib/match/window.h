/* A frame is the part of a record that one strand's search covers: all of it, or its --window. */
#pragma once

#include "engine/query.h"
#include "input/chunk.h"

/* The part of one record or line that a chunk holds. */
struct held_record {
    size_t start; /* in the chunk's letters */
    size_t length;
    uint64_t letters_before; /* the record's letters that lie before this part */
    bool ends;               /* the record ends in this chunk; otherwise its length is unknown */
    size_t wrap;             /* as in struct chunk_record */
};

/* Iterates over the records or lines that a range of a chunk touches. */
struct record_walk {
    const struct chunk *chunk;
    size_t next; /* a record's index, or a bare line's offset */
    size_t to;
};

struct record_walk record_walk_begin(const struct chunk *chunk, size_t from, size_t to);
bool record_walk_line(struct record_walk *walk, struct held_record *held);

static inline bool record_walk_next(struct record_walk *walk, struct held_record *held)
{
    const struct chunk *const chunk = walk->chunk;
    if (chunk->bare_lines)
        return record_walk_line(walk, held);
    if (walk->next == chunk->record_count)
        return false;
    const struct chunk_record *const record = &chunk->records[walk->next];
    const size_t newline = chunk_record_newline(record);
    *held = (struct held_record){
        record->start, record->length, walk->next == 0 ? chunk->first_offset : 0,
        newline < chunk->letters.length && chunk->letters.bytes[newline] == '\n', record->wrap};
    walk->next++;
    return record->start - record->wrap < walk->to;
}

/* The part of a frame that the chunk holds. The head is the frame's left end, as read on the
 * forward strand, and the tail is its right end. */
struct frame {
    size_t low; /* in the chunk's letters; the frame is empty unless low < high */
    size_t high;
    bool has_head; /* `low` is the true head; otherwise the frame starts before the chunk */
    bool has_tail; /* likewise for `high` */
    bool at_record_start;
    bool at_record_end;
};

/* Stands in for the length of a record that goes on in the next chunk. A slice's margin includes
 * window_reach, so a bound that counts from the record's end lies beyond the slice's own range
 * whatever the true length is. */
#define FRAME_UNKNOWN_LENGTH (INT64_MAX / 4)

/* Sets [bounds[0], bounds[1]) to the window's letters in a record of `size` letters, counted from 0
 * along the forward strand. */
static inline void window_bounds(struct window window, int64_t size, bool minus, int64_t bounds[2])
{
    const int64_t first = window.first >= 0 ? window.first - 1 : size + window.first;
    const int64_t end = window.last > 0 ? window.last : size + window.last + (window.last < 0);
    const int64_t low = first > 0 ? first : 0;
    const int64_t high = end < size ? end : size;
    bounds[0] = minus ? size - high : low;
    bounds[1] = minus ? size - low : high;
}

static inline struct frame frame_of(struct window window, const struct held_record *held,
                                    bool minus)
{
    const int64_t first = (int64_t)held->letters_before;
    const int64_t end = first + (int64_t)held->length;
    const int64_t size = held->ends ? end : FRAME_UNKNOWN_LENGTH;
    int64_t bounds[2];
    window_bounds(window, size, minus, bounds);
    const int64_t low = bounds[0] > first ? bounds[0] : first;
    const int64_t high = bounds[1] < end ? bounds[1] : end;
    if (low >= high)
        return (struct frame){0};
    return (struct frame){held->start + (size_t)(low - first),
                          held->start + (size_t)(high - first),
                          low == bounds[0],
                          high == bounds[1],
                          low == 0,
                          high == size};
}

/* The window's width, or 0 if there is no window or its width depends on the record's length. */
static inline size_t window_width(struct window window)
{
    return window_is_set(window) && (window.first > 0) == (window.last > 0)
               ? (size_t)(window.last - window.first) + 1
               : 0;
}

/* The greatest distance from a record's right end at which the window has a bound. Negative bounds
 * count from that end on the + strand, and positive bounds do on the - strand. */
size_t window_reach(struct window window, enum strands strands);
