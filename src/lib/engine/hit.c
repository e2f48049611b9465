#include "engine/hit.h"

#include <string.h>

#include "base/memory.h"
#include "base/sizes.h"

enum {
    FURTHEST_MOVE = 16,   /* how far back sorted_end moves a hit by insertion */
    MOST_MERGED_RUNS = 4, /* with more sorted runs than this, a radix sort goes first */
    UNEVEN_MERGE = 8,     /* a list this many times shorter than the other is merged in place */
    FEWEST_FOR_RADIX = 48,
    DIGIT_BITS = 9,
    DIGITS = 1 << DIGIT_BITS,
};

void hit_list_free(struct hit_list *list)
{
    memory_free(list->items);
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

struct hit hit_join(uint32_t id, const struct hit *pieces, size_t count, struct hit_list *parts)
{
    struct hit hit = hit_of(pieces->start, pieces[count - 1].end, id, 0);
    if (parts->count > UINT32_MAX - count)
        memory_exhausted();
    hit.first_part = (uint32_t)parts->count;
    hit.part_count = (uint32_t)count;
    for (const struct hit *piece = pieces; piece < pieces + count; piece++) {
        hit_list_add(parts, hit_of(piece->start - hit.start, piece->end - hit.start, piece->id,
                                   piece->errors));
        hit.errors += piece->errors;
    }
    return hit;
}

static inline bool hit_before(const struct hit *one, const struct hit *other)
{
    if (one->start != other->start)
        return one->start < other->start;
    if (one->end != other->end)
        return one->end < other->end;
    if (one->id != other->id)
        return one->id < other->id;
    return one->errors != other->errors ? one->errors < other->errors
                                        : one->first_part < other->first_part;
}

/* Returns the end of the sorted run that starts at `from`. Hits that are only a little out of place
 * are moved into order on the way, so that they do not end the run. */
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

/* Merges two sorted runs into `merged`, which may end where the right one does. The processor
 * cannot predict which run comes next, so the choice is made without a branch, except on a tie. */
static void merge_two(const struct hit *left, size_t left_count, const struct hit *right,
                      size_t right_count, struct hit *merged)
{
    const struct hit *const left_end = left + left_count;
    const struct hit *const right_end = right + right_count;
    while (left < left_end && right < right_end) {
        size_t takes_right = right->start < left->start;
        if (__builtin_expect(right->start == left->start, 0))
            takes_right = hit_before(right, left);
        const struct hit *const heads[] = {left, right};
        *merged++ = *heads[takes_right];
        right += takes_right;
        left += 1 - takes_right;
    }
    memmove(merged, left < left_end ? left : right,
            (size_t)(left_end - left + (right_end - right)) * sizeof *left);
}

/* Merges each pair of neighbouring runs into `merged`, and returns whether only one run is left. */
static bool merge_all(struct hit *hits, size_t count, struct hit *merged)
{
    size_t merges = 0;
    for (size_t from = 0, to = 0; from < count; from = to, merges++) {
        const size_t middle = sorted_end(hits, from, count);
        to = sorted_end(hits, middle, count);
        merge_two(hits + from, middle - from, hits + middle, to - middle, merged + from);
    }
    return merges == 1;
}

static void sort_by_digit(const struct hit *source, size_t count, size_t first, unsigned shift,
                          struct hit *target)
{
    size_t places[DIGITS + 1] = {0};
    for (size_t index = 0; index < count; index++)
        places[((source[index].start - first) >> shift) % DIGITS + 1]++;
    for (size_t digit = 1; digit < DIGITS; digit++)
        places[digit] += places[digit - 1];
    for (size_t index = 0; index < count; index++)
        target[places[((source[index].start - first) >> shift) % DIGITS]++] = source[index];
}

/* A radix sort on the top 18 bits of the starts' range. In a scan of the usual size, that is all of
 * its bits. */
static void sort_by_start(struct hit *hits, size_t count, struct hit *spare)
{
    size_t first = SIZE_MAX;
    size_t last = 0;
    unsigned shift = 0;
    for (size_t index = 0; index < count; index++) {
        first = size_min(first, hits[index].start);
        last = size_max(last, hits[index].start);
    }
    while ((last - first) >> shift >= (size_t)DIGITS * DIGITS)
        shift++;
    sort_by_digit(hits, count, first, shift, spare);
    sort_by_digit(spare, count, first, shift + DIGIT_BITS, hits);
}

/* Counts the sorted runs, but stops at MOST_MERGED_RUNS + 1. Sets `*last` to the start of the last.
 */
static size_t count_runs(const struct hit *hits, size_t count, size_t *last)
{
    size_t runs = 1;
    for (size_t index = 1; index < count; index++) {
        if (hits[index].start > hits[index - 1].start ||
            !hit_before(&hits[index], &hits[index - 1]))
            continue;
        *last = index;
        if (++runs > MOST_MERGED_RUNS)
            break;
    }
    return runs;
}

/* Merges the sorted runs [0, middle) and [middle, count) where they lie. */
static void merge_in_place(struct hit *hits, size_t middle, size_t count, struct hit *spare)
{
    merge_two(memcpy(spare, hits, middle * sizeof *hits), middle, hits + middle, count - middle,
              hits);
}

/* A natural merge sort finishes what the radix sort leaves, such as many hits at one start. */
void hit_list_sort_from(struct hit_list *list, size_t first, struct hit_list *spare)
{
    const size_t count = list->count - first;
    size_t last = 0;
    const size_t runs = count > 1 ? count_runs(list->items + first, count, &last) : 1;
    if (runs == 1)
        return;
    struct hit *const hits = list->items + first;
    spare->items = memory_grow(spare->items, &spare->capacity, count, sizeof *spare->items);
    if (runs == 2) {
        merge_in_place(hits, last, count, spare->items);
        return;
    }
    if (runs > MOST_MERGED_RUNS && count >= FEWEST_FOR_RADIX)
        sort_by_start(hits, count, spare->items);
    for (bool sorted = runs > MOST_MERGED_RUNS && sorted_end(hits, 0, count) == count; !sorted;) {
        sorted = merge_all(hits, count, spare->items);
        memcpy(hits, spare->items, count * sizeof *hits);
    }
}

/* Merges `many` into `few` in place, from the back. Nearly every hit comes from `many`, so the
 * branch is well predicted. */
static void insert_few(struct hit_list *few, const struct hit_list *many)
{
    size_t left = few->count;
    few->count += many->count;
    for (size_t right = many->count; right > 0;) {
        const bool takes_left =
            left > 0 && hit_before(&many->items[right - 1], &few->items[left - 1]);
        struct hit *const target = &few->items[left + right - 1];
        *target = takes_left ? few->items[--left] : many->items[--right];
    }
}

void hit_list_merge(struct hit_list *list, const struct hit_list *other, struct hit_list *spare)
{
    const size_t count = list->count + other->count;
    if (other->count == 0)
        return;
    list->items = memory_grow(list->items, &list->capacity, count, sizeof *list->items);
    if (list->count < other->count / UNEVEN_MERGE) {
        insert_few(list, other);
        return;
    }
    spare->items = memory_grow(spare->items, &spare->capacity, list->count, sizeof *spare->items);
    memcpy(spare->items, list->items, list->count * sizeof *list->items);
    merge_two(spare->items, list->count, other->items, other->count, list->items);
    list->count = count;
}

static bool is_same_hit(const struct hit *one, const struct hit *other)
{
    return one->start == other->start && one->end == other->end && one->id == other->id;
}

void hit_list_sort(struct hit_list *list, struct hit_list *spare)
{
    const struct hit *const hits = list->items;
    size_t good = 1;
    while (good < list->count && (hits[good - 1].start < hits[good].start ||
                                  (hit_before(&hits[good - 1], &hits[good]) &&
                                   !is_same_hit(&hits[good - 1], &hits[good]))))
        good++;
    if (good >= list->count)
        return;
    hit_list_sort_from(list, 0, spare);
    size_t kept = 1;
    for (size_t index = 1; index < list->count; index++) {
        if (!is_same_hit(&hits[index], &hits[kept - 1]))
            list->items[kept++] = hits[index];
    }
    list->count = kept;
}
