/* From one start, the elements are taken in turn. After each, `costs` holds the fewest mismatches
 * with which the motif so far can end at each offset. For CN{1,3}G on CATG:
 *
 *     after C        offset 1: 0
 *     after N{1,3}   offsets 2, 3, 4: 0 0 0
 *     after G        offsets 3, 4, 5: 1 0 -
 *
 * A repeat's new cost is the least over a sliding range of the old ones, each with the mismatches
 * between. Running sums and a queue of minima give that in constant time, so the work follows the
 * motif's length, and not the number of its spellings. */
#include "engine/motif/spelling.h"

#include "engine/approximate/fitting.h"

/* More than any allowance, and small enough that a motif's length of them can be added up. */
#define FORBIDDEN ((int64_t)1 << 32)

enum {
    /* A repeat of varying length at least doubles the spellings, which bounds how many there can
     * be. */
    MOST_REPEATS = 17,
};

_Static_assert(1 << MOST_REPEATS > MOTIF_MOST_SPELLINGS,
               "no motif has more repeats of varying length");

struct walk {
    const struct needle *needle;
    const struct needle_motif *motif;
    const struct padded_letters *padded;
    int64_t most; /* the most mismatches of a hit */
    size_t start;
    size_t sound_from; /* the offset from which letters are protected */

    int64_t *costs; /* for `width` offsets from `first` on */
    size_t first;
    size_t width;

    int64_t *sums;   /* running sums of the mismatches within a repeat */
    int64_t *others; /* room for the next costs, and for two more such arrays */
    size_t stride;
    size_t repeats;              /* how many repeats of varying length have been taken */
    size_t firsts[MOST_REPEATS]; /* for each of those repeats, the offset of its first choice */
    /* For each of those repeats, `stride` numbers: its best length, by the offset at which it
     * ends. */
    int64_t *choices;
};

static struct walk make_walk(const struct query *query, const struct needle *needle,
                             const struct padded_letters *padded, struct buffer *room)
{
    const struct needle_motif *const motif = &query->motifs[needle->id];
    const size_t stride = (size_t)(motif->motif.longest - motif->motif.shortest) + 1;
    int64_t *const numbers = (void *)buffer_reserve(
        room, ((4 + MOST_REPEATS) * stride + needle->length + 1) * sizeof *numbers);
    return (struct walk){.needle = needle,
                         .motif = motif,
                         .padded = padded,
                         .most = query_afford(needle->allowance, query->options.substitution_cost),
                         .others = numbers,
                         .stride = stride,
                         .choices = numbers + 4 * stride,
                         .sums = numbers + (4 + MOST_REPEATS) * stride};
}

static inline int64_t penalty(const struct walk *walk, const bool *matches, size_t offset)
{
    const bool protected = offset < walk->needle->exact_head || offset >= walk->sound_from;
    uint8_t letter = 0;
    if (padded_is_pad(walk->padded, walk->start + offset, &letter))
        return protected || walk->start + offset >= padded_length(walk->padded) ? FORBIDDEN : 0;
    return matches[letter] ? 0 : protected || letter == '\n' ? FORBIDDEN : 1;
}

static void take_repeat(struct walk *walk, const struct motif_element *element, const bool *matches)
{
    const size_t slack = element->most - element->least;
    int64_t *const keys = walk->others + walk->stride;
    int64_t *const queue = keys + walk->stride;
    int64_t *const choices = walk->choices + walk->repeats * walk->stride;
    walk->sums[0] = 0;
    for (size_t at = 0; at + 1 < walk->width + element->most; at++)
        walk->sums[at + 1] = walk->sums[at] + penalty(walk, matches, walk->first + at);
    for (size_t at = 0; at < walk->width; at++)
        keys[at] = walk->costs[at] - walk->sums[at];
    walk->costs = walk->others;
    for (size_t at = 0, front = 0, back = 0; at < walk->width + slack; at++) {
        while (at < walk->width && back > front && keys[queue[back - 1]] >= keys[at])
            back--;
        if (at < walk->width)
            queue[back++] = (int64_t)at;
        front += (size_t)queue[front] + slack < at;
        walk->costs[at] = keys[queue[front]] + walk->sums[at + element->least];
        if (slack > 0)
            choices[at] = (int64_t)(at + element->least) - queue[front];
    }
    walk->first += element->least;
    walk->width += slack;
    if (slack > 0)
        walk->firsts[walk->repeats++] = walk->first;
}

/* Walks the whole motif from `start`. Afterwards, `costs` has the fewest mismatches for `width`
 * lengths from `first` on, and `width` is 0 if no length is within the allowance. */
static void walk_from(struct walk *walk, size_t start, size_t sound_from)
{
    const struct motif *const motif = &walk->motif->motif;
    walk->start = start;
    walk->sound_from = sound_from;
    walk->costs = walk->others;
    walk->costs[0] = 0;
    walk->first = walk->repeats = 0;
    walk->width = 1;
    for (size_t index = 0; index < motif->count && walk->width > 0; index++) {
        const struct motif_element *const element = &motif->elements[index];
        if (element->least == 1 && element->most == 1) {
            for (size_t at = 0; at < walk->width; at++)
                walk->costs[at] += penalty(walk, walk->motif->matches[index], walk->first + at);
            walk->first++;
        } else {
            take_repeat(walk, element, walk->motif->matches[index]);
        }
        while (walk->width > 0 && walk->costs[walk->width - 1] > walk->most)
            walk->width--;
        for (; walk->width > 0 && walk->costs[0] > walk->most; walk->width--, walk->first++)
            walk->costs++;
    }
}

/* The fewest mismatches of a hit of exactly this length. Which letters --exact-3p or --exact-5p
 * protects at the tail depends on the length, so each length needs its own walk. */
static int64_t walk_to(struct walk *walk, size_t start, size_t length)
{
    walk_from(walk, start, size_sub_or_zero(length, walk->needle->exact_tail));
    return length - walk->first < walk->width ? walk->costs[length - walk->first] : FORBIDDEN;
}

static bool has_spellings(const struct query *query, const struct needle *needle)
{
    return needle->kind == PATTERN_MOTIF && query_most_gaps(query, needle) == 0;
}

void spelling_find(const struct query *query, const struct needle *needle,
                   const struct padded_letters *padded, struct buffer *room, struct hit_list *hits)
{
    if (!has_spellings(query, needle)) {
        fitting_find(query, needle, padded, room, hits);
        return;
    }
    struct walk walk = make_walk(query, needle, padded, room);
    int64_t *const kept = walk.others + 3 * walk.stride;
    const size_t earliest_end = needle->at_tail ? padded_length(padded) - padded->pads_after : 0;
    for (size_t start = padded->from;
         start < padded->to && (!needle->at_head || start <= padded->pads_before); start++) {
        walk_from(&walk, start, SIZE_MAX);
        const size_t first = walk.first;
        const size_t width = walk.width;
        memcpy(kept, walk.costs, width * sizeof *kept);
        for (size_t at = size_sub_or_zero(earliest_end, start + first); at < width; at++) {
            const bool in_doubt = needle->exact_tail > 0 && kept[at] <= walk.most &&
                                  (kept[at] > 0 || padded_length(padded) > padded->letters.length);
            const int64_t cost = in_doubt ? walk_to(&walk, start, first + at) : kept[at];
            if (cost <= walk.most)
                hit_list_add(hits, padded_hit(padded, start, start + first + at, needle->id,
                                              (uint32_t)cost * query->options.substitution_cost));
        }
    }
}

void trace_free(struct trace *trace)
{
    buffer_free(&trace->ops);
    buffer_free(&trace->spelled);
    buffer_free(&trace->room);
}

/* Writes the ops and the spelling of a walk that has reached `length`, following its choices
 * backward. */
static void trace_walk(struct walk *walk, size_t length, struct trace *trace)
{
    uint8_t *const ops = buffer_reserve(&trace->ops, length);
    uint8_t *const spelled = buffer_reserve(&trace->spelled, length);
    trace->ops.length = trace->spelled.length = length;
    for (size_t index = walk->motif->motif.count; index-- > 0;) {
        const struct motif_element *const element = &walk->motif->motif.elements[index];
        size_t copies = element->least;
        if (element->most > copies) {
            walk->repeats--;
            copies =
                (size_t)walk
                    ->choices[walk->repeats * walk->stride + length - walk->firsts[walk->repeats]];
        }
        for (uint8_t letter = 0; copies > 0; copies--) {
            spelled[--length] = motif_letter(element);
            ops[length] = padded_is_pad(walk->padded, walk->start + length, &letter) ? 'S'
                          : walk->motif->matches[index][letter]                      ? '='
                                                                                     : 'X';
        }
    }
}

static void trace_spellings(const struct query *query, const struct needle *needle,
                            const struct padded_letters *padded, uint32_t errors,
                            struct trace *trace)
{
    struct walk walk = make_walk(query, needle, padded, &trace->room);
    for (size_t lead = 0; lead <= padded->pads_before; lead++) {
        for (size_t trail = 0; trail <= padded->pads_after; trail++) {
            const size_t length = lead + padded->letters.length + trail;
            if (walk_to(&walk, padded->pads_before - lead, length) ==
                errors / query->options.substitution_cost) {
                trace_walk(&walk, length, trace);
                return;
            }
        }
    }
}

void spelling_trace(const struct query *query, const struct needle *needle,
                    struct padded_letters padded, uint32_t errors, struct trace *trace)
{
    trace->ops.length = trace->spelled.length = 0;
    if (has_spellings(query, needle)) {
        trace_spellings(query, needle, &padded, errors, trace);
        return;
    }
    if (needle->kind == PATTERN_MOTIF)
        motif_append_spelling(&query->motifs[needle->id].motif, needle->length, &trace->spelled);
    if (padded_length(&padded) > padded.letters.length) {
        fitting_trim_pads(query, needle, &padded, &trace->room);
        alignment_trace_padded(query, needle, &padded, errors, &trace->ops);
    } else if (errors > 0) {
        alignment_trace(query, needle, padded.letters, errors, &trace->ops);
    } else {
        memset(buffer_reserve(&trace->ops, padded.letters.length), '=', padded.letters.length);
        trace->ops.length = padded.letters.length;
    }
}
