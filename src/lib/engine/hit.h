/* Hits, as engines find them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct hit {
    size_t start;    /* offset in the text that was scanned */
    size_t end;      /* exclusive; equals start only for a regex's empty match on a line */
    uint32_t needle; /* the needle's id */
    uint32_t errors;
};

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
    const bool full = list->count == list->capacity || (list->limit && list->count >= list->limit);
    if (!full || hit_list_make_room(list))
        list->items[list->count++] = hit;
}

static inline void hit_list_clear(struct hit_list *list)
{
    list->count = 0;
    list->overflowed = false;
}

/* Orders by start, end and needle, which is the order of output, and drops repeats, keeping the
 * fewest errors. `spare` is working room, kept by the caller to save allocations. */
void hit_list_sort(struct hit_list *list, struct hit_list *spare);

/* Merges `other` into `list`, ignoring the limit and keeping repeats. Both must be sorted. */
void hit_list_merge(struct hit_list *list, const struct hit_list *other, struct hit_list *spare);

/* Sorts the hits from index `first` on into the order of hit_list_sort, but keeps repeats. */
void hit_list_sort_from(struct hit_list *list, size_t first, struct hit_list *spare);
