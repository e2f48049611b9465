/* Runs the groups of a framing over a range of a chunk, and joins their hits. framing.c explains
 * the groups. */
#include "match/groups.h"

#include "engine/motif/spelling.h"
#include "match/hit_range.h"
#include "match/memo.h"
#include "match/view.h"
#include "match/window.h"
#include "match/words.h"

#include "base/memory.h"

/* Replaces the `errors` of an inside hit that is to be dropped. If an edge finds the same hit,
 * sorting keeps the edge's copy, which has fewer errors. */
#define WITHDRAWN UINT32_MAX

struct framing_scratch {
    const struct framing *framing;
    struct scanner scanners[MOST_GROUPS];
    struct memo memos[2]; /* by strand */
    struct hit_list recalled;
    struct view view;
    struct buffer edges; /* while an edge group runs, a struct edge for each part of the view */
    uint64_t *decided;   /* by needle, the `serial` of the last edge at which it was aligned */
    uint64_t serial;
    struct buffer room;
    struct hit_list found;
    struct hit_list at_edge;
    struct hit_list at_edges;
    struct hit_list spare;
};

/* One end of a frame. */
struct edge {
    struct zone zone;
    bool has_tail;
    bool circular; /* nothing overhangs a circle, so only anchored needles use this edge */
};

struct framing_scratch *framing_scratch_create(const struct framing *framing)
{
    struct framing_scratch *const scratch = memory_zeroed(1, sizeof *scratch);
    scratch->framing = framing;
    scratch->decided = memory_zeroed(framing->query->needle_count, sizeof *scratch->decided);
    return scratch;
}

void framing_scratch_free(struct framing_scratch *scratch)
{
    if (scratch == NULL)
        return;
    for (size_t index = 0; index < MOST_GROUPS; index++)
        scanner_free(&scratch->scanners[index]);
    memory_free(scratch->memos[false].entries);
    memory_free(scratch->memos[true].entries);
    hit_list_free(&scratch->recalled);
    view_free(&scratch->view);
    buffer_free(&scratch->edges);
    buffer_free(&scratch->room);
    hit_list_free(&scratch->found);
    hit_list_free(&scratch->at_edge);
    hit_list_free(&scratch->at_edges);
    hit_list_free(&scratch->spare);
    memory_free(scratch->decided);
    memory_free(scratch);
}

static bool scan_view(struct framing_scratch *scratch, const struct group *group,
                      struct chunk_scan request, struct fault *fault)
{
    request.chunk = &scratch->view.chunk;
    hit_list_clear(&scratch->found);
    return group->plan == NULL || request.scan.from >= request.scan.to ||
           scanner_scan(&scratch->scanners[group - scratch->framing->groups], group->plan, request,
                        &scratch->found, fault);
}

/* Scans an inside group under --window, and leaves the hits in `found`. The frames are copied into
 * a view, except for those whose hits the memo knows. A frame that reaches beyond the range is cut
 * down to the letters that hits in the range can depend on. */
static bool scan_windows(struct framing_scratch *scratch, const struct group *group,
                         struct chunk_scan request, struct fault *fault)
{
    const struct scan scan = request.scan;
    const struct window window = group->query.options.window;
    const size_t first = size_sub_or_zero(scan.from, group->query.longest_hit + 1);
    const size_t end = scan.to + group->query.longest_hit + 1;
    struct view *const view = &scratch->view;
    struct held_record held;
    struct memo *const memo = &scratch->memos[group->minus];
    /* These three flags change which hits a scan returns, so remembered hits depend on them. */
    memo_begin(memo, 4U * scan.lines + 2U * scan.first_hit_only + request.exact_suffices);
    hit_list_clear(&scratch->recalled);
    view_clear(view);
    for (struct record_walk walk = record_walk_begin(request.chunk, scan.from, scan.to);
         record_walk_next(&walk, &held);) {
        const struct frame frame = frame_of(window, &held, group->minus);
        const bool recalled =
            frame.low < frame.high && frame.high - frame.low <= MEMO_LONGEST &&
            frame.low >= scan.from && frame.high < scan.to &&
            memo_recall(memo, scan.text, frame.low, frame.high, &scratch->recalled);
        if (!recalled && frame.high > scan.from && frame.low < scan.to)
            view_add(view, scan.text, size_max(frame.low, first), size_min(frame.high, end));
    }
    request.scan = view_scan(view, &scan);
    if (view->chunk.record_count > 0) {
        const size_t last = view->chunk.record_count - 1;
        request.scan.from = size_sub_or_zero(scan.from, view->origins[0]);
        request.scan.to = size_min(request.scan.to,
                                   view->chunk.records[last].start + scan.to - view->origins[last]);
    }
    if (!scan_view(scratch, group, request, fault))
        return false;
    if (scratch->found.overflowed)
        return true;
    if (window_width(window) <= MEMO_LONGEST)
        memo_learn(memo, view, &scratch->found);
    view_restore(view, &scratch->found);
    hit_list_merge(&scratch->found, &scratch->recalled, &scratch->spare);
    return true;
}

/* Lists the edges at which a hit may start within the range, and puts their letters in the view. */
static void list_edges(struct framing_scratch *scratch, const struct group *group,
                       const struct chunk_scan *request)
{
    const struct query *const query = scratch->framing->query;
    const struct scan *const scan = &request->scan;
    const size_t longest = query->longest_hit;
    const bool head = group->place == GROUP_HEAD;
    struct held_record held;
    view_clear(&scratch->view);
    scratch->edges.length = 0;
    for (struct record_walk walk = record_walk_begin(request->chunk, scan->from, scan->to);
         record_walk_next(&walk, &held);) {
        const struct frame frame = frame_of(query->options.window, &held, group->minus);
        const size_t from =
            head ? frame.low : size_max(frame.low, size_sub_or_zero(frame.high, longest));
        const size_t to = head ? size_min(frame.high, frame.low + longest) : frame.high;
        const struct edge edge = {{{scan->text + frame.low, frame.high - frame.low},
                                   frame.at_record_start ? query->options.overhang : 0,
                                   frame.at_record_end ? query->options.overhang : 0,
                                   .base = frame.low},
                                  frame.has_tail,
                                  held.wrap > 0};
        const bool matters =
            query->has_anchors || (head ? edge.zone.pads_before : edge.zone.pads_after) > 0;
        if (!(head ? frame.has_head : frame.has_tail) || !matters || from >= scan->to ||
            to + longest <= scan->from)
            continue;
        view_add(&scratch->view, scan->text, from, to);
        buffer_append(&scratch->edges, &edge, sizeof edge);
    }
}

/* Sets the starts that the zone covers at this edge: those of the stretches that overhang or meet
 * an anchor, and those of the rivals that such stretches may outrank. */
static struct zone zone_at(const struct query *query, const struct needle *needle,
                           enum group_place place, struct zone zone)
{
    const size_t gaps = query_most_gaps(query, needle);
    const size_t end = zone.pads_before + zone.letters.length;
    zone.from = place == GROUP_HEAD ? 0 : size_sub_or_zero(end, needle->length + gaps);
    zone.to = place == GROUP_HEAD ? zone.pads_before + size_max(2 * gaps, 1) : end;
    return zone;
}

/* With gaps, a stretch that overhangs may outrank a hit that the inside group found. So the
 * needle's inside hits that start in the zone are withdrawn, and the zone's hits replace them. */
static void withdraw(const struct zone *zone, const struct needle *needle,
                     const struct chunk *chunk, struct hit_list *inside)
{
    const size_t from = zone->base + size_sub_or_zero(zone->from, zone->pads_before);
    const size_t to = zone->base + size_min(zone->to - zone->pads_before, zone->letters.length);
    const struct hit_range all = {chunk, inside->items, inside->count, 0, 0};
    const struct hit_range part = hit_range_part(&all, from, to);
    for (size_t index = 0; index < part.count; index++) {
        if (part.hits[index].needle == needle->id)
            inside->items[part.hits + index - inside->items].errors = WITHDRAWN;
    }
}

/* Aligns needle `id` at an edge, unless that has been done, and adds its hits to `at_edges`. */
static void decide(struct framing_scratch *scratch, const struct group *group,
                   const struct edge *edge, uint32_t id, const struct chunk_scan *request,
                   struct hit_list *inside)
{
    const struct query *const query = scratch->framing->query;
    const struct needle *const needle = &query->needles[id];
    const bool anchored = needle->at_head || needle->at_tail;
    if (scratch->decided[id] == scratch->serial || (edge->circular && !anchored) ||
        (needle->at_tail && !edge->has_tail))
        return;
    scratch->decided[id] = scratch->serial;
    const struct zone zone = zone_at(query, needle, group->place, edge->zone);
    hit_list_clear(&scratch->at_edge);
    spelling_find(query, needle, &zone, &scratch->room, &scratch->at_edge);
    if (query->options.whole_words || query->options.whole_lines)
        words_keep_whole(query, zone.letters, zone.base, &scratch->at_edge);
    for (size_t index = 0; index < scratch->at_edge.count; index++) {
        const struct hit hit = scratch->at_edge.items[index];
        if (hit.start >= request->scan.from && hit.start < request->scan.to)
            hit_list_add(&scratch->at_edges, hit);
    }
    if (!anchored && query_most_gaps(query, needle) > 0)
        withdraw(&zone, needle, request->chunk, inside);
}

/* Runs a head or tail group. At each edge it aligns the needles that the group's plan finds there,
 * and the needles that the plan does not look for. */
static bool scan_edges(struct framing_scratch *scratch, const struct group *group,
                       const struct chunk_scan *request, struct hit_list *inside,
                       struct fault *fault)
{
    const struct hit_list *const near = &scratch->found;
    list_edges(scratch, group, request);
    struct chunk_scan of_view = {.scan = view_scan(&scratch->view, &request->scan)};
    of_view.scan.first_hit_only = false;
    if (!scan_view(scratch, group, of_view, fault))
        return false;
    const struct edge *const edges = (const void *)scratch->edges.bytes;
    for (size_t part = 0, used = 0; part < scratch->view.chunk.record_count && !near->overflowed;
         part++) {
        const struct zone *const zone = &edges[part].zone;
        /* In a frame this short a needle may overhang both ends. The plan could miss it, so every
         * needle of the group is aligned. */
        const bool all = zone->letters.length < scratch->framing->query->longest_hit &&
                         (group->place == GROUP_HEAD ? zone->pads_after : zone->pads_before) > 0;
        const size_t newline = chunk_record_newline(&scratch->view.chunk.records[part]);
        scratch->serial++;
        for (; used < near->count && near->items[used].start < newline; used++)
            decide(scratch, group, &edges[part], near->items[used].needle, request, inside);
        for (size_t index = all ? 0 : group->query.needle_count; index < group->count; index++)
            decide(scratch, group, &edges[part], group->needles[index].id, request, inside);
    }
    return true;
}

/* Whether `hit` is a palindrome's - hit on the same stretch as its + hit, `earlier`. */
static bool repeats_twin(const struct query *query, const struct hit *earlier,
                         const struct hit *hit)
{
    return query->needles[hit->needle].twin && earlier->needle + 1 == hit->needle &&
           earlier->start == hit->start && earlier->end == hit->end;
}

/* Merges the edges' hits into the inside hits, and drops withdrawn hits and repeated twins. */
static void conclude(struct framing_scratch *scratch, struct hit_list *hits)
{
    const struct framing *const framing = scratch->framing;
    if (framing->groups[framing->count - 1].place == GROUP_INSIDE && !framing->has_twins)
        return;
    hit_list_sort(&scratch->at_edges, &scratch->spare);
    hit_list_merge(hits, &scratch->at_edges, &scratch->spare);
    hit_list_sort(hits, &scratch->spare);
    size_t kept = 0;
    for (size_t index = 0; index < hits->count; index++) {
        const struct hit hit = hits->items[index];
        if (hit.errors != WITHDRAWN &&
            (kept == 0 || !repeats_twin(framing->query, &hits->items[kept - 1], &hit)))
            hits->items[kept++] = hit;
    }
    hits->count = kept;
}

/* Moves `found` into `hits`. If `hits` is empty, swapping the two lists saves a copy. */
static void take_found(struct framing_scratch *scratch, struct hit_list *hits)
{
    if (hits->count > 0) {
        hit_list_merge(hits, &scratch->found, &scratch->spare);
        return;
    }
    const struct hit_list empty = *hits;
    *hits = scratch->found;
    scratch->found = empty;
}

bool framing_scan(struct framing_scratch *scratch, struct chunk_scan request, struct hit_list *hits,
                  struct fault *fault)
{
    const struct framing *const framing = scratch->framing;
    const bool windowed = window_is_set(framing->query->options.window);
    /* An overhang may withdraw a record's first inside hit, so the later ones are needed too. */
    request.scan.first_hit_only &= framing->query->options.overhang == 0;
    hit_list_clear(hits);
    hit_list_clear(&scratch->at_edges);
    scratch->found.limit = scratch->at_edges.limit = hits->limit;
    for (size_t index = 0; index < framing->count && !hits->overflowed; index++) {
        const struct group *const group = &framing->groups[index];
        const bool scanned = group->place != GROUP_INSIDE
                                 ? scan_edges(scratch, group, &request, hits, fault)
                             : windowed ? scan_windows(scratch, group, request, fault)
                                        : scanner_scan(&scratch->scanners[index], group->plan,
                                                       request, &scratch->found, fault);
        if (!scanned)
            return false;
        hits->overflowed = scratch->found.overflowed || scratch->at_edges.overflowed;
        if (group->place == GROUP_INSIDE && !hits->overflowed)
            take_found(scratch, hits);
    }
    if (!hits->overflowed)
        conclude(scratch, hits);
    return true;
}
