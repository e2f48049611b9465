/* Hits, as engines find them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct hit {
    size_t start; /* offset in the text that was scanned */
    size_t end;   /* exclusive; equals start only for a regex's empty match on a line */
    uint32_t id;  /* twice the pattern, plus 1 for strand - */
    uint32_t errors;
    /* A hit that was joined from pieces has those as its parts, in a list of their own. Their
     * offsets count from the hit's start. */
    uint32_t first_part;
    uint32_t part_count;
};

static inline struct hit hit_of(size_t start, size_t end, uint32_t id, uint32_t errors)
{
    return (struct hit){.start = start, .end = end, .id = id, .errors = errors};
}

static inline uint32_t hit_pattern(const struct hit *hit)
{
    return hit->id / 2;
}

static inline bool hit_is_minus(const struct hit *hit)
{
    return hit->id % 2 == 1;
}

/* A regex's empty match selects its line, but is neither shown nor counted. */
static inline bool hit_is_empty(const struct hit *hit)
{
    return hit->start == hit->end;
}

/* All zeros is an empty list without a limit. */
struct hit_list {
    struct hit *items;
    size_t count;
    size_t capacity;
    size_t limit;    /* 0 for none */
    bool overflowed; /* hits were dropped at the limit: the caller must scan a smaller range */
};

void hit_list_free(struct hit_list *list);

/* Grows the list, or marks it as overflowed and returns false. */
bool hit_list_make_room(struct hit_list *list);

static inline void hit_list_add(struct hit_list *list, struct hit hit)
{
    /* No limit wraps round to the largest count. */
    const bool full = list->count == list->capacity || list->count > list->limit - 1;
    if (!full || hit_list_make_room(list))
        list->items[list->count++] = hit;
}

static inline void hit_list_clear(struct hit_list *list)
{
    list->count = 0;
    list->overflowed = false;
}

/* The hit from the first piece's start to the last one's end, with the sum of their errors. The
 * pieces are appended to `parts`, which must have no limit. */
struct hit hit_join(uint32_t id, const struct hit *pieces, size_t count, struct hit_list *parts);

/* Orders by start, end and id, which is the order of output, and drops repeats, keeping the
 * fewest errors. `spare` is working room, kept by the caller to save allocations. */
void hit_list_sort(struct hit_list *list, struct hit_list *spare);

/* Merges `other` into `list`, ignoring the limit and keeping repeats. Both must be sorted. */
void hit_list_merge(struct hit_list *list, const struct hit_list *other, struct hit_list *spare);

/* Sorts the hits from index `first` on into the order of hit_list_sort, but keeps repeats. */
void hit_list_sort_from(struct hit_list *list, size_t first, struct hit_list *spare);
