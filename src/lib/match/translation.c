/* --translate. A range of dna is translated a piece at a time. Each reading frame becomes one
 * record of a view, the view is searched like any protein, and each hit is mapped back to the dna.
 * The record ATGAAATGG gives six readings (offsets count from 0):
 *
 *     strand +   low = 0    MKW      low = 1    *N      low = 2    EM
 *     strand -   high = 9   PFH      high = 8   HF      high = 7   IS
 *
 * A hit on the residues [start, end) of a reading begins in the dna at low + 3 * start on +, and at
 * high - 3 * end on -. So FH, which is residues [1, 3) of PFH, begins at 9 - 3 * 3 = 0 and covers
 * ATGAAA.
 *
 * Invariants:
 *   - A piece is translated with `reach` more letters on each side, and keeps only the hits that
 *     start within the piece. So each hit is found once, and no anchor mistakes the end of a
 *     piece for the end of a record.
 *   - All three reading frames of a strand are searched, so a piece may start at any offset.
 *   - With a regex, a record is never divided into pieces, and a circular record is translated as
 *     a circle of residues (scan_circle). */
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/packed.h"
#include "engine/filter/seed_shape.h"
#include "match/matcher.h"
#include "match/view.h"
#include "match/window.h"
#include "pattern/genetic_code.h"

/* A piece is small enough for its six reading frames to stay in the second-level cache. */
#define PIECE_LETTERS (48 * KIB)

enum {
    CODONS_AT_ONCE = 8,
    LETTERS_AT_ONCE = 3 * CODONS_AT_ONCE,
};

/* Which needles' hits count in a reading. Anchored needles treat a circular record as linear, so
 * such a record is translated without its wraps for them, and with its wraps for the others. */
enum reading_use {
    FOR_ALL,
    FOR_ANCHORED,
    FOR_UNANCHORED,
};

/* One reading frame of one strand, over the dna in [low, high). */
struct reading {
    size_t low; /* reading starts at `low` on +, and backward from `high` on - */
    size_t high;
    bool minus;
    enum reading_use use;
};

/* The strands and the window are kept here because they apply to the dna, and the search of the
 * residues has neither. */
struct translation {
    struct matcher matcher;
    struct matcher *residues;
    struct genetic_code code;
    /* By strand and by six packed bases, the two residues that the strand reads there. */
    uint16_t pairs[2][1 << 12];
    enum strands strands;
    struct window window;
    const struct simd_kernels *kernels;
};

/* One thread's working memory. */
struct translator {
    void *of_residues;
    struct view view;
    struct buffer readings; /* a struct reading for each part of the view */
    struct packed_text packed;
    struct hit_list found;
    struct hit_list spare;
};

struct job {
    const struct translation *translation;
    struct translator *translator;
    const struct query *query;
    const struct chunk *chunk;
    struct scan scan; /* of one piece */
    size_t reach;     /* how far outside the piece its hits can depend on letters */
    struct hit_list *hits;
};

static void fill_pairs(struct translation *translation)
{
    uint8_t bases[4] = {0};
    for (const uint8_t *base = (const uint8_t *)"ACGT"; *base != 0; base++)
        bases[seed_pack(base, 1)] = *base;
    for (size_t packed = 0; packed < COUNT_OF(translation->pairs[0]); packed++) {
        uint8_t letters[6];
        for (size_t at = 0; at < sizeof letters; at++)
            letters[at] = bases[packed >> 2 * at & 3];
        for (size_t minus = 0; minus < 2; minus++)
            genetic_code_translate(&translation->code, (struct span){letters, sizeof letters},
                                   minus, (uint8_t *)&translation->pairs[minus][packed]);
    }
}

static struct matcher *compile(const struct match_request *request, struct fault *fault)
{
    const struct match_options *const options = &request->rules.match;
    struct match_request of_residues = *request;
    of_residues.rules.match.strands = STRANDS_PLUS;
    of_residues.rules.match.window = (struct window){0};
    struct matcher *const residues =
        kind_of_patterns(request->patterns)->compile(&of_residues, fault);
    if (residues == NULL)
        return NULL;
    struct translation *const translation = memory_allocate(1, sizeof *translation);
    translation->matcher = (struct matcher){
        .kind = &kind_translated,
        .alphabet = residues->alphabet,
        .names = residues->names,
        .query = residues->query,
        .width = 3,
        .has_errors = residues->has_errors,
        .margin = 3 * (residues->margin + 1) + window_reach(options->window, options->strands),
        .preferred_letters = residues->preferred_letters,
        .chained = residues->chained,
        .short_circle = 3 * residues->short_circle,
    };
    translation->residues = residues;
    translation->strands = options->strands;
    translation->window = options->window;
    translation->kernels = request->kernels;
    genetic_code_init(&translation->code, request->rules.genetic_code);
    fill_pairs(translation);
    return &translation->matcher;
}

static void free_translation(struct matcher *matcher)
{
    matcher_free(((struct translation *)matcher)->residues);
    memory_free(matcher);
}

static void *create_translator(const struct matcher *matcher)
{
    const struct translation *const translation = (const struct translation *)matcher;
    struct translator *const translator = memory_zeroed(1, sizeof *translator);
    translator->of_residues = translation->residues->kind->create_scratch(translation->residues);
    translator->packed.kernels = translation->kernels;
    return translator;
}

static void free_translator(const struct matcher *matcher, void *memory)
{
    const struct matcher *const residues = ((const struct translation *)matcher)->residues;
    struct translator *const translator = memory;
    residues->kind->free_scratch(residues, translator->of_residues);
    view_free(&translator->view);
    buffer_free(&translator->readings);
    packed_free(&translator->packed);
    hit_list_free(&translator->found);
    hit_list_free(&translator->spare);
    memory_free(translator);
}

/* Translates `count` codons of plain bases, a multiple of CODONS_AT_ONCE, two at a look-up. The 24
 * letters of a round are six whole bytes, so the shift within a byte never changes. */
static inline __attribute__((always_inline)) void translate_plain(const uint16_t *pairs,
                                                                  const struct packed_text *packed,
                                                                  size_t at, size_t count,
                                                                  bool minus, uint8_t *target)
{
    const uint8_t *bytes = packed->bases.bytes + (at - packed->origin) / 4;
    const size_t shift = 2 * ((at - packed->origin) % 4);
    for (size_t done = 0; done < count; done += CODONS_AT_ONCE, bytes += LETTERS_AT_ONCE / 4) {
        const uint64_t bases = word_load(bytes) >> shift;
#pragma GCC unroll 4
        for (size_t pair = 0; pair < CODONS_AT_ONCE / 2; pair++)
            memcpy(target + (minus ? count - done - 2 * pair - 2 : done + 2 * pair),
                   &pairs[bases >> 12 * pair & 0xfff], sizeof *pairs);
    }
}

/* Writes the reading's residues to `residues`. The dna is read from left to right on both strands,
 * so those of the - strand are written from last to first. */
static inline __attribute__((always_inline)) void translate(const struct translation *translation,
                                                            const struct packed_text *packed,
                                                            struct reading reading, bool minus,
                                                            uint8_t *residues)
{
    const size_t total = (reading.high - reading.low) / 3;
    const size_t first = minus ? reading.high - 3 * total : reading.low;
    for (size_t done = 0, count = 0; done < total; done += count) {
        const size_t at = first + 3 * done;
        const size_t rounds = packed_plain_length(packed, at, 3 * (total - done)) / LETTERS_AT_ONCE;
        count = rounds > 0 ? rounds * CODONS_AT_ONCE : size_min(CODONS_AT_ONCE, total - done);
        uint8_t *const target = residues + (minus ? total - done - count : done);
        if (rounds > 0)
            translate_plain(translation->pairs[minus], packed, at, count, minus, target);
        /* An assembly's gaps are millions of Ns, so they get a fast path too. */
        else if (count == CODONS_AT_ONCE &&
                 memcmp(packed->text + at, "NNNNNNNNNNNNNNNNNNNNNNNN", LETTERS_AT_ONCE) == 0)
            word_store(target, WORD_OF('X'));
        else
            genetic_code_translate(&translation->code, (struct span){packed->text + at, 3 * count},
                                   minus, target);
    }
}

/* Adds a strand's three reading frames to the view, as far as the piece needs them. */
static void add_frames(const struct job *job, struct reading strand)
{
    struct translator *const translator = job->translator;
    strand.low = size_max(strand.low, size_sub_or_zero(job->scan.from, job->reach));
    strand.high = size_min(strand.high, job->scan.to + job->reach);
    for (size_t frame = 0; frame < 3 && strand.low + 3 <= strand.high; frame++) {
        const size_t count = (strand.high - strand.low) / 3;
        uint8_t *const target = view_begin_part(&translator->view, 0, count);
        if (strand.minus)
            translate(job->translation, &translator->packed, strand, true, target);
        else
            translate(job->translation, &translator->packed, strand, false, target);
        view_end_part(&translator->view, count);
        buffer_append(&translator->readings, &strand, sizeof strand);
        strand.low += !strand.minus;
        strand.high -= strand.minus;
    }
}

static bool is_searched(const struct translation *translation, bool minus)
{
    return translation->strands != (minus ? STRANDS_PLUS : STRANDS_MINUS);
}

static void add_record(const struct job *job, const struct held_record *held)
{
    for (unsigned minus = 0; minus < 2; minus++) {
        const struct frame frame = frame_of(job->translation->window, held, minus);
        if (!is_searched(job->translation, minus))
            continue;
        if (held->wrap == 0 || job->query->has_anchors)
            add_frames(job, (struct reading){frame.low, frame.high, minus,
                                             held->wrap > 0 ? FOR_ANCHORED : FOR_ALL});
        if (held->wrap > 0 && !job->translation->matcher.chained)
            add_frames(job, (struct reading){frame.low - held->wrap, frame.high + held->wrap, minus,
                                             FOR_UNANCHORED});
    }
}

/* Adds a protein hit that begins at `start` in the dna, if the piece owns it and the reading is
 * meant for its needle. */
static void keep(const struct job *job, const struct hit *found, const struct reading *reading,
                 size_t start)
{
    const struct needle *const needle = query_needle(job->query, found->id);
    if (start >= job->scan.from && start < job->scan.to &&
        reading->use != (needle->at_head || needle->at_tail ? FOR_UNANCHORED : FOR_ANCHORED))
        hit_list_add(job->hits, hit_of(start, start + 3 * (found->end - found->start),
                                       found->id + reading->minus, found->errors));
}

static bool search_view(const struct job *job, struct scan scan, struct fault *fault)
{
    const struct matcher *const residues = job->translation->residues;
    struct hit_list *const found = &job->translator->found;
    found->limit = job->hits->limit;
    hit_list_clear(found);
    if (scan.from < scan.to &&
        !residues->kind->find(
            residues, job->translator->of_residues,
            (struct chunk_scan){.chunk = &job->translator->view.chunk, .scan = scan}, found, fault))
        return false;
    job->hits->overflowed |= found->overflowed;
    if (found->overflowed)
        found->count = 0;
    return true;
}

static bool scan_piece(const struct job *job, struct fault *fault)
{
    struct translator *const translator = job->translator;
    struct view *const view = &translator->view;
    struct scan covered = job->scan;
    struct held_record held;
    covered.from = size_sub_or_zero(covered.from, job->reach);
    packed_aim(&translator->packed, &covered, job->reach);
    packed_need_bases(&translator->packed);
    packed_need_odd(&translator->packed);
    view_clear(view);
    translator->readings.length = 0;
    for (struct record_walk walk = record_walk_begin(job->chunk, job->scan.from, job->scan.to);
         record_walk_next(&walk, &held);)
        add_record(job, &held);
    struct scan residues = view_scan(view, &(struct scan){0});
    /* In a short circle, the engine must know that no stretch is longer than one turn. */
    residues.period = job->translation->matcher.chained ? 0 : job->scan.period / 3;
    if (!search_view(job, residues, fault))
        return false;
    for (size_t index = 0, part = 0; index < translator->found.count; index++) {
        const struct hit *const hit = &translator->found.items[index];
        view_seek(view, hit->start, &part);
        const struct reading *const reading =
            (const struct reading *)(const void *)translator->readings.bytes + part;
        const size_t first = view->chunk.records[part].start;
        keep(job, hit, reading,
             reading->minus ? reading->high - 3 * (hit->end - first)
                            : reading->low + 3 * (hit->start - first));
    }
    return true;
}

/* Searches one reading frame of a circular record as a circle of residues, which a regex needs in
 * order to match across the origin. If the record's length is not a multiple of three, each reading
 * frame runs into another at the origin, and the three make a single circle that is three turns
 * long. */
static bool scan_circle(const struct job *job, bool minus, size_t frame, struct fault *fault)
{
    struct view *const view = &job->translator->view;
    const size_t length = job->scan.period;
    const size_t period = length % 3 == 0 ? length / 3 : length;
    const size_t wrap = size_min(job->query->longest_hit, 2 * period);
    view_clear(view);
    uint8_t *const target = view_begin_part(view, 0, period + 2 * wrap);
    for (size_t at = 0; at < period + 2 * wrap; at++) {
        const size_t along = (frame + 3 * (at + 2 * period - wrap)) % length;
        const uint8_t *const codon =
            job->scan.text + job->scan.origin + (minus ? (4 * length - along - 3) % length : along);
        target[at] = genetic_code_read(&job->translation->code, codon, minus);
    }
    view_end_part(view, period + 2 * wrap);
    struct scan scan = view_scan(view, &(struct scan){0});
    scan.origin = scan.from = wrap;
    scan.to = wrap + period;
    scan.period = period;
    if (!search_view(job, scan, fault))
        return false;
    for (size_t index = 0; index < job->translator->found.count; index++) {
        const struct hit *const hit = &job->translator->found.items[index];
        const size_t along = (frame + 3 * ((minus ? hit->end : hit->start) - wrap)) % length;
        keep(job, hit, &(struct reading){.minus = minus, .use = FOR_UNANCHORED},
             job->scan.origin + (minus ? (length - along) % length : along));
    }
    return true;
}

static bool find(const struct matcher *matcher, void *scratch, struct chunk_scan request,
                 struct hit_list *hits, struct fault *fault)
{
    const struct translation *const translation = (const struct translation *)matcher;
    struct translator *const translator = scratch;
    const size_t period = matcher->chained ? request.scan.period : 0;
    struct job job = {
        .translation = translation,
        .translator = translator,
        .query = matcher->query,
        .chunk = request.chunk,
        .scan = request.scan,
        .reach = 3 * (matcher->query->longest_hit + 1),
        .hits = hits,
    };
    hit_list_clear(hits);
    /* Each strand has three circles of residues, or just one if its reading frames join up. */
    for (size_t way = 0; period >= 3 && way < (period % 3 == 0 ? 6U : 2U); way++) {
        if (is_searched(translation, way % 2) && !scan_circle(&job, way % 2, way / 2, fault))
            return false;
    }
    /* A regex's range is whole records, which must not be cut. */
    const size_t piece =
        matcher->chained ? request.scan.length : size_max(PIECE_LETTERS, 8 * job.reach);
    for (; job.scan.from < request.scan.to && !hits->overflowed; job.scan.from = job.scan.to) {
        job.scan.to = size_min(request.scan.to, job.scan.from + piece);
        if (!scan_piece(&job, fault))
            return false;
    }
    if (!hits->overflowed)
        hit_list_sort(hits, &translator->spare);
    return true;
}

/* Translates the hit and its flanks along the hit's strand. Flanks are first cut to whole codons,
 * counted outward from the hit, so that they stay in its reading frame. */
static void resolve(const struct matcher *matcher, struct resolver *resolver, const struct hit *hit,
                    const struct hit *parts, bool aligns, struct resolved_hit *resolved)
{
    const struct translation *const translation = (const struct translation *)matcher;
    const bool minus = resolved->minus;
    const struct span left =
        span_slice(resolved->before, resolved->before.length % 3, resolved->before.length);
    const struct span right = span_slice(resolved->after, 0, resolved->after.length / 3 * 3);
    const struct span codons[] = {minus ? right : left, resolved->letters, minus ? left : right};
    struct span *const targets[] = {&resolved->before, &resolved->letters, &resolved->after};
    uint8_t *residues = buffer_reserve(&resolver->residues,
                                       (left.length + resolved->letters.length + right.length) / 3);
    for (size_t index = 0; index < COUNT_OF(codons); index++) {
        *targets[index] = (struct span){
            residues, genetic_code_translate(&translation->code, codons[index], minus, residues)};
        residues += targets[index]->length;
    }
    resolved->turned = false;
    translation->residues->kind->resolve(translation->residues, resolver, hit, parts, aligns,
                                         resolved);
}

const struct kind kind_translated = {
    .compile = compile,
    .free = free_translation,
    .create_scratch = create_translator,
    .free_scratch = free_translator,
    .find = find,
    .resolve = resolve,
};
