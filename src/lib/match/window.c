#include "match/window.h"

#include "input/format/parser.h"

struct record_walk record_walk_begin(const struct chunk *chunk, size_t from, size_t to)
{
    const size_t next = chunk->bare_lines ? parser_line_start(chunk->letters, from)
                                          : chunk_find_record(chunk, 0, from);
    return (struct record_walk){chunk, next, to};
}

bool record_walk_line(struct record_walk *walk, struct held_record *held)
{
    if (walk->next >= walk->to)
        return false;
    const uint8_t *const line = walk->chunk->letters.bytes + walk->next;
    const uint8_t *const newline = memchr(line, '\n', walk->chunk->letters.length - walk->next);
    *held = (struct held_record){walk->next, (size_t)(newline - line), .ends = true};
    walk->next += held->length + 1;
    return true;
}

static size_t bound_reach(int64_t bound, enum strands strands)
{
    const enum strands from_start_only = bound > 0 ? STRANDS_PLUS : STRANDS_MINUS;
    return strands == from_start_only ? 0 : (size_t)(bound > 0 ? bound : -bound);
}

size_t window_reach(struct window window, enum strands strands)
{
    return size_max(bound_reach(window.first, strands), bound_reach(window.last, strands));
}
