/* The engine for mismatches (-k). At each start, it jumps from one mismatch to the next, and gives
 * up on that *window* of text after N + 1 of them.
 *
 * A jump normally compares eight letters at a time. That is slow for a long needle on a repeat,
 * where every window matches far. The engine then switches to Landau and Vishkin's method, and
 * remembers the *leader*: the window that has reached furthest into the text. Up to that reach, the
 * text equals the needle as the leader placed it, except at the leader's mismatches. So a new
 * window can skip as far as the needle agrees with a shifted copy of itself, which extension.h
 * tells in constant time:
 *
 *     position   0 1 2 3 4 5 6 7
 *     text       A C A C A T A G
 *     leader     A C A C A G          it reached 6, with a mismatch at 5
 *     window         A C A C A G      it agrees with the leader at 2, 3 and 4
 *
 * The window skips to position 5 without reading the text, finds a mismatch there, and compares 6
 * and 7 directly. A window takes O(N) jumps within the leader's reach, and the reach only grows, so
 * the whole scan takes O(nN).
 *
 * The method needs matching to be equality, so it is used only for plain needles. Protected ends
 * are checked last, from a window's first and last mismatch. */

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/approximate/extension.h"
#include "engine/classic.h"
#include "engine/engine.h"

enum {
    SHORTEST_FOR_TABLE = 64, /* a shorter needle is compared in at most eight words anyway */
    LETTERS_PER_JUMP = 32,   /* letters compared directly in the time of one jump by the table */
};

/* How far a window was compared with the needle, and where it differed, as offsets in the text. */
struct comparison {
    size_t start;
    size_t reach;
    size_t *mismatches;
    size_t count;
};

struct kangaroo_scratch {
    size_t *mismatches; /* room for two windows */
    size_t capacity;
    struct extension_table **tables; /* by needle, each built when first needed */
    size_t table_count;
};

struct hop {
    const struct needle *needle;
    const bool (*matches)[256];
    const uint8_t *text;
    size_t most;
    uint64_t case_bits;
};

/* Returns false if the window is over its allowance or has met a newline. */
static inline bool compare_letter(const struct hop *hop, struct comparison *window, size_t at)
{
    const uint8_t letter = hop->text[at];
    window->reach = at + 1;
    if (hop->matches[hop->needle->letters[at - window->start]][letter])
        return true;
    if (letter == '\n') {
        window->reach = at;
        return false;
    }
    window->mismatches[window->count++] = at;
    return window->count <= hop->most;
}

/* Compares from the window's reach on, and returns whether it got to the needle's end within the
 * allowance. Bytes that differ may still match, as ambiguity codes do, so each is looked up. */
static inline bool jump_by_words(const struct hop *hop, struct comparison *window)
{
    const size_t end = window->start + hop->needle->length;
    for (size_t at = window->reach; at < end; at += sizeof(uint64_t)) {
        uint64_t wanted;
        uint64_t seen;
        memcpy(&wanted, hop->needle->letters + (at - window->start), sizeof wanted);
        memcpy(&seen, hop->text + at, sizeof seen);
        for (uint64_t differing = (wanted ^ seen) & ~hop->case_bits; differing != 0;) {
            const unsigned byte = (unsigned)__builtin_ctzll(differing) / 8;
            if (at + byte >= end)
                break;
            if (!compare_letter(hop, window, at + byte))
                return false;
            differing &= ~((uint64_t)0xff << 8 * byte);
        }
    }
    window->reach = end;
    return true;
}

/* Up to the leader's reach, the window can differ from the needle only where the leader did, or
 * where the needle differs from itself moved by the distance between them. */
static bool jump_by_table(const struct hop *hop, const struct extension_table *table,
                          const struct comparison *leader, struct comparison *window)
{
    size_t known = 0;
    while (window->reach < leader->reach) {
        const size_t at = window->reach;
        while (known < leader->count && leader->mismatches[known] < at)
            known++;
        const size_t next =
            size_min(at + extension_length(table, at - window->start, at - leader->start),
                     known < leader->count ? leader->mismatches[known] : leader->reach);
        if (next == leader->reach)
            window->reach = next;
        else if (!compare_letter(hop, window, next))
            return false;
    }
    return true;
}

static void add_window(const struct query *query, const struct needle *needle,
                       const struct comparison *window, struct hit_list *hits)
{
    const size_t count = window->count;
    if (count > 0 && (needle_protects(needle, window->mismatches[0] - window->start) ||
                      needle_protects(needle, window->mismatches[count - 1] - window->start)))
        return;
    hit_list_add(hits, hit_of(window->start, window->reach, needle->id,
                              (uint32_t)count * query->options.substitution_cost));
}

static const struct extension_table *table_for(struct kangaroo_scratch *scratch,
                                               const struct query *query, size_t index)
{
    if (scratch->tables == NULL) {
        scratch->table_count = query->needle_count;
        scratch->tables = memory_zeroed(query->needle_count, sizeof(struct extension_table *));
    }
    if (scratch->tables[index] == NULL)
        scratch->tables[index] =
            extension_table_create(query->needles[index].letters, query->needles[index].length);
    return scratch->tables[index];
}

static void scan_by_table(const struct query *query, const struct hop *hop,
                          const struct extension_table *table, struct comparison window, size_t to,
                          struct hit_list *hits)
{
    struct comparison leader = {.mismatches = window.mismatches + hop->most + 1};
    for (size_t start = window.start; start < to && !hits->overflowed; start++) {
        window = (struct comparison){start, start, window.mismatches, 0};
        if (jump_by_table(hop, table, &leader, &window) && jump_by_words(hop, &window))
            add_window(query, hop->needle, &window, hits);
        if (window.reach > leader.reach) {
            const struct comparison passed = leader;
            leader = window;
            window = passed;
        }
    }
}

static void kangaroo_scan_needle(const void *state, void *scratch_memory, size_t index,
                                 const struct scan *scan, struct hit_list *hits)
{
    const struct query *query = ((const struct classic_state *)state)->query;
    struct kangaroo_scratch *scratch = scratch_memory;
    const struct needle *needle = &query->needles[index];
    const struct hop hop = {needle, query->rule->matches, scan->text,
                            query_most_errors(query, needle), classic_case_bits(query->rule)};
    const bool table_pays = needle->plain && needle->length >= SHORTEST_FOR_TABLE;
    const size_t to = classic_starts_end(scan, needle->length);
    if (scratch->capacity < 2 * (hop.most + 1))
        scratch->mismatches = memory_grow(scratch->mismatches, &scratch->capacity,
                                          2 * (hop.most + 1), sizeof *scratch->mismatches);
    /* Each window earns the letters that its jumps by the table would cost, and pays for those that
     * it compared. The table takes over when the credit runs out. */
    size_t credit = 8 * (size_t)needle->length;
    for (size_t start = scan->from; start < to; start++) {
        struct comparison window = {start, start, scratch->mismatches, 0};
        if (table_pays && credit == 0) {
            scan_by_table(query, &hop, table_for(scratch, query, index), window, to, hits);
            return;
        }
        if (jump_by_words(&hop, &window))
            add_window(query, needle, &window, hits);
        credit = size_sub_or_zero(credit + LETTERS_PER_JUMP * (hop.most + 1), window.reach - start);
    }
}

static const char *kangaroo_refusal(const struct query *query)
{
    return query->options.gaps ? "it counts mismatches, not edits" : classic_refuse_regex(query);
}

static void *kangaroo_compile(const struct query *query, const struct simd_kernels *kernels,
                              struct fault *fault)
{
    (void)kernels;
    (void)fault;
    return classic_state_create(query, kangaroo_scan_needle, sizeof(struct classic_state));
}

static void *kangaroo_create_scratch(const void *state)
{
    (void)state;
    return memory_zeroed(1, sizeof(struct kangaroo_scratch));
}

static void kangaroo_free_scratch(void *memory)
{
    struct kangaroo_scratch *scratch = memory;
    for (size_t index = 0; index < scratch->table_count; index++)
        extension_table_free(scratch->tables[index]);
    memory_free(scratch->tables);
    memory_free(scratch->mismatches);
    memory_free(scratch);
}

const struct engine engine_kangaroo = {
    .name = "kangaroo",
    .refusal = kangaroo_refusal,
    .compile = kangaroo_compile,
    .free_state = memory_free,
    .create_scratch = kangaroo_create_scratch,
    .free_scratch = kangaroo_free_scratch,
    .scan = classic_scan,
    .scan_needle = kangaroo_scan_needle,
};
