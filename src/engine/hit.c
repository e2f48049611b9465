#include "engine/hit.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"

enum {
    FURTHEST_MOVE = 16,
    FEWEST_TO_SPREAD = 64,
};

void hit_list_free(struct hit_list *list)
{
    free(list->items);
    *list = (struct hit_list){0};
}

bool hit_list_make_room(struct hit_list *list)
{
    if (list->limit != 0 && list->count >= list->limit) {
        list->overflowed = true;
        return false;
    }
    list->items = memory_grow(list->items, &list->capacity, list->count + 1, sizeof *list->items);
    return true;
}

static inline bool hit_before(const struct hit *left, const struct hit *right)
{
    if (left->start != right->start)
        return left->start < right->start;
    if (left->end != right->end)
        return left->end < right->end;
    return left->needle != right->needle ? left->needle < right->needle
                                         : left->errors < right->errors;
}

/* The end of the sorted run at `from`, which takes in hits that are only a little out of place. */
static size_t sorted_end(struct hit *hits, size_t from, size_t count)
{
    size_t end = from;
    for (; end < count; end++) {
        if (end == from || !hit_before(&hits[end], &hits[end - 1]))
            continue;
        if (end - from > FURTHEST_MOVE && hit_before(&hits[end], &hits[end - FURTHEST_MOVE]))
            break;
        const struct hit moved = hits[end];
        size_t place = end;
        for (; place > from && hit_before(&moved, &hits[place - 1]); place--)
            hits[place] = hits[place - 1];
        hits[place] = moved;
    }
    return end;
}

static void merge_two(const struct hit *hits, size_t from, size_t middle, size_t to,
                      struct hit *merged)
{
    size_t left = from;
    size_t right = middle;
    for (size_t at = from; at < to; at++) {
        const bool take_right =
            left == middle || (right < to && hit_before(&hits[right], &hits[left]));
        merged[at] = hits[take_right ? right++ : left++];
    }
}

static void merge_all(struct hit *hits, size_t count, struct hit *merged)
{
    for (size_t from = 0, to = 0; from < count; from = to) {
        const size_t middle = sorted_end(hits, from, count);
        to = sorted_end(hits, middle, count);
        merge_two(hits, from, middle, to, merged);
    }
}

static void swap_storage(struct hit_list *list, struct hit_list *spare)
{
    const struct hit_list old = *list;
    list->items = spare->items;
    list->capacity = spare->capacity;
    spare->items = old.items;
    spare->capacity = old.capacity;
}

static void drop_repeats(struct hit_list *list)
{
    size_t kept = list->count > 0;
    for (size_t index = 1; index < list->count; index++) {
        const struct hit *last = &list->items[kept - 1];
        const struct hit *hit = &list->items[index];
        if (hit->start != last->start || hit->end != last->end || hit->needle != last->needle)
            list->items[kept++] = *hit;
    }
    list->count = kept;
}

/* Deals the hits into about as many buckets by their starts, which leaves them nearly in order. */
static void spread_by_start(const struct hit *hits, size_t count, struct hit *spread)
{
    size_t first = SIZE_MAX;
    size_t last = 0;
    for (size_t index = 0; index < count; index++) {
        first = size_min(first, hits[index].start);
        last = size_max(last, hits[index].start);
    }
    unsigned shift = 0;
    while ((last - first) >> shift >= count)
        shift++;
    size_t *const places = memory_zeroed(count + 1, sizeof *places);
    for (size_t index = 0; index < count; index++)
        places[((hits[index].start - first) >> shift) + 1]++;
    for (size_t bucket = 1; bucket < count; bucket++)
        places[bucket] += places[bucket - 1];
    for (size_t index = 0; index < count; index++)
        spread[places[(hits[index].start - first) >> shift]++] = hits[index];
    free(places);
}

/* A natural merge sort finishes what spreading leaves, such as many hits at one start. */
void hit_list_sort(struct hit_list *list, struct hit_list *spare)
{
    const size_t count = list->count;
    for (size_t round = 0; sorted_end(list->items, 0, count) < count; round++) {
        spare->items = memory_grow(spare->items, &spare->capacity, count, sizeof *spare->items);
        if (round == 0 && count >= FEWEST_TO_SPREAD)
            spread_by_start(list->items, count, spare->items);
        else
            merge_all(list->items, count, spare->items);
        swap_storage(list, spare);
    }
    drop_repeats(list);
}
