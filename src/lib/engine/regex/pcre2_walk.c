#include "engine/regex/pcre2_walk.h"

#include "base/platform.h"
#include "base/sizes.h"

/* A slice of a record gets the match limit of a record at least this long, since the whole record's
 * length is not known here. */
#define CUT_RECORD_LENGTH (16 * MIB)

static void add_hit(const struct regex_walk *walk, size_t start, size_t end)
{
    hit_list_add(walk->hits, (struct hit){.start = start, .end = end, .id = walk->needle});
}

/* Where to try next, after a match. */
static size_t resume_at(const struct regex_walk *walk, size_t from)
{
    return walk->overlap ? pcre2_get_startchar(walk->matcher->data) + 1
                         : size_max(walk->matcher->end, from + 1);
}

static size_t record_end(struct span subject, size_t from)
{
    const uint8_t *const feed = memchr(subject.bytes + from, '\n', subject.length - from);
    return feed != NULL ? (size_t)(feed - subject.bytes) : subject.length;
}

/* Finds the next match that is not empty, and notes the first empty one in `*first_empty`. After an
 * empty match, grep tries again one byte on. Skipping with PCRE2_NOTEMPTY to the next start that
 * can match letters gives the same result, without a call per byte. */
static enum match_result find_on_line(const struct regex_walk *walk, struct span line, size_t from,
                                      size_t *first_empty)
{
    struct regex_matcher *const matcher = walk->matcher;
    for (;;) {
        enum match_result result = regex_matcher_find(matcher, walk->expression, line, from, 0);
        if (result != MATCH_FOUND || matcher->end > matcher->start)
            return result;
        *first_empty = size_min(*first_empty, matcher->start);
        if (matcher->end == line.length)
            return MATCH_NONE;
        result =
            regex_matcher_find(matcher, walk->expression, line, matcher->end + 1, PCRE2_NOTEMPTY);
        if (result != MATCH_FOUND)
            return result;
        from = pcre2_get_startchar(matcher->data);
    }
}

/* `base` is the record's offset in the subject. */
static bool walk_record(const struct regex_walk *walk, struct span record, size_t from, size_t base)
{
    struct regex_matcher *const matcher = walk->matcher;
    const size_t before = walk->hits->count;
    size_t first_empty = SIZE_MAX;
    enum match_result result = MATCH_NONE;
    const bool cut = from > 0 || base + record.length > walk->to;
    regex_matcher_set_budget(matcher, size_max(record.length, cut ? CUT_RECORD_LENGTH : 0));
    do {
        result = walk->lines
                     ? find_on_line(walk, record, from, &first_empty)
                     : regex_matcher_find(matcher, walk->expression, record, from, PCRE2_NOTEMPTY);
        if (result != MATCH_FOUND || base + matcher->start >= walk->to)
            break;
        add_hit(walk, base + matcher->start, base + matcher->end);
        from = resume_at(walk, from);
    } while (!walk->first_only && from < record.length);
    if (walk->hits->count == before && first_empty != SIZE_MAX)
        add_hit(walk, base + first_empty, base + first_empty);
    return result != MATCH_FAILED;
}

static bool walk_all_at_once(const struct regex_walk *walk, struct span subject)
{
    struct regex_matcher *const matcher = walk->matcher;
    regex_matcher_set_budget(matcher, 0);
    for (size_t from = walk->from; from < walk->to;) {
        const enum match_result result =
            regex_matcher_find(matcher, walk->expression, subject, from, 0);
        if (result != MATCH_FOUND || matcher->start >= walk->to)
            return result != MATCH_FAILED;
        add_hit(walk, matcher->start, matcher->end);
        from = walk->first_only ? record_end(subject, matcher->end) : resume_at(walk, from);
    }
    return true;
}

/* The start of the first record from `start` on that has a candidate, or more than the subject's
 * length. */
static size_t next_record(const struct regex_walk *walk, struct span subject, size_t start)
{
    if (walk->matcher->candidates == NULL)
        return start;
    const size_t first = prefilter_first(walk->matcher->candidates, subject, start);
    if (first > subject.length)
        return first;
    const uint8_t *const feed = platform_find_last(subject.bytes + start, '\n', first - start);
    return feed != NULL ? (size_t)(feed + 1 - subject.bytes) : start;
}

bool regex_walk_records(const struct regex_walk *walk, struct span subject)
{
    const struct expression *const expression = walk->expression;
    const size_t before = walk->hits->count;
    if (expression->confined && !expression->matches_empty && walk_all_at_once(walk, subject))
        return true;
    /* Go record by record. This also runs when the search above has hit one of PCRE2's limits, so
     * that whether a search fails does not depend on how records are grouped into chunks. */
    walk->hits->count = before;
    for (size_t start = 0, end = 0; (start = next_record(walk, subject, start)) <= subject.length;
         start = end + 1) {
        end = record_end(subject, start);
        if (!walk_record(walk, span_slice(subject, start, end), start == 0 ? walk->from : 0, start))
            return false;
    }
    return true;
}

/* Finds the first match that is tried in [from, limit) and is no longer than the period. */
static enum match_result find_on_circle(const struct regex_walk *walk, struct span subject,
                                        size_t from, size_t limit, size_t period)
{
    struct regex_matcher *const matcher = walk->matcher;
    const uint32_t options = PCRE2_NOTEMPTY;
    while (from < limit) {
        enum match_result result =
            regex_matcher_find(matcher, walk->expression, subject, from, options);
        if (result != MATCH_FOUND || pcre2_get_startchar(matcher->data) >= limit)
            return result == MATCH_FAILED ? result : MATCH_NONE;
        if (matcher->end - matcher->start <= period)
            return result;
        const size_t start = matcher->start;
        result =
            regex_matcher_find(matcher, walk->expression, span_slice(subject, 0, start + period),
                               pcre2_get_startchar(matcher->data), options);
        if (result == MATCH_FAILED || (result == MATCH_FOUND && matcher->start == start))
            return result;
        from = size_max(start, from) + 1;
    }
    return MATCH_NONE;
}

/* The last match may run across the origin. This drops the first matches, if they end within the
 * part of it that has wrapped around. */
static void drop_covered(struct hit_list *hits, size_t first, size_t period)
{
    size_t kept = first;
    while (kept + 1 < hits->count &&
           hits->items[kept].end + period <= hits->items[hits->count - 1].end)
        kept++;
    if (kept > first)
        memmove(hits->items + first, hits->items + kept,
                (hits->count - kept) * sizeof *hits->items);
    hits->count -= kept - first;
}

bool regex_walk_circle(const struct regex_walk *walk, struct span subject)
{
    const size_t period = subject.length / 3;
    const size_t first = walk->hits->count;
    regex_matcher_set_budget(walk->matcher, subject.length);
    regex_matcher_set_circle(walk->matcher, period);
    /* Matches are tried in the middle copy. The copy before it is for look-behinds, and the copy
     * after it for matches across the origin. */
    enum match_result result = MATCH_NONE;
    for (size_t from = period;
         (result = find_on_circle(walk, subject, from, 2 * period, period)) == MATCH_FOUND;) {
        add_hit(walk, size_sub_or_zero(walk->matcher->start, period),
                size_max(walk->matcher->end, from + 1) - period);
        from = resume_at(walk, from);
    }
    if (!walk->overlap)
        drop_covered(walk->hits, first, period);
    /* \K can put the last matches wholly past the origin. */
    for (size_t last = walk->hits->count;
         last > first && walk->hits->items[last - 1].start >= period; last--) {
        walk->hits->items[last - 1].start -= period;
        walk->hits->items[last - 1].end -= period;
    }
    return result == MATCH_NONE;
}
