/* A chunk may have more hits than fit in memory, so it is searched one range at a time. A range
 * passes down through these layers, of which it skips the ones that the query does not need:
 *
 *     find_circular   drops the hits that start in a circular record's wraps (circular.c)
 *     find_linear     translates dna (translation.c), or pairs primers (amplicon.c)
 *     find_patterns   runs a framing (framing.c), or else the one plan (scanner.c)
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
#include "match/circular.h"

/* Far more than any record, and small enough to add to an offset. */
#define BOUNDLESS (SIZE_MAX / 64)

/* A record is not divided between two searches if at most this many of its letters remain. */
#define LONGEST_UNSHARED 256
#define USUAL_LETTERS (128 * KIB) /* per scan, where no plan states a preference */

static size_t longest_product(const struct matcher *matcher)
{
    return matcher->legend.pairs != NULL ? size_min(matcher->amplicons.longest, BOUNDLESS) : 0;
}

size_t matcher_margin(const struct matcher *matcher)
{
    const struct query *const query = matcher->legend.query;
    const size_t of_hits = (query != NULL ? query->longest_hit : 0) +
                           (matcher->framing != NULL ? framing_margin(matcher->framing) : 0);
    return (matcher->translation != NULL ? translation_margin(matcher->translation, of_hits)
                                         : of_hits) +
           longest_product(matcher) + size_min(matcher->flank, BOUNDLESS);
}

/* The plan that scans a chunk's letters in place rather than a view of them, or NULL. */
static const struct plan *open_plan(const struct matcher *matcher)
{
    return matcher->framing != NULL ? framing_open_plan(matcher->framing) : matcher->plan;
}

size_t matcher_preferred_letters(const struct matcher *matcher)
{
    return open_plan(matcher) != NULL ? plan_preferred_letters(open_plan(matcher)) : USUAL_LETTERS;
}

bool matcher_lay_out(const struct matcher *matcher, struct chunk *chunk)
{
    const struct query *const query = matcher->legend.query;
    return query != NULL && matcher->circles != CIRCLES_NONE &&
           circular_unroll(chunk,
                           (struct circular_layout){matcher->circles == CIRCLES_ALL,
                                                    matcher_margin(matcher), query->has_regex});
}

const struct cutter *matcher_cutter(const struct matcher *matcher)
{
    return open_plan(matcher) != NULL && !matcher->lines && matcher->translation == NULL
               ? plan_cutter(open_plan(matcher))
               : NULL;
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

size_t matcher_next_stop(const struct matcher *matcher, const struct chunk *chunk, size_t offset)
{
    if (offset >= chunk->own_to || matcher->legend.query == NULL)
        return chunk->own_to;
    if (chunk->bare_lines)
        return (size_t)((const uint8_t *)memchr(chunk->letters.bytes + offset, '\n',
                                                chunk->own_to - offset) -
                        chunk->letters.bytes) +
               1;
    if (matcher->legend.query->has_regex)
        return next_cut(matcher_cutter(matcher), chunk, offset);
    /* A read is too short to be worth dividing, and the shortcut works only on whole records. */
    const size_t end = next_cut(NULL, chunk, offset);
    return end - offset <= LONGEST_UNSHARED ? end : offset;
}

struct finder {
    struct scanner scanners[ALPHABET_COUNT];
    struct framing_scratch *framings[ALPHABET_COUNT];
    struct translator translator;
    size_t most_hits;
    size_t range_letters; /* the longest range to try; it shrinks where hits are dense */

    struct hit_list primers;
    struct hit_list unrolled;
    struct hit_list spare_hits;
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
        scanner_free(&finder->scanners[alphabet]);
        framing_scratch_free(finder->framings[alphabet]);
    }
    translator_free(&finder->translator);
    hit_list_free(&finder->primers);
    hit_list_free(&finder->unrolled);
    hit_list_free(&finder->spare_hits);
    memory_free(finder);
}

static bool find_patterns(struct finder *finder, const struct matcher *matcher,
                          struct chunk_scan request, struct hit_list *hits, struct fault *fault)
{
    const enum alphabet alphabet = matcher->legend.query->rule->options.alphabet;
    if (matcher->framing == NULL)
        return scanner_scan(&finder->scanners[alphabet], matcher->plan, request, hits, fault);
    if (finder->framings[alphabet] == NULL)
        finder->framings[alphabet] = framing_scratch_create(matcher->framing);
    return framing_scan(finder->framings[alphabet], request, hits, fault);
}

/* The context of find_residues, through which translation_scan searches its reading frames. */
struct searcher {
    struct finder *finder;
    const struct matcher *matcher;
};

static bool find_residues(void *context, struct chunk_scan request, struct hit_list *hits,
                          struct fault *fault)
{
    const struct searcher *const searcher = context;
    return find_patterns(searcher->finder, searcher->matcher, request, hits, fault);
}

static bool find_linear(struct finder *finder, const struct finding *finding, struct scan scan,
                        struct hit_list *hits, struct fault *fault)
{
    const struct matcher *const matcher = finding->matcher;
    const struct chunk *const chunk = finding->range.chunk;
    if (matcher->translation != NULL) {
        const struct protein_search search = {matcher->legend.query, find_residues,
                                              &(struct searcher){finder, matcher}};
        return translation_scan(matcher->translation, &finder->translator, &search,
                                (struct chunk_scan){chunk, scan, false}, hits, fault);
    }
    if (matcher->legend.pairs == NULL)
        return find_patterns(
            finder, matcher,
            (struct chunk_scan){chunk, scan, matcher->exact_suffices && !finding->circular}, hits,
            fault);
    /* A product that starts in the range may have its right primer beyond the range. */
    struct scan wider = scan;
    wider.to = size_min(scan.length, scan.to + longest_product(matcher));
    wider.first_hit_only = false;
    if (!find_patterns(finder, matcher, (struct chunk_scan){chunk, wider, false}, &finder->primers,
                       fault))
        return false;
    hit_list_clear(hits);
    amplicon_pair(&matcher->amplicons, &matcher->legend, &scan, &finder->primers, hits);
    hit_list_sort(hits, &finder->spare_hits);
    return true;
}

static bool find_circular(struct finder *finder, struct finding *finding, struct scan scan,
                          struct fault *fault)
{
    const struct chunk *const chunk = finding->range.chunk;
    struct hit_list *hits = &finding->hits;
    hit_list_clear(hits);
    finder->unrolled.limit = hits->limit;
    scan.first_hit_only = false;
    while (scan.from < scan.to && !hits->overflowed) {
        struct scan part = scan;
        scan.from = circular_narrow(chunk, finding->matcher->legend.query,
                                    finding->matcher->translation != NULL ? 3 : 1, &part);
        if (part.from >= part.to)
            continue;
        if (!find_linear(finder, finding, part, &finder->unrolled, fault))
            return false;
        if (finder->unrolled.overflowed)
            hits->overflowed = true;
        else
            circular_keep(chunk, &finder->unrolled, hits);
    }
    return true;
}

static bool find_in_range(struct finder *finder, struct finding *finding, struct fault *fault)
{
    const struct matcher *const matcher = finding->matcher;
    const struct scan scan = {
        .text = finding->range.chunk->letters.bytes,
        .length = finding->range.chunk->letters.length,
        .from = finding->range.from,
        .to = finding->range.to,
        .lines = matcher->lines,
        .first_hit_only = matcher->first_hit_only,
    };
    if (finding->circular)
        return find_circular(finder, finding, scan, fault);
    return find_linear(finder, finding, scan, &finding->hits, fault);
}

/* How many of the `left` letters the next range covers. A regex's range can end only at the end of
 * a record or at a cut. */
static size_t range_length(const struct finder *finder, const struct finding *finding, size_t left)
{
    if (!finding->matcher->legend.query->has_regex)
        return size_min(left, finder->range_letters);
    const size_t from = finding->range.from;
    const size_t usual = matcher_preferred_letters(finding->matcher);
    if (left / 4 > usual)
        left = size_min(
            left,
            matcher_next_stop(finding->matcher, finding->range.chunk, from + 2 * usual) - from);
    const uint8_t *const first = finding->range.chunk->letters.bytes + from;
    const uint8_t *const end = finding->record_by_record ? memchr(first, '\n', left) : NULL;
    return end != NULL ? (size_t)(end - first) + 1 : left;
}

bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault)
{
    const struct query *const query = finding->matcher->legend.query;
    struct hit_range *const range = &finding->range;
    const size_t left = finding->end - range->to;
    *range = (struct hit_range){.chunk = range->chunk, .from = range->to, .to = finding->end};
    if (query == NULL || left == 0)
        return true;
    for (;;) {
        const size_t letters = range_length(finder, finding, left);
        range->to = range->from + letters;
        /* An overflow is handled by shrinking the range. A regex's range cannot shrink freely, nor
         * can a single position, so neither gets a limit. */
        finding->hits.limit = query->has_regex || letters == 1 ? 0 : finder->most_hits;
        if (!find_in_range(finder, finding, fault)) {
            /* A regex can fail on one record, by reaching a PCRE2 limit. Retry a record at a time,
             * so that the hits of earlier records are delivered before the fault. */
            if (finding->record_by_record || !query->has_regex)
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
    assert(hit_range_is_sound(range));
    return true;
}
