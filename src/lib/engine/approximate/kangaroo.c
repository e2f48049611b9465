/* The engine for mismatches (-k). At each start, it jumps from one mismatch to the next, and gives
 * up on that *window* of text after N + 1 of them.
 *
 * A jump normally compares eight letters at a time. That is slow for a long needle on a repeat,
 * where every window matches far. The engine then switches to Landau and Vishkin's method, and
 * remembers the *leader*: the window that has reached furthest into the text. Up to that reach, the
 * text equals the needle as the leader placed it, except at the leader's mismatches. So a new
 * window can skip as far as the needle agrees with a shifted copy of itself, which an extension
 * table tells in constant time:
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
#include "base/sort.h"
#include "base/word.h"
#include "engine/engine.h"

enum {
    FIELD_BITS = 21, /* holds any offset or rank in a pattern */
    BLOCK = 16,

    SHORTEST_FOR_TABLE = 64, /* a shorter needle is compared in at most eight words anyway */
    LETTERS_PER_JUMP = 32,   /* letters compared directly in the time of one jump by the table */
};

/* Gives the longest common extension of two of a needle's suffixes in constant time: it is the
 * least value of the LCP array between their ranks. The suffix array is built by prefix doubling,
 * since libdivsufsort is an optional dependency. Range minima come from a sparse table over blocks
 * of the LCP array, which keeps the table small. */
struct extension_table {
    uint32_t *ranks;  /* NULL until the table is built; the other arrays share its allocation */
    uint32_t *shared; /* by rank: letters in common with the suffix ranked before */
    uint32_t *since_start;  /* the least of `shared` from its block's start up to this rank */
    uint32_t *until_end;    /* the least from this rank up to its block's end */
    uint32_t *block_minima; /* level k: the least over 2^k blocks */
    size_t blocks;
};

static size_t suffix_of(uint64_t key)
{
    return (size_t)(key & (((uint64_t)1 << FIELD_BITS) - 1));
}

static uint32_t least(uint32_t left, uint32_t right)
{
    return left < right ? left : right;
}

/* Fills `ranks`, and leaves the sorted suffixes in the low bits of `keys`. */
static void rank_suffixes(const uint8_t *letters, size_t length, uint32_t *ranks, uint64_t *keys)
{
    for (size_t at = 0; at < length; at++)
        ranks[at] = letters[at];
    for (size_t known = 1, distinct = 0; distinct < length; known *= 2) {
        for (size_t at = 0; at < length; at++) {
            const uint64_t next = at + known < length ? ranks[at + known] + 1 : 0;
            keys[at] = ((uint64_t)ranks[at] << FIELD_BITS | next) << FIELD_BITS | at;
        }
        sort_numbers(keys, keys + length, length);
        distinct = 0;
        for (size_t place = 0; place < length; place++) {
            distinct += place == 0 || keys[place] >> FIELD_BITS != keys[place - 1] >> FIELD_BITS;
            ranks[suffix_of(keys[place])] = (uint32_t)(distinct - 1);
        }
    }
}

/* Kasai's algorithm. */
static void find_shared(const struct extension_table *table, const uint8_t *letters, size_t length,
                        const uint64_t *keys)
{
    size_t shared = 0;
    for (size_t at = 0; at < length; at++) {
        const size_t rank = table->ranks[at];
        const size_t other = rank > 0 ? suffix_of(keys[rank - 1]) : length;
        shared = rank > 0 ? size_sub_or_zero(shared, 1) : 0;
        while (size_max(at, other) + shared < length &&
               letters[at + shared] == letters[other + shared])
            shared++;
        table->shared[rank] = (uint32_t)shared;
    }
}

static void find_minima(const struct extension_table *table)
{
    const size_t places = table->blocks * BLOCK;
    for (size_t place = 0; place < places; place++) {
        const size_t mirror = places - 1 - place;
        const bool edge = place % BLOCK == 0;
        table->since_start[place] =
            least(table->shared[place], edge ? UINT32_MAX : table->since_start[place - 1]);
        table->until_end[mirror] =
            least(table->shared[mirror], edge ? UINT32_MAX : table->until_end[mirror + 1]);
    }
    uint32_t *level = table->block_minima;
    for (size_t block = 0; block < table->blocks; block++)
        level[block] = table->until_end[block * BLOCK];
    for (size_t half = 1; 2 * half <= table->blocks; half *= 2, level += table->blocks) {
        for (size_t block = 0; block + 2 * half <= table->blocks; block++)
            level[table->blocks + block] = least(level[block], level[block + half]);
    }
}

static size_t floor_log2(size_t number)
{
    return (size_t)(63 - __builtin_clzll(number));
}

/* Takes O(m log m) time and O(m) space. */
static void build_extensions(struct extension_table *table, const uint8_t *letters, size_t length)
{
    const size_t blocks = size_divide_up(length, BLOCK);
    const size_t places = blocks * BLOCK;
    uint32_t *const numbers =
        memory_zeroed(4 * places + blocks * (floor_log2(blocks) + 1), sizeof *numbers);
    *table = (struct extension_table){
        .ranks = numbers,
        .shared = numbers + places,
        .since_start = numbers + 2 * places,
        .until_end = numbers + 3 * places,
        .block_minima = numbers + 4 * places,
        .blocks = blocks,
    };
    uint64_t *const keys = memory_allocate(length, 2 * sizeof *keys);
    rank_suffixes(letters, length, table->ranks, keys);
    find_shared(table, letters, length, keys);
    memory_free(keys);
    find_minima(table);
}

/* The length of the common prefix of the suffixes at two offsets. The offsets must differ, and lie
 * within the needle. */
static size_t extension_length(const struct extension_table *table, size_t first, size_t second)
{
    const size_t low = size_min(table->ranks[first], table->ranks[second]) + 1;
    const size_t high = size_max(table->ranks[first], table->ranks[second]);
    if (low / BLOCK == high / BLOCK) {
        uint32_t shared = table->shared[low];
        for (size_t rank = low + 1; rank <= high; rank++)
            shared = least(shared, table->shared[rank]);
        return shared;
    }
    const uint32_t edges = least(table->until_end[low], table->since_start[high]);
    const size_t between = high / BLOCK - low / BLOCK - 1;
    if (between == 0)
        return edges;
    const size_t level = floor_log2(between);
    const uint32_t *const minima = table->block_minima + level * table->blocks;
    return least(edges,
                 least(minima[low / BLOCK + 1], minima[high / BLOCK - ((size_t)1 << level)]));
}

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
    struct extension_table *tables; /* by needle, each built when first needed */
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
        const uint64_t wanted = word_load(hop->needle->letters + (at - window->start));
        for (uint64_t differing = (wanted ^ word_load(hop->text + at)) & ~hop->case_bits;
             differing != 0;) {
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
        scratch->tables = memory_zeroed(query->needle_count, sizeof *scratch->tables);
    }
    struct extension_table *const table = &scratch->tables[index];
    if (table->ranks == NULL)
        build_extensions(table, query->needles[index].letters, query->needles[index].length);
    return table;
}

static void scan_by_table(const struct query *query, const struct hop *hop,
                          const struct extension_table *table, struct comparison window, size_t to,
                          struct hit_list *hits)
{
    struct comparison leader = {.mismatches = window.mismatches + hop->most + 1};
    for (size_t start = window.start; start < to && !hits->overflowed; start++) {
        window =
            (struct comparison){.start = start, .reach = start, .mismatches = window.mismatches};
        if (jump_by_table(hop, table, &leader, &window) && jump_by_words(hop, &window))
            add_window(query, hop->needle, &window, hits);
        if (window.reach > leader.reach) {
            const struct comparison passed = leader;
            leader = window;
            window = passed;
        }
    }
}

static void kangaroo_scan_needle(const struct engine_state *state, void *scratch_memory,
                                 size_t index, const struct scan *scan, struct hit_list *hits)
{
    const struct query *query = state->query;
    struct kangaroo_scratch *scratch = scratch_memory;
    const struct needle *needle = &query->needles[index];
    const struct hop hop = {.needle = needle,
                            .matches = query->rule->matches,
                            .text = scan->text,
                            .most = query_most_errors(query, needle),
                            .case_bits = engine_case_bits(query->rule)};
    const bool table_pays = needle->plain && needle->length >= SHORTEST_FOR_TABLE;
    const size_t to = engine_starts_end(scan, needle->length);
    if (scratch->capacity < 2 * (hop.most + 1))
        scratch->mismatches = memory_grow(scratch->mismatches, &scratch->capacity,
                                          2 * (hop.most + 1), sizeof *scratch->mismatches);
    /* Each window earns the letters that its jumps by the table would cost, and pays for those that
     * it compared. The table takes over when the credit runs out. */
    size_t credit = 8 * (size_t)needle->length;
    for (size_t start = scan->from; start < to; start++) {
        struct comparison window = {
            .start = start, .reach = start, .mismatches = scratch->mismatches};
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
    return query->options.gaps ? "it counts mismatches, not edits" : engine_refuse_regex(query);
}

static void kangaroo_release_scratch(void *memory)
{
    struct kangaroo_scratch *scratch = memory;
    for (size_t index = 0; index < scratch->table_count; index++)
        memory_free(scratch->tables[index].ranks);
    memory_free(scratch->tables);
    memory_free(scratch->mismatches);
}

const struct engine engine_kangaroo = {
    .name = "kangaroo",
    .refusal = kangaroo_refusal,
    .scratch_size = sizeof(struct kangaroo_scratch),
    .release_scratch = kangaroo_release_scratch,
    .scan_needle = kangaroo_scan_needle,
};
