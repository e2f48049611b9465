/* Engines know nothing of windows, anchors or overhangs. So the needles are sorted into groups,
 * each with its own plan, and each plan scans only the letters that concern it:
 *
 *     record    ..........................................
 *     frame             [=======================]             the --window, or the whole record
 *     inside            [-----------------------]             needles without anchors
 *     head, tail        [-----]           [-----]             needles that are anchored or overhang
 *
 * The hits of an inside group are real hits. Head and tail are the edges: there a plan is only a
 * filter, which looks for each needle without the letters that may overhang. The needles that it
 * finds are then aligned in full by engine/approximate/zone.h. For AGATC with --overhang 2, on the
 * + strand of the record ATCGGCTAGATCA:
 *
 *     inside   finds AGATC in the whole record, at 8-12
 *     head     finds ATC in ATCGG, so AGATC is aligned there, and gives the hit 1-3
 *     tail     finds no AGA in GATCA, so nothing is aligned
 *
 * Invariants:
 *   - A needle with an anchor is in exactly one edge group (the head, if it has both anchors).
 *   - Any other needle is in an inside group, and in the group of each edge that it may overhang.
 *   - Under --window the two strands have different frames, so each strand has its own groups.
 *   - No group is empty. Inside groups come first, since an edge may withdraw their hits. */
#include "match/groups.h"

#include "match/window.h"

#include "base/memory.h"

bool framing_is_needed(const struct query *query)
{
    return window_is_set(query->options.window) || query->options.overhang > 0 ||
           query->has_anchors;
}

static bool belongs(const struct query *query, const struct group *group,
                    const struct needle *needle)
{
    if (window_is_set(query->options.window) && needle->minus != group->minus)
        return false;
    if (needle->at_head || needle->at_tail)
        return group->place == (needle->at_head ? GROUP_HEAD : GROUP_TAIL);
    if (group->place == GROUP_INSIDE)
        return true;
    /* A protected letter must match a real letter, so a protected end cannot overhang. */
    return query->options.overhang > 0 &&
           (group->place == GROUP_HEAD ? needle->exact_head : needle->exact_tail) == 0;
}

/* The needle as a group's plan looks for it: without anchors and, at an edge, without the letters
 * that may overhang. Wherever the whole needle matches across that edge, the shortened one matches
 * within the record. */
static struct needle shortened(struct needle needle, enum group_place place, uint32_t overhang)
{
    needle.at_head = needle.at_tail = false;
    if (place != GROUP_INSIDE && overhang > 0) {
        needle.letters += place == GROUP_HEAD ? overhang : 0;
        needle.length -= overhang;
        needle.exact_head = needle.exact_tail = 0;
    }
    return needle;
}

/* Appends either the group's needles that its plan looks for (`planned`) or all its others. A
 * motif's letters are notation, so it cannot be shortened for an edge's plan. */
static void add_needles(const struct query *query, struct group *group, bool planned)
{
    const uint32_t overhang = query->options.overhang;
    for (const struct needle *needle = query->needles;
         needle < query->needles + query->needle_count; needle++) {
        const bool can_be_planned = !needle->motif || group->place == GROUP_INSIDE || overhang == 0;
        if (can_be_planned == planned && belongs(query, group, needle))
            group->needles[group->count++] =
                planned ? shortened(*needle, group->place, overhang) : *needle;
    }
}

static bool add_group(struct framing *framing, struct plan_request request, struct group wanted,
                      struct fault *fault)
{
    const struct query *const query = framing->query;
    struct group *const group = &framing->groups[framing->count];
    *group = wanted;
    group->needles = memory_allocate(query->needle_count, sizeof *group->needles);
    add_needles(query, group, true);
    group->query = query_of_needles(query, group->needles, group->count);
    add_needles(query, group, false);
    if (group->count == 0) {
        memory_free(group->needles);
        return true;
    }
    framing->count++;
    if (group->place != GROUP_INSIDE) {
        group->query.options.whole_words = group->query.options.whole_lines = false;
        group->query.options.exact_5p = group->query.options.exact_3p = 0;
    }
    request.query = &group->query;
    request.record_letters =
        group->place == GROUP_INSIDE ? window_width(query->options.window) : query->longest_hit;
    return group->query.needle_count == 0 || (group->plan = plan_create(&request, fault)) != NULL;
}

struct framing *framing_create(const struct plan_request *request, struct fault *fault)
{
    const struct query *const query = request->query;
    struct framing *const framing = memory_zeroed(1, sizeof *framing);
    framing->query = query;
    for (size_t index = 0; index < query->needle_count; index++)
        framing->has_twins |= query->needles[index].twin;
    for (enum group_place place = 0; place < GROUP_PLACES; place++) {
        for (unsigned minus = 0; minus <= window_is_set(query->options.window); minus++) {
            if (!add_group(framing, *request, (struct group){.place = place, .minus = minus},
                           fault)) {
                framing_free(framing);
                return NULL;
            }
        }
    }
    return framing;
}

void framing_free(struct framing *framing)
{
    for (size_t index = 0; framing != NULL && index < framing->count; index++) {
        plan_free(framing->groups[index].plan);
        memory_free(framing->groups[index].needles);
    }
    memory_free(framing);
}

void framing_explain(const struct framing *framing, struct buffer *text)
{
    static const char *const places[GROUP_PLACES] = {"within", "at the left end of",
                                                     "at the right end of"};
    for (const struct group *group = framing->groups; group < framing->groups + framing->count;
         group++) {
        const char *const window = group->minus ? "the window on -" : "the window on +";
        buffer_append_format(
            text, "plan: %s %s%s\n", places[group->place],
            window_is_set(framing->query->options.window) ? window : "each record",
            group->place != GROUP_INSIDE ? ", by direct alignment of what comes near" : "");
        if (group->plan != NULL)
            plan_explain(group->plan, text);
    }
}

const struct plan *framing_open_plan(const struct framing *framing)
{
    const bool open =
        !window_is_set(framing->query->options.window) && framing->groups->place == GROUP_INSIDE;
    return open ? framing->groups->plan : NULL;
}

size_t framing_margin(const struct framing *framing)
{
    const struct query *const query = framing->query;
    const bool dna = query->rule->options.alphabet == ALPHABET_DNA;
    return 2 * query->longest_hit + 1 +
           window_reach(query->options.window, dna ? query->options.strands : STRANDS_PLUS);
}
