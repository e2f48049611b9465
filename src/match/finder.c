#include "match/finder.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "match/amplicon.h"
#include "match/circular.h"
#include "match/words.h"
#include "run/bound.h"

#define MOST_BATCH_BYTES (3 * MIB) /* of hits */

/* Far more than any record, and small enough to add to an offset. */
#define BOUNDLESS (SIZE_MAX / 64)

struct finder {
    const struct settings *settings;
    struct plan_scratch *scratches[ALPHABET_COUNT];
    size_t most_hits;
    size_t batch_letters; /* shrinks where hits are dense */
    struct hit_list primers;
    struct hit_list unrolled;
    struct hit_list spare_hits;
    struct buffer spare_letters;
};

struct finder *finder_create(const struct settings *settings)
{
    struct finder *finder = memory_zeroed(1, sizeof *finder);
    finder->settings = settings;
    finder->most_hits = bound_bytes(settings, MOST_BATCH_BYTES) / sizeof(struct hit);
    finder->batch_letters = BOUNDLESS;
    return finder;
}

void finder_free(struct finder *finder)
{
    for (size_t alphabet = 0; alphabet < ALPHABET_COUNT; alphabet++)
        plan_scratch_free(finder->scratches[alphabet]);
    hit_list_free(&finder->primers);
    hit_list_free(&finder->unrolled);
    hit_list_free(&finder->spare_hits);
    buffer_free(&finder->spare_letters);
    free(finder);
}

void finding_free(struct finding *finding)
{
    chunk_free(&finding->chunk);
    hit_list_free(&finding->hits);
    *finding = (struct finding){0};
}

static size_t longest_product(const struct settings *settings)
{
    return settings->amplicon ? size_min(settings->amplicon_max, BOUNDLESS) : 0;
}

size_t finder_margin(const struct settings *settings, const struct prepared *prepared, size_t flank)
{
    const size_t longest_hit = prepared->query != NULL ? prepared->query->longest_hit : 0;
    return longest_hit + longest_product(settings) + size_min(flank, BOUNDLESS);
}

void finder_begin(struct finder *finder, struct finding *finding)
{
    const struct prepared *prepared = finding->prepared;
    finding->circular = false;
    finding->record_by_record = false;
    if (prepared->query != NULL && !finder->settings->by_name) {
        const struct circular_layout layout = {
            finder->settings->circular,
            finder_margin(finder->settings, prepared, finding->needs.flank),
            prepared->query->has_regex,
        };
        finding->circular = circular_unroll(&finding->chunk, layout, &finder->spare_letters);
    }
    hit_list_clear(&finding->hits);
    finding->from = finding->chunk.own_from;
    finding->to = finding->chunk.own_from;
}

static bool find_patterns(struct finder *finder, const struct prepared *prepared, struct scan scan,
                          struct hit_list *hits, struct fault *fault)
{
    struct plan_scratch **scratch = &finder->scratches[prepared->alphabet];
    const struct match_options *options = &prepared->query->options;
    const bool whole = options->whole_words || options->whole_lines;
    if (*scratch == NULL)
        *scratch = plan_scratch_create(prepared->plan);
    scan.first_hit_only &= !whole;
    if (!plan_scan(prepared->plan, *scratch, &scan, hits, fault))
        return false;
    if (whole)
        words_keep_whole(prepared->query, &scan, hits);
    return true;
}

static bool find_linear(struct finder *finder, const struct prepared *prepared, struct scan scan,
                        struct hit_list *hits, struct fault *fault)
{
    if (!finder->settings->amplicon)
        return find_patterns(finder, prepared, scan, hits, fault);
    struct scan wider = scan;
    wider.to = size_min(scan.length, scan.to + longest_product(finder->settings));
    wider.first_hit_only = false;
    if (!find_patterns(finder, prepared, wider, &finder->primers, fault))
        return false;
    hit_list_clear(hits);
    amplicon_pair(finder->settings, &prepared->legend, &scan, &finder->primers, hits);
    hit_list_sort(hits, &finder->spare_hits);
    return true;
}

static bool find_circular(struct finder *finder, struct finding *finding, struct scan scan,
                          struct fault *fault)
{
    struct hit_list *hits = &finding->hits;
    hit_list_clear(hits);
    finder->unrolled.limit = hits->limit;
    scan.first_hit_only = false;
    while (scan.from < scan.to && !hits->overflowed) {
        struct scan part = scan;
        scan.from = circular_narrow(&finding->chunk, finding->prepared->query, &part);
        if (part.from >= part.to)
            continue;
        if (!find_linear(finder, finding->prepared, part, &finder->unrolled, fault))
            return false;
        if (finder->unrolled.overflowed)
            hits->overflowed = true;
        else
            circular_keep(&finding->chunk, &finder->unrolled, hits);
    }
    return true;
}

static bool find_batch(struct finder *finder, struct finding *finding, struct fault *fault)
{
    const struct scan scan = {
        .text = finding->chunk.letters.bytes,
        .length = finding->chunk.letters.length,
        .from = finding->from,
        .to = finding->to,
        .lines = finding->lines || finder->settings->by_name,
        .first_hit_only = finding->needs.first_hit_only,
    };
    if (finding->circular)
        return find_circular(finder, finding, scan, fault);
    return find_linear(finder, finding->prepared, scan, &finding->hits, fault);
}

/* A regex cannot start in the middle of a record. */
static size_t batch_length(const struct finder *finder, const struct finding *finding, size_t left)
{
    if (!finding->prepared->query->has_regex)
        return size_min(left, finder->batch_letters);
    const uint8_t *const first = finding->chunk.letters.bytes + finding->from;
    const uint8_t *const end = finding->record_by_record ? memchr(first, '\n', left) : NULL;
    return end != NULL ? (size_t)(end - first) + 1 : left;
}

bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault)
{
    const struct query *query = finding->prepared->query;
    const size_t left = finding->chunk.own_to - finding->to;
    finding->from = finding->to;
    finding->to += left;
    if (query == NULL || left == 0)
        return true;
    for (;;) {
        const size_t letters = batch_length(finder, finding, left);
        finding->to = finding->from + letters;
        /* Neither a regex's record nor one position can be split. */
        finding->hits.limit = query->has_regex || letters == 1 ? 0 : finder->most_hits;
        if (!find_batch(finder, finding, fault)) {
            if (finding->record_by_record || !query->has_regex)
                return false;
            finding->record_by_record = true;
            if (batch_length(finder, finding, left) == left)
                return false;
            continue;
        }
        if (!finding->hits.overflowed)
            break;
        finder->batch_letters = size_divide_up(letters, 4);
    }
    if (finding->hits.count <= finder->most_hits / 4 && finder->batch_letters <= 2 * left)
        finder->batch_letters *= 2;
    return true;
}
