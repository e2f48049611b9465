/* An external sort. Alignments gather in a list, and a full list is sorted stably by read and
 * written to a temporary file. A read's alignments are then its run in each sorted list in turn,
 * which keeps them in the order they were added. */
#include "sam/alignment_store.h"

#include <stdalign.h>
#include <stdatomic.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "base/spill.h"
#include "engine/approximate/fitting.h"
#include "match/resolved_hit.h"

size_t alignment_size(const struct read_alignment *alignment)
{
    return size_divide_up(sizeof *alignment + alignment->cigar_length,
                          alignof(struct read_alignment)) *
           alignof(struct read_alignment);
}

/* Counts SAM's NM as samtools does: an ambiguity code in the reference is a difference, even where
 * it matches the read. */
static uint32_t count_edits(struct span ops, const uint8_t *letters)
{
    uint32_t edits = 0;
    for (size_t at = 0; at < ops.length; letters += ops.bytes[at++] != 'I') {
        const unsigned set = alphabet_base_sets[*letters];
        edits += ops.bytes[at] != '=' || (set & (set - 1)) != 0;
    }
    return edits;
}

void alignment_append(struct buffer *list, const struct query *query, const struct hit *hit,
                      const uint8_t *text, struct read_alignment where, struct buffer *ops)
{
    static const uint8_t padding[alignof(struct read_alignment)] = {0};
    const struct needle *const needle = query_needle(query, hit->id);
    const struct span letters = {text + hit->start, hit->end - hit->start};
    const size_t first = list->length;
    alignment_trace(query, needle, letters, hit->errors, ops);
    buffer_append(list, &where, sizeof where);
    cigar_append(list, buffer_span(ops), false);
    where.errors = hit->errors;
    where.edits = count_edits(buffer_span(ops), letters.bytes);
    where.minus = needle->minus;
    where.cigar_length = (list->length - first - sizeof where) & INT32_MAX;
    memcpy(list->bytes + first, &where, sizeof where);
    buffer_append(list, padding, first + alignment_size(&where) - list->length);
}

#define WINDOW_SIZE (16 * KIB) /* how much of a sorted list is read back at a time */

/* One read's best alignment so far. */
struct standing {
    size_t primary;               /* the alignment's offset in `primaries` */
    _Atomic uint32_t beaten_from; /* the read's fewest errors plus 1; 0 while it has no alignment */
    uint32_t ties;                /* how many alignments are that good: 0, 1, or 2 for more */
};

/* The unread part of a sorted list: `window` from `used` on, then the file from `next` to `end`. */
struct sorted_list {
    struct buffer window;
    size_t used;
    uint64_t next;
    uint64_t end;
};

struct alignment_store {
    bool only_best;
    size_t most_bytes;
    struct standing *standings;
    struct buffer primaries;
    struct buffer list;
    size_t list_count;
    struct sorted_list *sorted;
    size_t sorted_count;
    size_t sorted_capacity;
    size_t current; /* the sorted list that store_next is reading */
    struct spill spill;
};

struct alignment_store *store_create(size_t read_count, bool only_best, size_t most_bytes)
{
    struct alignment_store *store = memory_zeroed(1, sizeof *store);
    store->only_best = only_best;
    store->most_bytes = most_bytes;
    store->standings = memory_zeroed(read_count, sizeof *store->standings);
    return store;
}

void store_free(struct alignment_store *store)
{
    for (size_t sorted = 0; sorted < store->sorted_count; sorted++)
        buffer_free(&store->sorted[sorted].window);
    spill_clear(&store->spill);
    buffer_free(&store->primaries);
    buffer_free(&store->list);
    memory_free(store->sorted);
    memory_free(store->standings);
    memory_free(store);
}

static const struct read_alignment *alignment_at(const struct buffer *list, size_t offset)
{
    return (const struct read_alignment *)(const void *)(list->bytes + offset);
}

/* Moves the gathered alignments into the window of a new sorted list. A sort key has the read above
 * the alignment's offset, which makes the sort stable. */
static struct sorted_list *close_list(struct alignment_store *store)
{
    const struct buffer *const list = &store->list;
    uint64_t *const order = memory_allocate(store->list_count, 2 * sizeof *order);
    for (size_t count = 0, at = 0; at < list->length; at += alignment_size(alignment_at(list, at)))
        order[count++] = (uint64_t)alignment_at(list, at)->read << 32 | at;
    sort_numbers(order, order + store->list_count, store->list_count);
    store->sorted = memory_grow(store->sorted, &store->sorted_capacity, store->sorted_count + 1,
                                sizeof *store->sorted);
    struct sorted_list *const sorted = &store->sorted[store->sorted_count++];
    *sorted = (struct sorted_list){0};
    buffer_reserve(&sorted->window, list->length);
    for (size_t index = 0; index < store->list_count; index++) {
        const struct read_alignment *const alignment = alignment_at(list, (uint32_t)order[index]);
        buffer_append(&sorted->window, alignment, alignment_size(alignment));
    }
    memory_free(order);
    store->list.length = 0;
    store->list_count = 0;
    return sorted;
}

static void spill(struct alignment_store *store)
{
    struct sorted_list *const sorted = close_list(store);
    sorted->next = store->spill.length;
    spill_write(&store->spill, buffer_span(&sorted->window));
    sorted->end = store->spill.length;
    buffer_free(&sorted->window);
}

bool store_wanted(const struct alignment_store *store, uint32_t read, uint32_t errors)
{
    const uint32_t beaten_from =
        atomic_load_explicit(&store->standings[read].beaten_from, memory_order_relaxed);
    return !store->only_best || beaten_from == 0 || errors < beaten_from;
}

static void add(struct alignment_store *store, const struct read_alignment *given,
                uint64_t first_record)
{
    struct standing *const standing = &store->standings[given->read];
    struct read_alignment *const alignment =
        (void *)buffer_reserve(&store->list, alignment_size(given));
    buffer_append(&store->list, given, alignment_size(given));
    store->list_count++;
    alignment->record += first_record;
    if (standing->ties == 0 || alignment->errors + 1 < standing->beaten_from) {
        standing->primary = store->primaries.length;
        atomic_store_explicit(&standing->beaten_from, alignment->errors + 1, memory_order_relaxed);
        standing->ties = 1;
        buffer_append(&store->primaries, alignment, alignment_size(alignment));
    } else if (alignment->errors + 1 == standing->beaten_from) {
        standing->ties = 2;
    }
    if (store->list.length >= store->most_bytes)
        spill(store);
}

void store_add_list(struct alignment_store *store, struct span list, uint64_t first_record)
{
    for (size_t at = 0; at < list.length;) {
        const struct read_alignment *const alignment = (const void *)(list.bytes + at);
        if (store_wanted(store, alignment->read, alignment->errors))
            add(store, alignment, first_record);
        at += alignment_size(alignment);
    }
}

const struct read_alignment *store_primary(struct alignment_store *store, uint32_t read, bool *tied)
{
    const struct standing *const standing = &store->standings[read];
    if (store->list_count > 0)
        close_list(store);
    store->current = 0;
    *tied = standing->ties > 1;
    return standing->ties > 0 ? alignment_at(&store->primaries, standing->primary) : NULL;
}

/* Refills the window from the file if need be, and returns whether it has `size` unread bytes. */
static bool hold(struct alignment_store *store, struct sorted_list *sorted, size_t size)
{
    struct buffer *const window = &sorted->window;
    const size_t held = window->length - sorted->used;
    if (held >= size || sorted->next == sorted->end || store_failed(store))
        return held >= size;
    const size_t wanted =
        size_min(size_max(size, WINDOW_SIZE), (size_t)(sorted->end - sorted->next));
    if (held > 0)
        memmove(window->bytes, window->bytes + sorted->used, held);
    window->length = held;
    sorted->used = 0;
    spill_read(&store->spill, sorted->next, wanted, window);
    sorted->next += wanted;
    return window->length >= size;
}

static const struct read_alignment *take(struct alignment_store *store, struct sorted_list *sorted,
                                         uint32_t read)
{
    if (!hold(store, sorted, sizeof(struct read_alignment)) ||
        alignment_at(&sorted->window, sorted->used)->read != read)
        return NULL;
    const size_t size = alignment_size(alignment_at(&sorted->window, sorted->used));
    if (!hold(store, sorted, size))
        return NULL;
    sorted->used += size;
    return alignment_at(&sorted->window, sorted->used - size);
}

const struct read_alignment *store_next(struct alignment_store *store, uint32_t read)
{
    const struct read_alignment *const primary =
        alignment_at(&store->primaries, store->standings[read].primary);
    while (store->current < store->sorted_count) {
        const struct read_alignment *const alignment =
            take(store, &store->sorted[store->current], read);
        if (alignment == NULL)
            store->current++;
        else if (store_wanted(store, read, alignment->errors) &&
                 (alignment->start != primary->start || alignment->record != primary->record ||
                  alignment->minus != primary->minus))
            return alignment;
    }
    return NULL;
}

bool store_failed(const struct alignment_store *store)
{
    return store->spill.error != 0;
}

bool store_sound(const struct alignment_store *store, struct fault *fault)
{
    return spill_check(&store->spill, "the places of reads", fault);
}
