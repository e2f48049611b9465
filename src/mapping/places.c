/* Places gather in a list. A full list is sorted by read, keeping their order otherwise, and
 * written out as a run; a read's places are then its stretch of each run in turn. */
#include "mapping/places.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "base/temporary.h"

#define WINDOW_SIZE (16 * KIB)

struct standing {
    size_t primary; /* in `primaries` */
    uint32_t fewest;
    uint32_t ties; /* 0 while the read has no place; it counts no further than 2 */
};

/* What is left of a run: `window` from `used` on, then the file from `next` to `end`. */
struct run {
    struct buffer window;
    size_t used;
    off_t next;
    off_t end;
};

struct places {
    bool only_best;
    size_t most_bytes;
    struct standing *standings;
    struct buffer primaries;
    struct buffer list;
    size_t list_count;
    struct run *runs;
    size_t run_count;
    size_t run_capacity;
    size_t current; /* run */
    FILE *file;
    int error;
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
    if (places->file != NULL)
        (void)fclose(places->file); /* nothing in it is needed any more */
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
static struct run *close_list(struct places *places)
{
    const struct buffer *const list = &places->list;
    uint64_t *const order = memory_allocate(places->list_count, 2 * sizeof *order);
    for (size_t count = 0, at = 0; at < list->length; at += place_size(place_at(list, at)))
        order[count++] = (uint64_t)place_at(list, at)->read << 32 | at;
    sort_numbers(order, order + places->list_count, places->list_count);
    places->runs = memory_grow(places->runs, &places->run_capacity, places->run_count + 1,
                               sizeof *places->runs);
    struct run *const run = &places->runs[places->run_count++];
    *run = (struct run){0};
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
    struct run *const run = close_list(places);
    if (places->file == NULL && places->error == 0)
        places->file = temporary_open();
    run->next = places->run_count > 1 ? run[-1].end : 0;
    run->end = run->next + (off_t)run->window.length;
    if (places->error == 0 &&
        (places->file == NULL ||
         fwrite(run->window.bytes, run->window.length, 1, places->file) != 1 ||
         fflush(places->file) != 0))
        places->error = errno;
    buffer_free(&run->window);
}

bool places_wanted(const struct places *places, uint32_t read, uint32_t errors)
{
    const struct standing *const standing = &places->standings[read];
    return !places->only_best || standing->ties == 0 || errors <= standing->fewest;
}

void places_add(struct places *places, const struct place *place)
{
    struct standing *const standing = &places->standings[place->read];
    if (standing->ties == 0 || place->errors < standing->fewest) {
        *standing = (struct standing){places->primaries.length, place->errors, 1};
        buffer_append(&places->primaries, place, place_size(place));
    } else if (place->errors == standing->fewest) {
        standing->ties = 2;
    }
    buffer_append(&places->list, place, place_size(place));
    places->list_count++;
    if (places->list.length >= places->most_bytes)
        spill(places);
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
static bool hold(struct places *places, struct run *run, size_t size)
{
    struct buffer *const window = &run->window;
    const size_t held = window->length - run->used;
    if (held >= size || run->next == run->end || places->error != 0)
        return held >= size;
    const size_t wanted = size_min(size_max(size, WINDOW_SIZE), (size_t)(run->end - run->next));
    if (held > 0)
        memmove(window->bytes, window->bytes + run->used, held);
    window->length = held;
    run->used = 0;
    errno = EIO;
    if (pread(fileno(places->file), buffer_reserve(window, wanted), wanted, run->next) !=
        (ssize_t)wanted) {
        places->error = errno;
        return false;
    }
    window->length += wanted;
    run->next += (off_t)wanted;
    return window->length >= size;
}

static const struct place *take(struct places *places, struct run *run, uint32_t read)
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

bool places_sound(const struct places *places, struct fault *fault)
{
    return places->error == 0 || temporary_fail("the places of reads", places->error, fault);
}
