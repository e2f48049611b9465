/* --best unique where samples have two barcodes. A sample needs its first barcode in the first mate
 * and its second in the second, or both in that order in a header. A record's hits are joined into
 * calls, one for each way in which a sample is there, and the best calls are then weighed as
 * best_record.c weighs hits. For the rows S1 (A, X), S2 (A, Y) and S3 (B, X):
 *
 *     hits in mate 1   in mate 2                calls       kept
 *     A                X                        S1          A and X
 *     B                Y                        none        nothing: an index has hopped
 *     A                X and Y, an error each   S1 and S2   nothing: they tie
 */
#include <stdlib.h>

#include "base/memory.h"
#include "select/hit_rank.h"
#include "select/spool.h"

#define NONE SIZE_MAX

/* A hit of the current record or pair. */
struct barcode {
    uint64_t start; /* in its record */
    uint64_t end;
    uint64_t rank;
    size_t length;
    uint32_t sample;
    uint8_t partner; /* an enum pattern_partner */
    bool second_mate;
    bool kept;
};

struct call {
    struct barcode *barcodes[2]; /* the same one twice for a sample with one barcode */
    size_t length;
};

/* A first barcode, in a list that is sorted by where they end. */
struct opener {
    struct barcode *barcode;
};

struct best_sample {
    struct step step;
    struct buffer barcodes;
    struct buffer openers;
    struct opener *best_openers; /* by sample; all empty between records */
    const struct pattern_set *samples;
    struct buffer calls; /* those of the best rank */
    uint64_t rank;
    bool tied;

    struct spool held;
    size_t sent; /* how many of the barcodes have been sent on or dropped */
    struct hit_list kept;
};

static void begin_input(struct step *step)
{
    struct best_sample *const best = (struct best_sample *)step;
    if (best->samples == step->chain->matcher->names)
        return;
    best->samples = step->chain->matcher->names;
    memory_free(best->best_openers);
    best->best_openers = memory_zeroed(best->samples->count, sizeof *best->best_openers);
}

static void add_barcodes(struct best_sample *best, const struct excerpt *excerpt)
{
    const struct matcher *const matcher = best->step.chain->matcher;
    for (size_t index = 0; index < excerpt->count; index++) {
        const struct hit *const hit = &excerpt->hits[index];
        const struct barcode barcode = {
            .start = hit->start + excerpt->shift,
            .end = hit->end + excerpt->shift,
            .rank = hit_rank(best->step.chain, excerpt, hit),
            .length = hit_pattern_length(matcher, hit),
            .sample = matcher_name_index(matcher, hit),
            .partner = matcher->query->patterns->items[hit_pattern(hit)].partner,
            .second_mate = excerpt->second_mate,
        };
        buffer_append(&best->barcodes, &barcode, sizeof barcode);
    }
}

static void add_call(struct best_sample *best, struct barcode *first, struct barcode *second)
{
    const uint64_t rank = first->rank + (second != first ? second->rank : 0);
    const struct call call = {{first, second},
                              first->length + (second != first ? second->length : 0)};
    if (rank < best->rank) {
        best->rank = rank;
        best->calls.length = 0;
    }
    if (rank == best->rank)
        buffer_append(&best->calls, &call, sizeof call);
}

static int compare_ends(const void *left_item, const void *right_item)
{
    const struct barcode *const left = ((const struct opener *)left_item)->barcode;
    const struct barcode *const right = ((const struct opener *)right_item)->barcode;
    if (left->end != right->end)
        return left->end < right->end ? -1 : 1;
    return (left > right) - (left < right);
}

/* Lists the first barcodes of one mate, and returns how many there are. */
static size_t list_openers(struct best_sample *best, bool second_mate)
{
    struct barcode *const barcodes = (void *)best->barcodes.bytes;
    const size_t count = best->barcodes.length / sizeof *barcodes;
    struct opener *const openers = (void *)buffer_reserve(&best->openers, count * sizeof *openers);
    size_t listed = 0;
    for (size_t index = 0; index < count; index++) {
        if (barcodes[index].partner == PARTNER_NEXT && barcodes[index].second_mate == second_mate &&
            barcodes[index].rank != HIT_RANK_NEVER)
            openers[listed++].barcode = &barcodes[index];
    }
    return listed;
}

/* Joins each second barcode in the mate `closing` to the best first barcode of its sample in the
 * mate `opening`. Within one header, that must end before the second starts. */
static void join(struct best_sample *best, bool opening, bool closing)
{
    struct barcode *const barcodes = (void *)best->barcodes.bytes;
    const size_t count = list_openers(best, opening);
    struct opener *const openers = (void *)best->openers.bytes;
    size_t open = 0;
    if (opening == closing)
        qsort(openers, count, sizeof *openers, compare_ends);
    for (size_t index = 0; index < best->barcodes.length / sizeof *barcodes; index++) {
        struct barcode *const second = &barcodes[index];
        if (second->partner != PARTNER_PREVIOUS || second->second_mate != closing ||
            second->rank == HIT_RANK_NEVER)
            continue;
        for (; open < count && (opening != closing || openers[open].barcode->end <= second->start);
             open++) {
            struct opener *const held = &best->best_openers[openers[open].barcode->sample];
            if (held->barcode == NULL || openers[open].barcode->rank < held->barcode->rank)
                *held = openers[open];
        }
        if (best->best_openers[second->sample].barcode != NULL)
            add_call(best, best->best_openers[second->sample].barcode, second);
    }
    while (open > 0)
        best->best_openers[openers[--open].barcode->sample].barcode = NULL;
}

static void make_calls(struct best_sample *best)
{
    struct barcode *const barcodes = (void *)best->barcodes.bytes;
    best->rank = HIT_RANK_NEVER;
    best->calls.length = 0;
    for (size_t index = 0; index < best->barcodes.length / sizeof *barcodes; index++) {
        if (barcodes[index].partner == PARTNER_UNKNOWN && barcodes[index].rank != HIT_RANK_NEVER)
            add_call(best, &barcodes[index], &barcodes[index]);
    }
    if (best->step.chain->goal->lines) {
        join(best, false, false);
        join(best, true, true);
    } else {
        join(best, false, true);
    }
}

static bool covers(const struct call *call, const struct barcode *inner)
{
    for (size_t side = 0; side < 2; side++) {
        const struct barcode *const outer = call->barcodes[side];
        if (outer->second_mate == inner->second_mate && outer->start <= inner->start &&
            outer->end >= inner->end)
            return true;
    }
    return false;
}

static bool gives_way(const struct call *call, const struct call *calls, size_t count)
{
    for (const struct call *other = calls; other < calls + count; other++) {
        if (other->length > call->length &&
            other->barcodes[0]->sample != call->barcodes[0]->sample &&
            covers(other, call->barcodes[0]) && covers(other, call->barcodes[1]))
            return true;
    }
    return false;
}

/* Marks the barcodes of the best calls as kept, and sees whether those calls tie. */
static void choose(struct best_sample *best)
{
    const struct pattern_set *const names = best->samples;
    const struct call *const calls = (const void *)best->calls.bytes;
    const size_t count = best->calls.length / sizeof *calls;
    size_t longest = 0;
    size_t chosen = NONE;
    for (size_t index = 0; index < count; index++)
        longest = size_max(longest, calls[index].length);
    for (size_t index = 0; index < count && !best->tied; index++) {
        const struct call *const call = &calls[index];
        if (call->length < longest && gives_way(call, calls, count))
            continue;
        if (chosen == NONE)
            chosen = call->barcodes[0]->sample;
        best->tied = !span_equals(pattern_name(names, chosen),
                                  pattern_name(names, call->barcodes[0]->sample));
        call->barcodes[0]->kept = call->barcodes[1]->kept = true;
    }
}

static void send(struct step *step, struct excerpt *excerpt)
{
    struct best_sample *const best = (struct best_sample *)step;
    const struct barcode *const barcodes = (const void *)best->barcodes.bytes;
    hit_list_clear(&best->kept);
    for (size_t index = 0; index < excerpt->count; index++) {
        if (barcodes[best->sent++].kept && !best->tied)
            hit_list_add(&best->kept, excerpt->hits[index]);
    }
    excerpt_set_hits(excerpt, &best->kept);
    if (!step->chain->done)
        step_pass_on(step, excerpt);
}

/* If the input ends within a record, its hits are dropped, since no sample is certain. */
static void forget_record(struct step *step)
{
    struct best_sample *const best = (struct best_sample *)step;
    spool_clear(&best->held);
    best->barcodes.length = best->sent = 0;
    best->tied = false;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct best_sample *const best = (struct best_sample *)step;
    add_barcodes(best, excerpt);
    if (!excerpt->closes) {
        spool_add(&best->held, step->chain, excerpt);
        return;
    }
    make_calls(best);
    choose(best);
    step->chain->tied_count += best->tied;
    spool_replay(&best->held, step, send);
    send(step, excerpt);
    forget_record(step);
}

static void release(struct step *step)
{
    struct best_sample *const best = (struct best_sample *)step;
    buffer_free(&best->barcodes);
    buffer_free(&best->openers);
    buffer_free(&best->calls);
    memory_free(best->best_openers);
    spool_free(&best->held);
    hit_list_free(&best->kept);
}

struct step *best_sample_step_create(struct chain *chain)
{
    struct best_sample *const best = memory_zeroed(1, sizeof *best);
    best->step = (struct step){.take = take,
                               .begin_input = begin_input,
                               .end_input = forget_record,
                               .release = release,
                               .chain = chain};
    return &best->step;
}
