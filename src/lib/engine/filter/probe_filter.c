/* The bit-plane filter, for exact needles and for needles with mismatches.
 *
 * A block of text is turned into one bit plane per needle letter (planes.c). A *probe* is one
 * letter of a needle: it reads that letter's plane, shifted by the letter's offset, so that bit i
 * tells whether the letter matches when the needle starts at i. For the needle ACG:
 *
 *     start            0 1 2 3 4 5
 *     text             G A C T A C G A
 *     A at offset 0    0 1 0 0 1 0
 *     C at offset 1    0 1 0 0 1 0
 *     G at offset 2    0 0 0 0 1 0
 *     matches          0 2 0 0 3 0
 *
 * An exact search ANDs the probes, which leaves start 4. With -k 1 it counts the probes that fail,
 * which leaves starts 1 and 4. The kernels (simd/kernel_probes.c) do this for a whole vector of
 * starts, and move on as soon as none is left, so the letters least likely to match go first.
 *
 * Every hit passes, because a plane is set wherever its letter matches, and no offset is probed
 * twice. Other starts may pass too: a plane may be set elsewhere, and a long needle has probes for
 * only some of its letters. So each survivor is decided by the needle's head (packed.h) or by the
 * engine. */
#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "engine/filter/filter.h"
#include "engine/filter/planes.h"

enum {
    BLOCK_LETTERS = 32768, /* four planes of this many bits stay in the first-level cache */
    /* Outside dna, a needle is probed with this many distinct letters, plus two for each error. */
    RAREST_LETTERS = 3,
    OFFSET_BITS = 21, /* enough for any offset in a pattern */
    CERTAIN = 256,    /* a probability of 1, on plane_letter_chance's scale */
    /* Packing the text for the heads pays once one start in this many survives the probes. */
    LETTERS_PER_DENSE_START = 512,
};

struct probe_state {
    struct filter filter;
    const struct query *query;
    const struct simd_kernels *kernels;
    struct plane_map map;
    size_t block;  /* starts tried per set of planes */
    size_t stride; /* words from one plane to the next */
    size_t reach;  /* the largest offset of any probe */
    struct plane_probe *probes;
    size_t probe_capacity;
    size_t *first_probes; /* needle i has probes [first_probes[i], first_probes[i + 1]) */
    struct heads heads;
};

struct probe_scratch {
    uint64_t *planes;
    uint32_t *starts;
    struct hit_list spare;
};

struct verifying {
    const struct probe_state *state;
    struct probe_scratch *scratch;
    struct verifier *verifier;
    size_t unsorted; /* the index in the hit list at which the current block's hits begin */
};

/* About how many plain letters must be probed before random text has no start left in a vector. */
static size_t plain_letters_needed(const struct query *query, const struct needle *needle)
{
    const size_t errors = query_most_errors(query, needle);
    if (query->rule->options.alphabet != ALPHABET_DNA)
        return 4 + errors + errors / 4;
    return 8 + errors + errors / 2 + size_min(errors, 8);
}

size_t probe_filter_letters(const struct query *query, const struct needle *needle)
{
    return plane_letters_to_tell(query->rule, needle, plain_letters_needed(query, needle));
}

/* Sorts the needle's offsets into the order in which to probe them, and leaves them in the low
 * OFFSET_BITS of `order`. The distinct letters take turns, with more turns for those that are rare
 * in the input. So in a needle such as AAAAAAAACA, the C is among the first probes, and rules out
 * poly-A. Ambiguity codes come last, since they rule out less and each needs a plane of its own. */
static void order_offsets(const struct letter_rule *rule, const struct needle *needle,
                          uint64_t *order)
{
    uint32_t turns[256] = {0};
    for (size_t at = 0; at < needle->length; at++) {
        const uint8_t letter = needle->letters[at];
        const uint64_t chance = plane_letter_chance(rule, letter);
        const uint64_t turn = chance < CERTAIN / 3 ? (chance + 1) * ++turns[letter] : chance << 30;
        order[at] = turn << OFFSET_BITS | at;
    }
    sort_numbers(order, order + needle->length, needle->length);
}

static void add_probe(struct probe_state *state, size_t *count, size_t plane, size_t offset)
{
    state->probes =
        memory_grow(state->probes, &state->probe_capacity, *count + 1, sizeof *state->probes);
    state->probes[(*count)++] =
        (struct plane_probe){offset % 64, plane * state->stride + offset / 64};
    state->reach = size_max(state->reach, offset);
}

/* Appends the needle's probes at index `first`, padded to whole groups, and returns the new total.
 * It takes about twice as many as random text needs: the kernels stop when no start is left, so the
 * extra probes run only on text that resembles the needle. */
static size_t add_probes(struct probe_state *state, const struct needle *needle,
                         const uint64_t *order, size_t first)
{
    const struct letter_rule *rule = state->query->rule;
    const bool exact = query_most_errors(state->query, needle) == 0;
    const size_t needed = probe_filter_letters(state->query, needle);
    const size_t most_letters =
        state->map.tests.by_nibble
            ? SIZE_MAX
            : RAREST_LETTERS + (size_t)2 * query_most_errors(state->query, needle);
    bool used[256] = {false};
    size_t count = first;
    for (size_t turn = 0, letters = 0; turn < size_min(needle->length, 2 * needed + 8); turn++) {
        const size_t offset = (size_t)(order[turn] & (((uint64_t)1 << OFFSET_BITS) - 1));
        const uint8_t letter = needle->letters[offset];
        const unsigned chance = plane_letter_chance(rule, letter);
        if (chance == CERTAIN || (chance >= CERTAIN / 3 && turn >= needed + 4))
            break;
        if (!used[letter] && letters == most_letters)
            continue;
        letters += !used[letter];
        used[letter] = true;
        add_probe(state, &count, plane_map_add(&state->map, rule, letter), offset);
    }
    while (count == first || (count - first) % (exact ? SIMD_PROBE_GROUP : SIMD_COUNT_GROUP) != 0)
        add_probe(state, &count, PLANE_OF_ONES, 0);
    return count;
}

static void probe_release(void *memory)
{
    struct probe_state *state = memory;
    heads_free(&state->heads);
    memory_free(state->probes);
    memory_free(state->first_probes);
}

static void *probe_create_scratch(const void *memory)
{
    const struct probe_state *state = memory;
    struct probe_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    const size_t plane_size = state->stride * sizeof *scratch->planes;
    scratch->planes = memory_aligned(state->map.tests.count + 1, plane_size);
    memset(scratch->planes, 0xff, (state->map.tests.count + 1) * plane_size);
    scratch->starts = memory_allocate(state->block + SIMD_BLOCK, sizeof *scratch->starts);
    return scratch;
}

static void probe_free_scratch(void *memory)
{
    struct probe_scratch *scratch = memory;
    memory_free(scratch->planes);
    memory_free(scratch->starts);
    hit_list_free(&scratch->spare);
    memory_free(scratch);
}

static size_t probe_needle(const struct probe_state *state, const struct probe_scratch *scratch,
                           size_t index, size_t letters)
{
    const struct needle *needle = &state->query->needles[index];
    const struct probe_call call = {
        .planes = scratch->planes,
        .words = size_divide_up(letters, 64),
        .probes = state->probes + state->first_probes[index],
        .probe_count = state->first_probes[index + 1] - state->first_probes[index],
        .allowance = query_most_errors(state->query, needle),
    };
    size_t count = (call.allowance == 0 ? state->kernels->probe_exact
                                        : state->kernels->probe_mismatches)(&call, scratch->starts);
    while (count > 0 && scratch->starts[count - 1] >= letters)
        count--;
    return count;
}

/* Near the end of the text, probes read plane words left over from an earlier block. No hit reaches
 * that far, so the stale bits can only add starts, which the verifier refuses. */
void probe_filter_visit(const void *state_memory, void *scratch_memory, const struct scan *scan,
                        probe_visitor *visit, void *context)
{
    const struct probe_state *state = state_memory;
    const struct probe_scratch *scratch = scratch_memory;
    /* Begin at the start of a cache line, where loads are cheaper. The visitor drops the extra
     * starts that this puts before the range. */
    const size_t first =
        size_sub_or_zero(scan->from, (uintptr_t)(scan->text + scan->from) % SIMD_BLOCK);
    for (size_t from = first; from < scan->to; from += state->block) {
        const size_t to = size_min(scan->to, from + state->block);
        const size_t words = size_divide_up(size_min(to + state->reach, scan->length) - from, 64);
        state->kernels->build_planes(scan->text + from, words, &state->map.tests,
                                     scratch->planes + state->stride, state->stride);
        for (size_t index = 0; index < state->query->needle_count; index++) {
            if (!visit(context, index, from, scratch->starts,
                       probe_needle(state, scratch, index, to - from)))
                return;
        }
    }
}

/* Decides what it can of the `count` starts in `undecided` by the needle's head. The starts that
 * still need an engine are moved to the front, and their number is returned. */
static size_t decide_by_heads(const struct verifying *verifying, size_t index, size_t base,
                              uint32_t *undecided, size_t count)
{
    struct verifier *const verifier = verifying->verifier;
    packed_need_bases(&verifier->packed);
    packed_need_odd(&verifier->packed);
    /* The compiler can keep local copies in registers, as it knows that storing a hit cannot change
     * them. */
    struct head head = verifying->state->heads.of_needle[index];
    struct head_form form = verifying->state->heads.forms[head.form];
    const struct heads heads = {.of_needle = &head,
                                .forms = &form,
                                .substitution_cost = verifying->state->heads.substitution_cost};
    const struct packed_text packed = verifier->packed;
    size_t left = 0;
    head.form = 0;
    for (size_t next = 0; next < count; next++) {
        const size_t start = base + undecided[next];
        if (start >= packed.from && !heads_decide(&heads, 0, &packed, start, verifier->hits))
            undecided[left++] = undecided[next];
    }
    return left;
}

static bool verify_starts(void *context, size_t index, size_t base, const uint32_t *starts,
                          size_t count)
{
    struct verifying *const verifying = context;
    const struct probe_state *const state = verifying->state;
    struct verifier *const verifier = verifying->verifier;
    const struct needle *const needle = &state->query->needles[index];
    const size_t dense =
        verifier->packed.has_odd
            ? 1
            : size_min(state->block, verifier->scan->to - base) / LETTERS_PER_DENSE_START + 1;
    if (count >= dense && state->heads.of_needle != NULL && needle->length <= PACKED_WORD_LETTERS)
        count = decide_by_heads(verifying, index, base, verifying->scratch->starts, count);
    const size_t near = count > 1 ? 1 + verifier_joining_gap(state->query, needle) : 0;
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count && starts[last + 1] - starts[last] <= near)
            last++;
        verifier_check(verifier, index, base + starts[first], base + starts[last] + 1);
    }
    /* Sort after the block's last needle. The hits then form one sorted run per needle, and merging
     * those few runs is much faster than sorting many blocks' hits at the end. */
    if (index + 1 == state->query->needle_count) {
        hit_list_sort_from(verifier->hits, verifying->unsorted, &verifying->scratch->spare);
        verifying->unsorted = verifier->hits->count;
    }
    return !verifier_stopped(verifier);
}

static void probe_apply(const void *state, void *scratch, struct verifier *verifier)
{
    probe_filter_visit(state, scratch, verifier->scan, verify_starts,
                       &(struct verifying){.state = state,
                                           .scratch = scratch,
                                           .verifier = verifier,
                                           .unsorted = verifier->hits->count});
}

struct filter *probe_filter_compile(const struct query *query, const struct simd_kernels *kernels)
{
    const size_t vector_letters = (size_t)SIMD_MOST_WORDS * 64;
    const size_t longest = size_divide_up(query->longest_hit, vector_letters) * vector_letters;
    struct probe_state *state = memory_zeroed(1, sizeof *state);
    state->query = query;
    state->kernels = kernels;
    state->block = size_max(BLOCK_LETTERS, 8 * longest);
    state->stride = (state->block + longest + vector_letters) / 64;
    state->first_probes = memory_zeroed(query->needle_count + 1, sizeof *state->first_probes);
    plane_map_init(&state->map, query->rule);
    heads_create(&state->heads, query, kernels);
    uint64_t *const order = memory_allocate(query->longest_hit, 2 * sizeof *order);
    for (size_t index = 0; index < query->needle_count; index++) {
        order_offsets(query->rule, &query->needles[index], order);
        state->first_probes[index + 1] =
            add_probes(state, &query->needles[index], order, state->first_probes[index]);
    }
    memory_free(order);
    state->filter = (struct filter){.release = probe_release,
                                    .create_scratch = probe_create_scratch,
                                    .free_scratch = probe_free_scratch,
                                    .apply = probe_apply};
    buffer_append_format(&state->filter.description, "bit-plane filter (%zu planes)",
                         state->map.tests.count);
    return &state->filter;
}
