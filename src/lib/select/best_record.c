/* Keeps each record's best hits (hit_rank.h), for --best record, --best unique and --trim. Hits are
 * held back only while a later excerpt could beat or tie them.
 *
 * Under --best unique a pair counts as one record. A best hit gives way to a best hit of a longer
 * pattern that covers it, and a record whose best hits are then of patterns with different names is
 * tied, and keeps no hit. */
#include <stdlib.h>

#include "base/memory.h"
#include "select/hit_rank.h"
#include "select/spool.h"

#define NO_PATTERN UINT32_MAX

/* A best hit that may cover later ones. */
struct cover {
    uint64_t end; /* in the record */
    size_t length;
    uint32_t pattern;
};

struct best_record {
    struct step step;
    bool unique;

    /* Of the current record. */
    uint64_t rank;
    uint32_t pattern; /* of the first hit kept */
    bool tied;
    struct buffer covers;

    struct hit_list kept;
    struct spool held;
    bool holds;
    uint64_t held_count;
    uint64_t beaten_count; /* the first so many of the held hits are to be dropped */
};

static void start_afresh(struct best_record *best, uint64_t rank)
{
    best->rank = rank;
    best->pattern = NO_PATTERN;
    best->tied = false;
    best->covers.length = 0;
}

static void begin_input(struct step *step)
{
    struct best_record *const best = (struct best_record *)step;
    best->unique = step->chain->needs.best == BEST_UNIQUE;
    start_afresh(best, HIT_RANK_NEVER);
}

static void send(struct step *step, struct excerpt *excerpt)
{
    const struct best_record *const best = (struct best_record *)step;
    if (best->tied)
        excerpt->count = 0;
    step->chain->tied_count += best->tied && excerpt->closes;
    if (!step->chain->done)
        step_pass_on(step, excerpt);
}

static void send_unless_beaten(struct step *step, struct excerpt *excerpt)
{
    struct best_record *const best = (struct best_record *)step;
    if (best->beaten_count > 0) {
        best->beaten_count -= excerpt->count;
        excerpt->count = 0;
    }
    send(step, excerpt);
}

static void send_held(struct step *step)
{
    struct best_record *const best = (struct best_record *)step;
    if (best->holds)
        spool_replay(&best->held, step, send_unless_beaten);
    best->holds = false;
    best->held_count = best->beaten_count = 0;
}

/* In a second mate the spool is kept, because it may hold the excerpt that ends the first mate,
 * which later steps need. */
static void drop_held(struct best_record *best, bool second_mate)
{
    if (best->holds && !second_mate) {
        spool_clear(&best->held);
        best->held_count = 0;
    }
    best->beaten_count = best->held_count;
}

/* Leaves in `kept` the excerpt's hits that are as good as any of the record so far. */
static void keep_best(struct best_record *best, const struct excerpt *excerpt)
{
    hit_list_clear(&best->kept);
    for (size_t index = 0; index < excerpt->count; index++) {
        const uint64_t rank = hit_rank(best->step.chain, excerpt, &excerpt->hits[index]);
        if (rank < best->rank) {
            start_afresh(best, rank);
            drop_held(best, excerpt->second_mate);
            hit_list_clear(&best->kept);
        }
        if (rank == best->rank && rank != HIT_RANK_NEVER)
            hit_list_add(&best->kept, excerpt->hits[index]);
    }
}

static struct cover cover_of(const struct matcher *matcher, const struct excerpt *excerpt,
                             const struct hit *hit)
{
    return (struct cover){hit->end + excerpt->shift, hit_pattern_length(matcher, hit),
                          matcher_name_index(matcher, hit)};
}

/* Forgets the covers that end before `start`, and returns the greatest length among the others. */
static size_t prune_covers(struct best_record *best, uint64_t start)
{
    struct cover *const covers = (void *)best->covers.bytes;
    size_t count = 0;
    size_t longest = 0;
    for (size_t index = 0; index < best->covers.length / sizeof *covers; index++) {
        if (covers[index].end >= start) {
            longest = size_max(longest, covers[index].length);
            covers[count++] = covers[index];
        }
    }
    best->covers.length = count * sizeof *covers;
    return longest;
}

static bool is_covered(const struct best_record *best, struct cover hit)
{
    const struct cover *const covers = (const void *)best->covers.bytes;
    for (size_t index = 0; index < best->covers.length / sizeof *covers; index++) {
        if (covers[index].end >= hit.end && covers[index].length > hit.length &&
            covers[index].pattern != hit.pattern)
            return true;
    }
    return false;
}

static void weigh_name(struct best_record *best, uint32_t pattern)
{
    const struct pattern_set *const names = best->step.chain->matcher->names;
    if (best->pattern == NO_PATTERN)
        best->pattern = pattern;
    else if (pattern != best->pattern)
        best->tied |=
            !span_equals(pattern_name(names, best->pattern), pattern_name(names, pattern));
}

/* Drops the covered hits from `kept`, and sees whether the others tie. A cover starts no later than
 * the hit, so it is known once all hits with that start are. */
static void keep_uncovered(struct best_record *best, const struct excerpt *excerpt)
{
    const struct matcher *const matcher = best->step.chain->matcher;
    struct hit *const hits = best->kept.items;
    size_t count = 0;
    for (size_t first = 0, end = 0; first < best->kept.count && !best->tied; first = end) {
        const size_t start = hits[first].start;
        for (; end < best->kept.count && hits[end].start == start; end++) {
            const struct cover cover = cover_of(matcher, excerpt, &hits[end]);
            buffer_append(&best->covers, &cover, sizeof cover);
        }
        const size_t longest = prune_covers(best, start + excerpt->shift);
        for (size_t index = first; index < end; index++) {
            const struct cover hit = cover_of(matcher, excerpt, &hits[index]);
            if (hit.length == longest || !is_covered(best, hit)) {
                weigh_name(best, hit.pattern);
                hits[count++] = hits[index];
            }
        }
    }
    best->kept.count = count;
    if (excerpt->last)
        best->covers.length = 0;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct best_record *const best = (struct best_record *)step;
    const bool ends = best->unique ? excerpt->closes : excerpt->last;
    /* Nothing needs comparing if the record has had no hit so far, or if its only hit comes in its
     * last excerpt. Most reads take this path. */
    if (excerpt->count <= ends && best->rank == HIT_RANK_NEVER) {
        if (excerpt->count > 0 && hit_rank(step->chain, excerpt, excerpt->hits) == HIT_RANK_NEVER)
            excerpt->count = 0;
        if (!step->chain->done)
            step_pass_on(step, excerpt);
        return;
    }
    keep_best(best, excerpt);
    if (best->unique && step->chain->matcher->names->count > 1)
        keep_uncovered(best, excerpt);
    excerpt_set_hits(excerpt, &best->kept);
    /* No later hit can beat an exact one. So the outcome is final once --best record has an exact
     * hit, or --best unique has a tie of exact hits. */
    if (ends || (best->rank == 0 && best->tied == best->unique)) {
        send_held(step);
        send(step, excerpt);
    } else if (excerpt->count > 0 || excerpt->last) {
        spool_add(&best->held, step->chain, excerpt);
        best->held_count += excerpt->count;
        best->holds = true;
    }
    if (ends)
        start_afresh(best, HIT_RANK_NEVER);
}

static void release(struct step *step)
{
    struct best_record *const best = (struct best_record *)step;
    buffer_free(&best->covers);
    hit_list_free(&best->kept);
    spool_free(&best->held);
}

struct step *best_record_step_create(struct chain *chain)
{
    struct best_record *const best = memory_zeroed(1, sizeof *best);
    best->step = (struct step){.take = take,
                               .begin_input = begin_input,
                               .end_input = send_held,
                               .release = release,
                               .chain = chain};
    return &best->step;
}
