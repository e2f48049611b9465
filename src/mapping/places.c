/* Places gather in a list. A full list is sorted by read, keeping their order otherwise, and
 * written out as a run; a read's places are then its stretch of each run in turn. */
#include "mapping/places.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "base/spill.h"

#define WINDOW_SIZE (16 * KIB)

struct standing {
    size_t primary;               /* in `primaries` */
    _Atomic uint32_t beaten_from; /* one more than its fewest errors; 0 while it has no place */
    uint32_t ties;                /* 0 while the read has no place; it counts no further than 2 */
};

/* What is left of a run: `window` from `used` on, then the file from `next` to `end`. */
struct sorted_run {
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
    struct sorted_run *runs;
    size_t run_count;
    size_t run_capacity;
    size_t current; /* run */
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
    for (size_t run = 0; run < places->run_count; run++)
        buffer_free(&places->runs[run].window);
    spill_clear(&places->spill);
    buffer_free(&places->primaries);
    buffer_free(&places->list);
    free(places->runs);
    free(places->standings);
    free(places);
}

static const struct place *place_at(const struct buffer *list, size_t offset)
{
    return (const struct place *)(const void *)(list->bytes + offset);
}

/* Turns the list into a run that is held in its window. */
static struct sorted_run *close_list(struct places *places)
{
    const struct buffer *const list = &places->list;
    uint64_t *const order = memory_allocate(places->list_count, 2 * sizeof *order);
    for (size_t count = 0, at = 0; at < list->length; at += place_size(place_at(list, at)))
        order[count++] = (uint64_t)place_at(list, at)->read << 32 | at;
    sort_numbers(order, order + places->list_count, places->list_count);
    places->runs = memory_grow(places->runs, &places->run_capacity, places->run_count + 1,
                               sizeof *places->runs);
    struct sorted_run *const run = &places->runs[places->run_count++];
    *run = (struct sorted_run){0};
    buffer_reserve(&run->window, list->length);
    for (size_t index = 0; index < places->list_count; index++) {
        const struct place *const place = place_at(list, (uint32_t)order[index]);
        buffer_append(&run->window, place, place_size(place));
    }
    free(order);
    places->list.length = 0;
    places->list_count = 0;
    return run;
}

static void spill(struct places *places)
{
    struct sorted_run *const run = close_list(places);
    run->next = places->spill.length;
    spill_write(&places->spill, buffer_span(&run->window));
    run->end = places->spill.length;
    buffer_free(&run->window);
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

/* Whether the window holds `size` bytes, once it has taken in more of the file if need be. */
static bool hold(struct places *places, struct sorted_run *run, size_t size)
{
    struct buffer *const window = &run->window;
    const size_t held = window->length - run->used;
    if (held >= size || run->next == run->end || places_failed(places))
        return held >= size;
    const size_t wanted = size_min(size_max(size, WINDOW_SIZE), (size_t)(run->end - run->next));
    if (held > 0)
        memmove(window->bytes, window->bytes + run->used, held);
    window->length = held;
    run->used = 0;
    spill_read(&places->spill, run->next, wanted, window);
    run->next += wanted;
    return window->length >= size;
}

static const struct place *take(struct places *places, struct sorted_run *run, uint32_t read)
{
    if (!hold(places, run, sizeof(struct place)) || place_at(&run->window, run->used)->read != read)
        return NULL;
    const size_t size = place_size(place_at(&run->window, run->used));
    if (!hold(places, run, size))
        return NULL;
    run->used += size;
    return place_at(&run->window, run->used - size);
}

const struct place *places_next(struct places *places, uint32_t read)
{
    const struct place *const primary =
        place_at(&places->primaries, places->standings[read].primary);
    while (places->current < places->run_count) {
        const struct place *const place = take(places, &places->runs[places->current], read);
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
