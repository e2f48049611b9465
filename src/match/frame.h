/* A frame is the part of a record that one strand's search covers: all of it, or its --window. */
#pragma once

#include "engine/query.h"
#include "input/chunk.h"

/* What a chunk holds of one record or line. */
struct held_record {
    size_t start; /* in the chunk's letters */
    size_t length;
    uint64_t letters_before; /* of the record, in earlier chunks */
    bool ends;               /* else the record's length is unknown */
    size_t wrap;             /* as in struct chunk_record */
};

/* Goes through the records or lines that a range of a chunk touches. */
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

/* As far as the chunk holds it. Head and tail are its two ends, as read forward. */
struct frame {
    size_t low; /* in the chunk's letters; the frame is empty unless low < high */
    size_t high;
    bool has_head; /* else the frame goes on beyond what is held */
    bool has_tail;
    bool at_record_start;
    bool at_record_end;
};

/* A slice's margin keeps the end of a record that goes on too far away for any window to tell. */
#define FRAME_UNKNOWN_LENGTH (INT64_MAX / 4)

/* The window's letters in a record of this size, counted from 0 along the forward strand. */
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

/* 0 if it depends on the record's length. */
static inline size_t window_width(struct window window)
{
    return window_is_set(window) && (window.first > 0) == (window.last > 0)
               ? (size_t)(window.last - window.first) + 1
               : 0;
}

/* How far from a record's forward end a frame on those strands may begin or end. */
size_t window_reach(struct window window, enum strands strands);
