/* Aho and Corasick's automaton, which finds all needles in one pass: O(n + hits) for plain needles.
 *
 * It is a trie of each needle's longest plain *segment*; a degenerate needle is checked wherever
 * its segment is found. After each letter, the state is the longest suffix of the text that is a
 * path in the trie. A state's *failure* link leads to the next shorter such suffix, and its
 * *output* chain lists the segments that end there. For the needles AC, ACG and CG:
 *
 *     state      0      1   2   3    4    5
 *     path       root   A   C   AC   CG   ACG
 *     children   1, 2   3   4   5
 *     failure           0   0   2    0    4
 *     output                    AC   CG   ACG, CG
 *
 * States are numbered by depth, and then alphabetically. So a state's children are consecutive, and
 * a state takes 13 bytes in any alphabet. A failure link always leads to a lower number.
 *
 * The shallowest states, where a scan spends most of its time, also get a full row of transitions,
 * within the query's limit on memory. The root always has a row, so every search along failure
 * links ends in one. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "engine/engine.h"

#define NO_SEGMENT UINT32_MAX

/* A needle with no plain letter has an empty segment. That ends at the root, so the needle is
 * checked at every position. */
struct segment {
    const uint8_t *letters;
    uint32_t length;
    uint32_t offset; /* in the needle */
    uint32_t needle; /* index in the query */
    uint32_t next;   /* the output link: another segment that ends wherever this one does */
};

struct node {
    uint32_t first_child; /* the children end at the next node's first child */
    uint32_t failure;
    uint32_t output; /* the longest segment that ends here */
};

struct automaton {
    struct engine_state base;
    struct letter_classes classes;
    struct segment *segments;
    size_t longest_segment;
    size_t furthest_offset;
    uint32_t *depth_ends; /* by depth, the number of states at that depth or less */
    uint32_t state_count;
    struct node *nodes;
    uint8_t *labels; /* the class that leads to each state from its parent */
    size_t row_count;
    size_t row_width;
    uint32_t *rows;
};

static struct segment longest_plain_segment(const struct query *query, uint32_t index)
{
    const struct needle *needle = &query->needles[index];
    struct segment segment = {.letters = needle->letters,
                              .length = needle->plain ? needle->length : 0,
                              .needle = index,
                              .next = NO_SEGMENT};
    for (uint32_t end = segment.length + 1, run = 0; end <= needle->length; end++) {
        run = query->rule->plain[needle->letters[end - 1]] ? run + 1 : 0;
        if (run > segment.length) {
            segment.length = run;
            segment.offset = end - run;
        }
    }
    segment.letters += segment.offset;
    return segment;
}

static int compare_segments(const void *left_item, const void *right_item)
{
    const struct segment *left = left_item;
    const struct segment *right = right_item;
    const int order = memcmp(left->letters, right->letters, size_min(left->length, right->length));
    return order != 0 ? order : (left->length > right->length) - (left->length < right->length);
}

static void collect_segments(struct automaton *automaton)
{
    const struct query *query = automaton->base.query;
    automaton->segments = memory_allocate(query->needle_count, sizeof *automaton->segments);
    for (uint32_t index = 0; index < query->needle_count; index++) {
        const struct segment segment = longest_plain_segment(query, index);
        automaton->segments[index] = segment;
        automaton->longest_segment = size_max(automaton->longest_segment, segment.length);
        automaton->furthest_offset = size_max(automaton->furthest_offset, segment.offset);
        letter_classes_add(&automaton->classes, query->rule, segment.letters, segment.length);
    }
    qsort(automaton->segments, query->needle_count, sizeof *automaton->segments, compare_segments);
}

/* The first depth at which a segment needs a new state. Segments are sorted, so it shares states
 * only as far as it agrees with the segment before it. */
static size_t first_new_depth(const struct segment *segments, size_t index)
{
    const size_t most =
        index == 0 ? 0 : size_min(segments[index - 1].length, segments[index].length);
    size_t shared = 0;
    while (shared < most && segments[index - 1].letters[shared] == segments[index].letters[shared])
        shared++;
    return shared + 1;
}

/* Counts the states, and sets depth_ends[d], for each d > 0, to the number of the first state at
 * depth d. build_trie increments that entry for each state that it adds, which leaves it at the
 * depth's end. */
static void lay_out_depths(struct automaton *automaton)
{
    const size_t depths = automaton->longest_segment + 2;
    uint32_t *const ends = memory_zeroed(depths, sizeof *ends);
    for (size_t index = 0; index < automaton->base.query->needle_count; index++)
        for (size_t depth = first_new_depth(automaton->segments, index);
             depth <= automaton->segments[index].length; depth++)
            ends[depth + 1]++;
    ends[0] = 1;
    for (size_t depth = 1; depth < depths; depth++)
        ends[depth] += ends[depth - 1];
    automaton->depth_ends = ends;
    automaton->state_count = ends[depths - 1];
}

static void build_trie(struct automaton *automaton)
{
    const uint32_t count = automaton->state_count;
    uint32_t *const ends = automaton->depth_ends;
    struct node *const nodes = memory_allocate((size_t)count + 1, sizeof *nodes);
    automaton->nodes = nodes;
    automaton->labels = memory_allocate(count, sizeof *automaton->labels);
    nodes[0] = (struct node){.first_child = 1, .output = NO_SEGMENT};
    nodes[count] = (struct node){.first_child = count, .output = NO_SEGMENT};
    for (uint32_t index = 0; index < automaton->base.query->needle_count; index++) {
        struct segment *segment = &automaton->segments[index];
        for (size_t depth = first_new_depth(automaton->segments, index); depth <= segment->length;
             depth++) {
            const uint32_t state = ends[depth]++;
            nodes[state] = (struct node){.first_child = ends[depth + 1], .output = NO_SEGMENT};
            automaton->labels[state] = automaton->classes.of_byte[segment->letters[depth - 1]];
        }
        struct node *last = &nodes[ends[segment->length] - 1];
        segment->next = last->output;
        last->output = index;
    }
}

static inline uint32_t next_state(const struct automaton *automaton, uint32_t state, uint8_t label)
{
    const struct node *const nodes = automaton->nodes;
    for (; state >= automaton->row_count; state = nodes[state].failure)
        for (uint32_t child = nodes[state].first_child; child < nodes[state + 1].first_child;
             child++)
            if (automaton->labels[child] == label)
                return child;
    return automaton->rows[state * automaton->row_width + label];
}

static void link_child(struct automaton *automaton, uint32_t parent, uint32_t child)
{
    struct node *const nodes = automaton->nodes;
    const uint8_t label = automaton->labels[child];
    if (parent != 0)
        nodes[child].failure = next_state(automaton, nodes[parent].failure, label);
    if (parent < automaton->row_count)
        automaton->rows[parent * automaton->row_width + label] = child;
    uint32_t *chain_end = &nodes[child].output;
    while (*chain_end != NO_SEGMENT)
        chain_end = &automaton->segments[*chain_end].next;
    *chain_end = nodes[nodes[child].failure].output;
}

/* Links the states in order of their numbers. A failure link leads to a lower number, so the links
 * and the row that each state copies are already complete. */
static void link_states(struct automaton *automaton)
{
    const struct node *const nodes = automaton->nodes;
    const size_t width = automaton->classes.highest + 1U;
    const size_t row_bytes = width * sizeof *automaton->rows;
    const size_t most_rows = size_max(automaton->base.query->limits.row_bytes / row_bytes, 1);
    automaton->row_width = width;
    automaton->row_count = size_min(automaton->state_count, most_rows);
    automaton->rows = memory_zeroed(automaton->row_count, row_bytes);
    for (uint32_t state = 0; state < automaton->state_count; state++) {
        if (state != 0 && state < automaton->row_count)
            memcpy(automaton->rows + state * width, automaton->rows + nodes[state].failure * width,
                   row_bytes);
        for (uint32_t child = nodes[state].first_child; child < nodes[state + 1].first_child;
             child++)
            link_child(automaton, state, child);
    }
}

static bool aho_corasick_compile(void *automaton, struct fault *fault)
{
    (void)fault;
    collect_segments(automaton);
    lay_out_depths(automaton);
    build_trie(automaton);
    link_states(automaton);
    return true;
}

static void aho_corasick_release(void *state)
{
    struct automaton *automaton = state;
    memory_free(automaton->segments);
    memory_free(automaton->depth_ends);
    memory_free(automaton->nodes);
    memory_free(automaton->labels);
    memory_free(automaton->rows);
}

static void report_segments(const struct automaton *automaton, uint32_t first,
                            const struct scan *scan, size_t end, struct hit_list *hits)
{
    for (uint32_t link = first; link != NO_SEGMENT; link = automaton->segments[link].next) {
        const struct segment *segment = &automaton->segments[link];
        const struct needle *needle = &automaton->base.query->needles[segment->needle];
        const size_t behind = (size_t)segment->offset + segment->length;
        if (end < scan->from + behind || end >= scan->to + behind)
            continue;
        if (needle->plain)
            engine_add_exact(needle, end - behind, hits);
        else
            engine_check_exact(automaton->base.query->rule, needle, scan, end - behind, hits);
    }
}

static bool aho_corasick_scan(const void *memory, void *scratch, const struct scan *scan,
                              struct hit_list *hits, struct fault *fault)
{
    (void)scratch;
    (void)fault;
    const struct automaton *automaton = memory;
    /* A segment that starts at `limit` or later belongs to no hit in the range. Past that point,
     * the scan goes on only while the state is deep enough to have started before it. */
    const size_t limit = scan->to + automaton->furthest_offset;
    uint32_t state = 0;
    for (size_t at = scan->from; at < limit || state >= automaton->depth_ends[at - limit]; at++) {
        if (automaton->nodes[state].output != NO_SEGMENT)
            report_segments(automaton, automaton->nodes[state].output, scan, at, hits);
        if (at >= scan->length || hits->overflowed)
            break;
        state = next_state(automaton, state, automaton->classes.of_byte[scan->text[at]]);
    }
    return true;
}

static const char *aho_corasick_refusal(const struct query *query)
{
    return query->rule->options.text_iupac ? "it does not take --text-iupac"
                                           : engine_refuse_inexact(query);
}

const struct engine engine_aho_corasick = {
    .name = "aho-corasick",
    .refusal = aho_corasick_refusal,
    .state_size = sizeof(struct automaton),
    .compile = aho_corasick_compile,
    .release = aho_corasick_release,
    .scan = aho_corasick_scan,
};
