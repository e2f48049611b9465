/* A chunk may have more hits than fit in memory, so it is searched one range at a time.
 *
 * The length of a range adapts to the density of hits. If the hit list overflows, the search starts
 * again on a quarter of the range. Say that the list holds 100 hits, and each of 1,000 letters
 * starts one:
 *
 *     [0, 1000)   overflows
 *     [0, 250)    overflows
 *     [0, 63)     is returned; the next call searches [63, 126)
 *
 * The length doubles again after a range that fills at most a quarter of the list.
 *
 * Invariants:
 *   - The ranges tile the part searched. Each has all the hits that start in it, sorted, except
 *     for those that `first_hit_only` or `exact_suffices` allows it to leave out.
 *   - A regex's matches depend on earlier matches, so its range ends only at the end of a record
 *     or at a cut (engine/regex/cutter.h), and its hit list has no limit. */
#include "match/finder.h"

#include <assert.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/regex/cutter.h"
#include "match/circular.h"

/* Far more than any record, and small enough to add to an offset. */
#define BOUNDLESS (SIZE_MAX / 64)

/* A record is not divided between two searches if at most this many of its letters remain. */
#define LONGEST_UNSHARED 256
#define USUAL_LETTERS (128 * KIB) /* per scan, where there are no patterns */

static size_t hits_before(const struct hit_range *range, size_t offset)
{
    size_t low = 0;
    for (size_t high = range->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (range->hits[middle].start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct hit_range hit_range_part(const struct hit_range *range, size_t from, size_t to)
{
    const size_t first = hits_before(range, from);
    const size_t count = hits_before(range, to) - first;
    return (struct hit_range){.chunk = range->chunk,
                              .hits = count > 0 ? range->hits + first : NULL,
                              .count = count,
                              .from = from,
                              .to = to,
                              .parts = range->parts};
}

size_t finder_margin(const struct finder_goal *goal)
{
    return (goal->matcher != NULL ? goal->matcher->margin : 0) + size_min(goal->flank, BOUNDLESS);
}

size_t finder_preferred_letters(const struct finder_goal *goal)
{
    return goal->matcher != NULL ? goal->matcher->preferred_letters : USUAL_LETTERS;
}

const struct cutter *finder_cutter(const struct finder_goal *goal)
{
    return goal->matcher != NULL && !goal->lines ? goal->matcher->cutter : NULL;
}

bool finder_lay_out(const struct finder_goal *goal, struct chunk *chunk)
{
    return goal->matcher != NULL && goal->circles != CIRCLES_NONE &&
           circular_unroll(chunk, (struct circular_layout){.all = goal->circles == CIRCLES_ALL,
                                                           .margin = finder_margin(goal),
                                                           .chained = goal->matcher->chained});
}

/* The first offset found, from `offset` on, at which a regex's search may stop: a cut, or else the
 * end of the record. Each try leaps further than the last, so that a long record with no cut costs
 * few tries. */
static size_t next_cut(const struct cutter *cutter, const struct chunk *chunk, size_t offset)
{
    const struct chunk_record *const record = &chunk->records[chunk_find_record(chunk, 0, offset)];
    const size_t end = size_min(chunk_record_newline(record) + 1, chunk->own_to);
    if (cutter == NULL || record->wrap > 0 || offset < record->start)
        return end;
    const struct span letters =
        span_slice(chunk->letters, record->start, record->start + record->length);
    for (size_t leap = cutter_margin(cutter); offset + leap < end;
         offset += leap, leap += leap / 4) {
        const size_t cut = cutter_find(cutter, letters, offset - record->start);
        if (cut != CUTTER_NONE)
            return record->start + cut;
    }
    return end;
}

size_t finder_next_stop(const struct finder_goal *goal, const struct chunk *chunk, size_t offset)
{
    if (offset >= chunk->own_to || goal->matcher == NULL)
        return chunk->own_to;
    if (chunk->bare_lines)
        return (size_t)((const uint8_t *)memchr(chunk->letters.bytes + offset, '\n',
                                                chunk->own_to - offset) -
                        chunk->letters.bytes) +
               1;
    if (goal->matcher->chained)
        return next_cut(finder_cutter(goal), chunk, offset);
    /* A read is too short to be worth dividing, and the shortcut works only on whole records. */
    const size_t end = next_cut(NULL, chunk, offset);
    return end - offset <= LONGEST_UNSHARED ? end : offset;
}

void finding_begin(struct finding *finding, const struct finder_goal *goal,
                   const struct chunk *chunk, bool circular, size_t from, size_t to)
{
    finding->goal = goal;
    finding->circular = circular;
    finding->end = to;
    finding->record_by_record = false;
    finding->range = (struct hit_range){.chunk = chunk, .from = from, .to = from};
}

void finding_free(struct finding *finding)
{
    hit_list_free(&finding->hits);
    hit_list_free(&finding->parts);
}

struct finder {
    const struct matcher *matchers[ALPHABET_COUNT];
    void *scratches[ALPHABET_COUNT];
    size_t most_hits;
    size_t range_letters; /* the longest range to try; it shrinks where hits are dense */
    struct hit_list unrolled;
};

struct finder *finder_create(size_t most_hit_bytes)
{
    struct finder *finder = memory_zeroed(1, sizeof *finder);
    finder->most_hits = most_hit_bytes / sizeof(struct hit);
    finder->range_letters = BOUNDLESS;
    return finder;
}

void finder_free(struct finder *finder)
{
    for (size_t alphabet = 0; alphabet < ALPHABET_COUNT; alphabet++) {
        const struct matcher *const matcher = finder->matchers[alphabet];
        if (matcher != NULL)
            matcher->kind->free_scratch(matcher, finder->scratches[alphabet]);
    }
    hit_list_free(&finder->unrolled);
    memory_free(finder);
}

static void *scratch_for(struct finder *finder, const struct matcher *matcher)
{
    if (finder->matchers[matcher->alphabet] == NULL) {
        finder->scratches[matcher->alphabet] = matcher->kind->create_scratch(matcher);
        finder->matchers[matcher->alphabet] = matcher;
    }
    return finder->scratches[matcher->alphabet];
}

static bool find_circular(struct finder *finder, const struct matcher *matcher,
                          struct chunk_scan request, struct hit_list *hits, struct fault *fault)
{
    hit_list_clear(hits);
    finder->unrolled.limit = hits->limit;
    while (request.scan.from < request.scan.to && !hits->overflowed) {
        struct chunk_scan part = request;
        request.scan.from = circular_narrow(request.chunk, matcher, &part.scan);
        if (part.scan.from >= part.scan.to)
            continue;
        if (!matcher->kind->find(matcher, scratch_for(finder, matcher), part, &finder->unrolled,
                                 fault))
            return false;
        if (finder->unrolled.overflowed)
            hits->overflowed = true;
        else
            circular_keep(request.chunk, &finder->unrolled, hits);
    }
    return true;
}

static bool find_in_range(struct finder *finder, struct finding *finding, struct fault *fault)
{
    const struct finder_goal *const goal = finding->goal;
    const struct matcher *const matcher = goal->matcher;
    const struct chunk *const chunk = finding->range.chunk;
    struct chunk_scan request = {
        .chunk = chunk,
        .scan = {.text = chunk->letters.bytes,
                 .length = chunk->letters.length,
                 .from = finding->range.from,
                 .to = finding->range.to,
                 .lines = goal->lines},
        .parts = &finding->parts,
    };
    hit_list_clear(&finding->parts);
    if (finding->circular)
        return find_circular(finder, matcher, request, &finding->hits, fault);
    request.scan.first_hit_only = goal->first_hit_only && matcher->kind->offers.first_hit;
    request.exact_suffices = goal->exact_suffices && matcher->kind->offers.exact_first;
    return matcher->kind->find(matcher, scratch_for(finder, matcher), request, &finding->hits,
                               fault);
}

/* How many of the `left` letters the next range covers. A regex's range can end only at the end of
 * a record or at a cut. */
static size_t range_length(const struct finder *finder, const struct finding *finding, size_t left)
{
    if (!finding->goal->matcher->chained)
        return size_min(left, finder->range_letters);
    const size_t from = finding->range.from;
    const size_t usual = finder_preferred_letters(finding->goal);
    if (left / 4 > usual)
        left = size_min(
            left, finder_next_stop(finding->goal, finding->range.chunk, from + 2 * usual) - from);
    const uint8_t *const first = finding->range.chunk->letters.bytes + from;
    const uint8_t *const end = finding->record_by_record ? memchr(first, '\n', left) : NULL;
    return end != NULL ? (size_t)(end - first) + 1 : left;
}

bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault)
{
    const struct matcher *const matcher = finding->goal->matcher;
    struct hit_range *const range = &finding->range;
    const size_t left = finding->end - range->to;
    *range = (struct hit_range){.chunk = range->chunk, .from = range->to, .to = finding->end};
    if (matcher == NULL || left == 0)
        return true;
    for (;;) {
        const size_t letters = range_length(finder, finding, left);
        range->to = range->from + letters;
        /* An overflow is handled by shrinking the range. A regex's range cannot shrink freely, nor
         * can a single position, so neither gets a limit. */
        finding->hits.limit = matcher->chained || letters == 1 ? 0 : finder->most_hits;
        if (!find_in_range(finder, finding, fault)) {
            /* A regex can fail on one record, by reaching a PCRE2 limit. Retry a record at a time,
             * so that the hits of earlier records are delivered before the fault. */
            if (finding->record_by_record || !matcher->chained)
                return false;
            finding->record_by_record = true;
            if (range_length(finder, finding, left) == letters)
                return false;
            continue;
        }
        if (!finding->hits.overflowed)
            break;
        finder->range_letters = size_divide_up(letters, 4);
    }
    if (finding->hits.count <= finder->most_hits / 4 && finder->range_letters <= 2 * left)
        finder->range_letters *= 2;
    range->hits = finding->hits.items;
    range->count = finding->hits.count;
    range->parts = finding->parts.items;
    assert(range->count == 0 ||
           (range->hits->start >= range->from && range->hits[range->count - 1].start < range->to));
    return true;
}
