/* An external sort. Places gather in a list, and a full list is sorted stably by read and written
 * to a temporary file. A read's places are then its run in each sorted list in turn, which keeps
 * them in the order they were added. */
#include "sam/places.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "base/spill.h"

#define WINDOW_SIZE (16 * KIB) /* how much of a sorted list is read back at a time */

/* One read's best place so far. */
struct standing {
    size_t primary;               /* the place's offset in `primaries` */
    _Atomic uint32_t beaten_from; /* the read's fewest errors plus 1; 0 while it has no place */
    uint32_t ties;                /* how many places are that good: 0, 1, or 2 for more */
};

/* The unread part of a sorted list: `window` from `used` on, then the file from `next` to `end`. */
struct sorted_list {
    struct buffer window;
    size_t used;
    uint64_t next;
    uint64_t end;
};

struct places {
    bool only_best;
    size_t most_bytes;
    struct standing *standings;
    struct buffer primaries;
    struct buffer list;
    size_t list_count;
    struct sorted_list *sorted;
    size_t sorted_count;
    size_t sorted_capacity;
    size_t current; /* the sorted list that places_next is reading */
    struct spill spill;
};

struct places *places_create(size_t read_count, bool only_best, size_t most_bytes)
{
    struct places *places = memory_zeroed(1, sizeof *places);
    places->only_best = only_best;
    places->most_bytes = most_bytes;
    places->standings = memory_zeroed(read_count, sizeof *places->standings);
    return places;
}

void places_free(struct places *places)
{
    for (size_t sorted = 0; sorted < places->sorted_count; sorted++)
        buffer_free(&places->sorted[sorted].window);
    spill_clear(&places->spill);
    buffer_free(&places->primaries);
    buffer_free(&places->list);
    memory_free(places->sorted);
    memory_free(places->standings);
    memory_free(places);
}

static const struct place *place_at(const struct buffer *list, size_t offset)
{
    return (const struct place *)(const void *)(list->bytes + offset);
}

/* Moves the gathered places into the window of a new sorted list. A sort key has the read above the
 * place's offset, which makes the sort stable. */
static struct sorted_list *close_list(struct places *places)
{
    const struct buffer *const list = &places->list;
    uint64_t *const order = memory_allocate(places->list_count, 2 * sizeof *order);
    for (size_t count = 0, at = 0; at < list->length; at += place_size(place_at(list, at)))
        order[count++] = (uint64_t)place_at(list, at)->read << 32 | at;
    sort_numbers(order, order + places->list_count, places->list_count);
    places->sorted = memory_grow(places->sorted, &places->sorted_capacity, places->sorted_count + 1,
                                 sizeof *places->sorted);
    struct sorted_list *const sorted = &places->sorted[places->sorted_count++];
    *sorted = (struct sorted_list){0};
    buffer_reserve(&sorted->window, list->length);
    for (size_t index = 0; index < places->list_count; index++) {
        const struct place *const place = place_at(list, (uint32_t)order[index]);
        buffer_append(&sorted->window, place, place_size(place));
    }
    memory_free(order);
    places->list.length = 0;
    places->list_count = 0;
    return sorted;
}

static void spill(struct places *places)
{
    struct sorted_list *const sorted = close_list(places);
    sorted->next = places->spill.length;
    spill_write(&places->spill, buffer_span(&sorted->window));
    sorted->end = places->spill.length;
    buffer_free(&sorted->window);
}

bool places_wanted(const struct places *places, uint32_t read, uint32_t errors)
{
    const uint32_t beaten_from =
        atomic_load_explicit(&places->standings[read].beaten_from, memory_order_relaxed);
    return !places->only_best || beaten_from == 0 || errors < beaten_from;
}

static void add(struct places *places, const struct place *given, uint64_t first_record)
{
    struct standing *const standing = &places->standings[given->read];
    struct place *const place = (void *)buffer_reserve(&places->list, place_size(given));
    buffer_append(&places->list, given, place_size(given));
    places->list_count++;
    place->record += first_record;
    if (standing->ties == 0 || place->errors + 1 < standing->beaten_from) {
        standing->primary = places->primaries.length;
        atomic_store_explicit(&standing->beaten_from, place->errors + 1, memory_order_relaxed);
        standing->ties = 1;
        buffer_append(&places->primaries, place, place_size(place));
    } else if (place->errors + 1 == standing->beaten_from) {
        standing->ties = 2;
    }
    if (places->list.length >= places->most_bytes)
        spill(places);
}

void places_add_list(struct places *places, struct span list, uint64_t first_record)
{
    for (size_t at = 0; at < list.length;) {
        const struct place *const place = (const void *)(list.bytes + at);
        if (places_wanted(places, place->read, place->errors))
            add(places, place, first_record);
        at += place_size(place);
    }
}

const struct place *places_primary(struct places *places, uint32_t read, bool *tied)
{
    const struct standing *const standing = &places->standings[read];
    if (places->list_count > 0)
        close_list(places);
    places->current = 0;
    *tied = standing->ties > 1;
    return standing->ties > 0 ? place_at(&places->primaries, standing->primary) : NULL;
}

/* Refills the window from the file if need be, and returns whether it has `size` unread bytes. */
static bool hold(struct places *places, struct sorted_list *sorted, size_t size)
{
    struct buffer *const window = &sorted->window;
    const size_t held = window->length - sorted->used;
    if (held >= size || sorted->next == sorted->end || places_failed(places))
        return held >= size;
    const size_t wanted =
        size_min(size_max(size, WINDOW_SIZE), (size_t)(sorted->end - sorted->next));
    if (held > 0)
        memmove(window->bytes, window->bytes + sorted->used, held);
    window->length = held;
    sorted->used = 0;
    spill_read(&places->spill, sorted->next, wanted, window);
    sorted->next += wanted;
    return window->length >= size;
}

static const struct place *take(struct places *places, struct sorted_list *sorted, uint32_t read)
{
    if (!hold(places, sorted, sizeof(struct place)) ||
        place_at(&sorted->window, sorted->used)->read != read)
        return NULL;
    const size_t size = place_size(place_at(&sorted->window, sorted->used));
    if (!hold(places, sorted, size))
        return NULL;
    sorted->used += size;
    return place_at(&sorted->window, sorted->used - size);
}

const struct place *places_next(struct places *places, uint32_t read)
{
    const struct place *const primary =
        place_at(&places->primaries, places->standings[read].primary);
    while (places->current < places->sorted_count) {
        const struct place *const place = take(places, &places->sorted[places->current], read);
        if (place == NULL)
            places->current++;
        else if (places_wanted(places, read, place->errors) &&
                 (place->start != primary->start || place->record != primary->record ||
                  place->minus != primary->minus))
            return place;
    }
    return NULL;
}

bool places_failed(const struct places *places)
{
    return places->spill.error != 0;
}

bool places_sound(const struct places *places, struct fault *fault)
{
    return spill_check(&places->spill, "the places of reads", fault);
}
