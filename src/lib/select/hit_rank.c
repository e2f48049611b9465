#include "select/hit_rank.h"

#define OVERHANGS ((uint64_t)1 << 60)

enum {
    MATCHES_SHIFT = 32,
    WHOLE_PERCENT = 100,
};

/* Where a hit's pattern letters lie. */
struct fit {
    size_t before; /* beyond the record's left end */
    size_t after;
    size_t inside;
    size_t matching;
};

/* A percentage is taken of the letters inside, so that it is rounded down only once. */
static uint64_t share_of_allowance(const struct query *query, const struct needle *needle,
                                   size_t inside, size_t length)
{
    if (query->options.allowance_is_percent)
        return size_min(needle->allowance, query->options.allowance * inside / WHOLE_PERCENT);
    return (uint64_t)needle->allowance * inside / length;
}

static struct fit fit_by_alignment(struct chain *chain, const struct excerpt *excerpt,
                                   const struct hit *hit)
{
    struct resolved_hit resolved;
    chain_resolve_excerpt(chain, excerpt, &resolved);
    chain_resolve_hit(chain, excerpt, hit, RESOLVE_ALIGNMENT, &resolved);
    const struct span ops = resolved.ops;
    struct fit fit = {0};
    for (size_t at = 0; at < ops.length; at++) {
        if (ops.bytes[at] == 'S')
            *(fit.inside == 0 ? &fit.before : &fit.after) += 1;
        fit.inside += ops.bytes[at] != 'S' && ops.bytes[at] != 'D';
        fit.matching += ops.bytes[at] == '=';
    }
    return fit;
}

static uint64_t rank_of_fit(const struct chain *chain, const struct hit *hit, struct fit fit)
{
    const struct matcher *const matcher = chain->matcher;
    const enum trim_side trim = chain->needs.trim;
    const bool keeps_right = (trim == TRIM_BEFORE) != hit_is_minus(hit);
    if (fit.before + fit.after == 0)
        return hit->errors;
    if ((trim != TRIM_NONE && (keeps_right ? fit.after : fit.before) > 0) ||
        hit->errors > share_of_allowance(matcher->query, query_needle(matcher->query, hit->id),
                                         fit.inside, fit.before + fit.inside + fit.after))
        return HIT_RANK_NEVER;
    return OVERHANGS + ((uint64_t)(PATTERN_MAX_LETTERS - fit.matching) << MATCHES_SHIFT) +
           hit->errors;
}

/* Nearly every read has chance overlaps at its ends, so the common kinds are settled without an
 * alignment: those that have too many errors however they align, and those that have none. */
uint64_t hit_rank_at_edge(struct chain *chain, const struct excerpt *excerpt, const struct hit *hit)
{
    const struct matcher *const matcher = chain->matcher;
    const struct needle *const needle = query_needle(matcher->query, hit->id);
    const size_t letters = hit->end - hit->start;
    const size_t most_inside = letters + hit->errors;
    if (needle->kind != PATTERN_MOTIF && most_inside < needle->length &&
        hit->errors > share_of_allowance(matcher->query, needle, most_inside, needle->length))
        return HIT_RANK_NEVER;
    if (needle->kind == PATTERN_MOTIF || hit->errors > 0 || letters == excerpt->length)
        return rank_of_fit(chain, hit, fit_by_alignment(chain, excerpt, hit));
    struct fit fit = {.inside = letters, .matching = letters};
    *(hit->start + excerpt->shift == 0 ? &fit.before : &fit.after) = needle->length - letters;
    return rank_of_fit(chain, hit, fit);
}
