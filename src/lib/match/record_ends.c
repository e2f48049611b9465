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
 * finds are then aligned in full by engine/approximate/fitting.h. For AGATC with --overhang
 * 2, on the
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
#include "match/record_ends.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "match/finder.h"
#include "match/memo.h"
#include "match/view.h"
#include "match/window.h"

enum group_place {
    GROUP_INSIDE,
    GROUP_HEAD,
    GROUP_TAIL,
    GROUP_PLACES,
};

enum {
    MOST_GROUPS = 2 * GROUP_PLACES,
};

struct group {
    enum group_place place;
    bool minus; /* the group's strand; only used under --window */
    struct needle *needles;
    size_t count;
    /* What the plan looks for: the first `query.needle_count` of `needles`, which at an edge lack
     * the letters that may overhang. The remaining needles are motifs that cannot be shortened, and
     * are aligned at every edge. */
    struct query query;
    struct plan *plan; /* NULL if `query` has no needles */
};

/* The inside groups come first in `groups`. */
struct record_ends {
    const struct query *query;
    struct group groups[MOST_GROUPS];
    size_t count;
    bool has_twins;
};

bool record_ends_matter(const struct query *query)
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
        const bool can_be_planned =
            needle->kind != PATTERN_MOTIF || group->place == GROUP_INSIDE || overhang == 0;
        if (can_be_planned == planned && belongs(query, group, needle))
            group->needles[group->count++] =
                planned ? shortened(*needle, group->place, overhang) : *needle;
    }
}

static bool add_group(struct record_ends *ends, struct plan_request request, struct group wanted,
                      struct fault *fault)
{
    const struct query *const query = ends->query;
    struct group *const group = &ends->groups[ends->count];
    *group = wanted;
    group->needles = memory_allocate(query->needle_count, sizeof *group->needles);
    add_needles(query, group, true);
    group->query = query_of_needles(query, group->needles, group->count);
    add_needles(query, group, false);
    if (group->count == 0) {
        memory_free(group->needles);
        return true;
    }
    ends->count++;
    if (group->place != GROUP_INSIDE) {
        group->query.options.whole_words = group->query.options.whole_lines = false;
        group->query.options.exact_5p = group->query.options.exact_3p = 0;
    }
    request.query = &group->query;
    request.record_letters =
        group->place == GROUP_INSIDE ? window_width(query->options.window) : query->longest_hit;
    return group->query.needle_count == 0 || (group->plan = plan_create(&request, fault)) != NULL;
}

struct record_ends *record_ends_create(const struct plan_request *request, struct fault *fault)
{
    const struct query *const query = request->query;
    struct record_ends *const ends = memory_zeroed(1, sizeof *ends);
    ends->query = query;
    for (size_t index = 0; index < query->needle_count; index++)
        ends->has_twins |= query->needles[index].twin;
    for (enum group_place place = 0; place < GROUP_PLACES; place++) {
        for (unsigned minus = 0; minus <= window_is_set(query->options.window); minus++) {
            if (!add_group(ends, *request, (struct group){.place = place, .minus = minus}, fault)) {
                record_ends_free(ends);
                return NULL;
            }
        }
    }
    return ends;
}

void record_ends_free(struct record_ends *ends)
{
    for (size_t index = 0; ends != NULL && index < ends->count; index++) {
        plan_free(ends->groups[index].plan);
        memory_free(ends->groups[index].needles);
    }
    memory_free(ends);
}

void record_ends_explain(const struct record_ends *ends, struct buffer *text)
{
    static const char *const places[GROUP_PLACES] = {"within", "at the left end of",
                                                     "at the right end of"};
    for (const struct group *group = ends->groups; group < ends->groups + ends->count; group++) {
        const char *const window = group->minus ? "the window on -" : "the window on +";
        buffer_append_format(
            text, "plan: %s %s%s\n", places[group->place],
            window_is_set(ends->query->options.window) ? window : "each record",
            group->place != GROUP_INSIDE ? ", by direct alignment of what comes near" : "");
        if (group->plan != NULL)
            plan_explain(group->plan, text);
    }
}

const struct plan *record_ends_open_plan(const struct record_ends *ends)
{
    const bool open =
        !window_is_set(ends->query->options.window) && ends->groups->place == GROUP_INSIDE;
    return open ? ends->groups->plan : NULL;
}

size_t record_ends_margin(const struct record_ends *ends)
{
    const struct query *const query = ends->query;
    const bool dna = query->rule->options.alphabet == ALPHABET_DNA;
    return 2 * query->longest_hit + 1 +
           window_reach(query->options.window, dna ? query->options.strands : STRANDS_PLUS);
}

/* Replaces the `errors` of an inside hit that is to be dropped. If an edge finds the same hit,
 * sorting keeps the edge's copy, which has fewer errors. */
#define WITHDRAWN UINT32_MAX

struct record_ends_scratch {
    const struct record_ends *ends;
    struct scanner scanners[MOST_GROUPS];
    struct memo memos[2]; /* by strand */
    struct hit_list recalled;
    struct view view;
    struct buffer edges; /* while an edge group runs, a struct edge for each part of the view */
    uint64_t *decided;   /* by id, the `serial` of the last edge at which it was aligned */
    uint64_t serial;
    struct buffer room;
    struct hit_list found;
    struct hit_list at_edge;
    struct hit_list at_edges;
    struct hit_list spare;
};

/* One end of a frame. */
struct edge {
    struct padded_letters padded;
    bool has_tail;
    bool circular; /* nothing overhangs a circle, so only anchored needles use this edge */
};

struct record_ends_scratch *record_ends_scratch_create(const struct record_ends *ends)
{
    struct record_ends_scratch *const scratch = memory_zeroed(1, sizeof *scratch);
    scratch->ends = ends;
    scratch->decided = memory_zeroed(ends->query->patterns->count, 2 * sizeof *scratch->decided);
    return scratch;
}

void record_ends_scratch_free(struct record_ends_scratch *scratch)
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

static bool scan_view(struct record_ends_scratch *scratch, const struct group *group,
                      struct chunk_scan request, struct fault *fault)
{
    request.chunk = &scratch->view.chunk;
    hit_list_clear(&scratch->found);
    return group->plan == NULL || request.scan.from >= request.scan.to ||
           scanner_scan(&scratch->scanners[group - scratch->ends->groups], group->plan, request,
                        &scratch->found, fault);
}

/* Scans an inside group under --window, and leaves the hits in `found`. The frames are copied into
 * a view, except for those whose hits the memo knows. A frame that reaches beyond the range is cut
 * down to the letters that hits in the range can depend on. */
static bool scan_windows(struct record_ends_scratch *scratch, const struct group *group,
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
static void list_edges(struct record_ends_scratch *scratch, const struct group *group,
                       const struct chunk_scan *request)
{
    const struct query *const query = scratch->ends->query;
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
            query->has_anchors || (head ? edge.padded.pads_before : edge.padded.pads_after) > 0;
        if (!(head ? frame.has_head : frame.has_tail) || !matters || from >= scan->to ||
            to + longest <= scan->from)
            continue;
        view_add(&scratch->view, scan->text, from, to);
        buffer_append(&scratch->edges, &edge, sizeof edge);
    }
}

/* Sets the starts that the padded text covers at this edge: those of the stretches that overhang or
 * meet an anchor, and those of the rivals that such stretches may outrank. */
static struct padded_letters padded_at(const struct query *query, const struct needle *needle,
                                       enum group_place place, struct padded_letters padded)
{
    const size_t gaps = query_most_gaps(query, needle);
    const size_t end = padded.pads_before + padded.letters.length;
    padded.from = place == GROUP_HEAD ? 0 : size_sub_or_zero(end, needle->length + gaps);
    padded.to = place == GROUP_HEAD ? padded.pads_before + size_max(2 * gaps, 1) : end;
    return padded;
}

/* With gaps, a stretch that overhangs may outrank a hit that the inside group found. So the
 * needle's inside hits that start in the padded text are withdrawn, and the padded text's hits
 * replace them. */
static void withdraw(const struct padded_letters *padded, const struct needle *needle,
                     const struct chunk *chunk, struct hit_list *inside)
{
    const size_t from = padded->base + size_sub_or_zero(padded->from, padded->pads_before);
    const size_t to =
        padded->base + size_min(padded->to - padded->pads_before, padded->letters.length);
    const struct hit_range all = {.chunk = chunk, .hits = inside->items, .count = inside->count};
    const struct hit_range part = hit_range_part(&all, from, to);
    for (size_t index = 0; index < part.count; index++) {
        if (part.hits[index].id == needle->id)
            inside->items[part.hits + index - inside->items].errors = WITHDRAWN;
    }
}

/* Aligns needle `id` at an edge, unless that has been done, and adds its hits to `at_edges`. */
static void decide(struct record_ends_scratch *scratch, const struct group *group,
                   const struct edge *edge, uint32_t id, const struct chunk_scan *request,
                   struct hit_list *inside)
{
    const struct query *const query = scratch->ends->query;
    const struct needle *const needle = query_needle(query, id);
    const bool anchored = needle->at_head || needle->at_tail;
    if (scratch->decided[id] == scratch->serial || (edge->circular && !anchored) ||
        (needle->at_tail && !edge->has_tail))
        return;
    scratch->decided[id] = scratch->serial;
    const struct padded_letters padded = padded_at(query, needle, group->place, edge->padded);
    hit_list_clear(&scratch->at_edge);
    spelling_find(query, needle, &padded, &scratch->room, &scratch->at_edge);
    if (query->options.whole_words || query->options.whole_lines)
        scanner_keep_whole_words(query, padded.letters, padded.base, &scratch->at_edge);
    for (size_t index = 0; index < scratch->at_edge.count; index++) {
        const struct hit hit = scratch->at_edge.items[index];
        if (hit.start >= request->scan.from && hit.start < request->scan.to)
            hit_list_add(&scratch->at_edges, hit);
    }
    if (!anchored && query_most_gaps(query, needle) > 0)
        withdraw(&padded, needle, request->chunk, inside);
}

/* Runs a head or tail group. At each edge it aligns the needles that the group's plan finds there,
 * and the needles that the plan does not look for. */
static bool scan_edges(struct record_ends_scratch *scratch, const struct group *group,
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
        const struct padded_letters *const padded = &edges[part].padded;
        /* In a frame this short a needle may overhang both ends. The plan could miss it, so every
         * needle of the group is aligned. */
        const bool all =
            padded->letters.length < scratch->ends->query->longest_hit &&
            (group->place == GROUP_HEAD ? padded->pads_after : padded->pads_before) > 0;
        const size_t newline = chunk_record_newline(&scratch->view.chunk.records[part]);
        scratch->serial++;
        for (; used < near->count && near->items[used].start < newline; used++)
            decide(scratch, group, &edges[part], near->items[used].id, request, inside);
        for (size_t index = all ? 0 : group->query.needle_count; index < group->count; index++)
            decide(scratch, group, &edges[part], group->needles[index].id, request, inside);
    }
    return true;
}

/* Whether `hit` is a palindrome's - hit on the same stretch as its + hit, `earlier`. */
static bool repeats_twin(const struct query *query, const struct hit *earlier,
                         const struct hit *hit)
{
    return query_needle(query, hit->id)->twin && earlier->id + 1 == hit->id &&
           earlier->start == hit->start && earlier->end == hit->end;
}

/* Merges the edges' hits into the inside hits, and drops withdrawn hits and repeated twins. */
static void conclude(struct record_ends_scratch *scratch, struct hit_list *hits)
{
    const struct record_ends *const ends = scratch->ends;
    if (ends->groups[ends->count - 1].place == GROUP_INSIDE && !ends->has_twins)
        return;
    hit_list_sort(&scratch->at_edges, &scratch->spare);
    hit_list_merge(hits, &scratch->at_edges, &scratch->spare);
    hit_list_sort(hits, &scratch->spare);
    size_t kept = 0;
    for (size_t index = 0; index < hits->count; index++) {
        const struct hit hit = hits->items[index];
        if (hit.errors != WITHDRAWN &&
            (kept == 0 || !repeats_twin(ends->query, &hits->items[kept - 1], &hit)))
            hits->items[kept++] = hit;
    }
    hits->count = kept;
}

/* Moves `found` into `hits`. If `hits` is empty, swapping the two lists saves a copy. */
static void take_found(struct record_ends_scratch *scratch, struct hit_list *hits)
{
    if (hits->count > 0) {
        hit_list_merge(hits, &scratch->found, &scratch->spare);
        return;
    }
    const struct hit_list empty = *hits;
    *hits = scratch->found;
    scratch->found = empty;
}

bool record_ends_scan(struct record_ends_scratch *scratch, struct chunk_scan request,
                      struct hit_list *hits, struct fault *fault)
{
    const struct record_ends *const ends = scratch->ends;
    const bool windowed = window_is_set(ends->query->options.window);
    /* An overhang may withdraw a record's first inside hit, so the later ones are needed too. */
    request.scan.first_hit_only &= ends->query->options.overhang == 0;
    hit_list_clear(hits);
    hit_list_clear(&scratch->at_edges);
    scratch->found.limit = scratch->at_edges.limit = hits->limit;
    for (size_t index = 0; index < ends->count && !hits->overflowed; index++) {
        const struct group *const group = &ends->groups[index];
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
