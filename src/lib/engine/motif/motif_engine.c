/* The engine for motifs that are not plain patterns. A block of text at a time, levels.h marks the
 * starts that may have a hit, and spelling.h decides each of them. */
#include "engine/classic.h"

#include "base/memory.h"
#include "engine/motif/levels.h"
#include "engine/motif/spelling.h"

enum {
    USUAL_BLOCK_WORDS = 256, /* so that a dozen planes stay in the first-level cache */
    NEAR_STARTS = 2,         /* under -e, starts within this many times the gaps share a pass */
};

struct motif_state {
    struct classic_state classic;
    const struct simd_kernels *kernels;
    struct levels *levels; /* by needle */
    size_t planes;
    size_t block_words;
    size_t stride; /* words per plane, with room to read past the words that are computed */
};

struct motif_scratch {
    uint64_t *words;
    uint64_t *planes[LEVELS_PLANES];
    struct buffer room;
};

/* Returns whether any start is marked. The operations also read stale words past those that are
 * computed. That can only add starts: no operation negates, and no true hit depends on those
 * words. */
static bool mark_starts(const struct motif_state *state, struct motif_scratch *scratch,
                        const struct levels *levels, const struct scan *scan, size_t from,
                        size_t to)
{
    const size_t words = size_divide_up(to + levels->reach - from, 64);
    state->kernels->build_planes(
        scan->text + from, size_min(words, size_divide_up(scan->length - from, 64)),
        &levels->classes, scratch->planes[LEVELS_FIRST_CLASS], state->stride);
    return state->kernels->run_operations(levels->operations, levels->count, scratch->planes,
                                          words);
}

static void decide_marked(const struct query *query, const struct needle *needle,
                          struct motif_scratch *scratch, struct padded_letters block,
                          struct hit_list *hits)
{
    const uint64_t *const marks = scratch->planes[LEVELS_FIRST_LEVEL];
    const size_t near = (size_t)NEAR_STARTS * query_most_gaps(query, needle);
    struct padded_letters padded = block;
    padded.to = padded.from;
    for (size_t word = 0; block.from + 64 * word < block.to; word++) {
        for (uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
            const size_t start = block.from + 64 * word + (size_t)__builtin_ctzll(bits);
            if (start >= block.to)
                break;
            if (start > padded.to + near && padded.to > padded.from)
                spelling_find(query, needle, &padded, &scratch->room, hits);
            padded.from = start > padded.to + near ? start : padded.from;
            padded.to = start + 1;
        }
    }
    if (padded.to > padded.from)
        spelling_find(query, needle, &padded, &scratch->room, hits);
}

static void scan_needle(const void *state_memory, void *scratch_memory, size_t index,
                        const struct scan *scan, struct hit_list *hits)
{
    const struct motif_state *const state = state_memory;
    struct motif_scratch *const scratch = scratch_memory;
    const struct query *const query = state->classic.query;
    const struct needle *const needle = &query->needles[index];
    const size_t gaps = query_most_gaps(query, needle);
    if (gaps > 0 && scan->period != 0 && scan->period < needle->length + gaps) {
        /* A stretch may not be longer than its circular record, and only the naive engine enforces
         * that among rivals. */
        engine_naive.scan_needle(state, NULL, index, scan, hits);
        return;
    }
    struct padded_letters block = {.letters = {scan->text, scan->length}};
    for (block.from = scan->from; block.from < scan->to && !hits->overflowed;
         block.from = block.to) {
        block.to = size_min(scan->to, block.from + 64 * state->block_words);
        if (state->levels[index].count == 0)
            spelling_find(query, needle, &block, &scratch->room, hits);
        else if (mark_starts(state, scratch, &state->levels[index], scan, block.from, block.to))
            decide_marked(query, needle, scratch, block, hits);
    }
}

static void *compile(const struct query *query, const struct simd_kernels *kernels,
                     struct fault *fault)
{
    (void)fault;
    struct motif_state *const state = classic_state_create(query, scan_needle, sizeof *state);
    size_t reach = 0;
    state->kernels = kernels;
    state->planes = LEVELS_FIRST_LEVEL;
    state->levels = memory_allocate(query->needle_count, sizeof *state->levels);
    for (size_t index = 0; index < query->needle_count; index++) {
        state->levels[index] = levels_compile(query, &query->needles[index]);
        state->planes = size_max(state->planes, state->levels[index].planes);
        reach = size_max(reach, state->levels[index].reach);
    }
    const size_t rim = (reach / 64 / SIMD_MOST_WORDS + 2) * SIMD_MOST_WORDS;
    state->block_words = size_max(USUAL_BLOCK_WORDS, 4 * rim);
    state->stride = state->block_words + 2 * rim + SIMD_MOST_WORDS;
    return state;
}

static void free_state(void *memory)
{
    struct motif_state *const state = memory;
    for (size_t index = 0; index < state->classic.query->needle_count; index++)
        memory_free(state->levels[index].operations);
    memory_free(state->levels);
    memory_free(state);
}

static void *create_scratch(const void *memory)
{
    const struct motif_state *const state = memory;
    const size_t plane_size = state->stride * sizeof(uint64_t);
    struct motif_scratch *const scratch = memory_zeroed(1, sizeof *scratch);
    scratch->words =
        memset(memory_aligned(state->planes, plane_size), 0, state->planes * plane_size);
    for (size_t plane = 0; plane < state->planes; plane++)
        scratch->planes[plane] = scratch->words + plane * state->stride;
    memset(scratch->planes[LEVELS_FULL], 0xff, plane_size);
    return scratch;
}

static void free_scratch(void *memory)
{
    struct motif_scratch *const scratch = memory;
    memory_free(scratch->words);
    buffer_free(&scratch->room);
    memory_free(scratch);
}

const struct engine engine_motif = {
    .name = "bit planes for each number of errors, then all spellings at once",
    .refusal = classic_refuse_regex,
    .compile = compile,
    .free_state = free_state,
    .create_scratch = create_scratch,
    .free_scratch = free_scratch,
    .scan = classic_scan,
};
