/* The bit-plane filter for edits (-e).
 *
 * If a needle matches within N edits, so does any part of it. The filter therefore computes the
 * edit-distance matrix for only a *window* of the needle's letters (its rows), just long enough to
 * rule out most random text. The text is divided among as many *lanes* as a vector has bits, and
 * simd/kernel_edits.c advances all lanes together, a *tile* of 64 columns at a time. Needles that
 * run over the same tiles form a *team*, which shares the cost of building them.
 *
 * For example, a needle of 40 bases with -e 2 gets a window of 16 rows, say its letters 10 to 25.
 * The window can match up to 18 letters of text. With 256 lanes over 25,600 starts:
 *
 *     lane 3 owns starts 300 to 399, and reads letters 300 to 419
 *     the window matches up to one of letters 340 to 347 (the kernel reports 8 columns as one)
 *     so the needle starts at 341 - 26 to 348 - 26, give or take 2 gaps
 *     and the verifier decides starts 313 to 324
 *
 * Each lane reads far enough into the next lane's text to finish any match that starts in its own,
 * so no hit is lost between lanes. Every edit counts as 1 here, and protected ends and newlines are
 * ignored, which can only let more through.
 *
 * A range as short as one read cannot fill so many lanes. There the bits of a word stand for 64
 * letters in a row, and the words overlap as the lanes do. The work then grows with the allowance,
 * but the kernel gives each start of the window exactly.
 *
 * Each thread tunes the windows to its text. A window grows where too much passes, as on AT-rich or
 * repetitive sequence, and shrinks back where little does. The hits never depend on its size. */
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/filter.h"
#include "engine/filter/planes.h"

enum {
    TEAM_ROWS = 256, /* needles share tiles until their rows add up to this */
    CALM_SCANS = 16, /* a window shrinks after this many scans in a row that pass little */
    /* A scan should give each lane this many times the letters that it shares with the next
     * lane. */
    OVERLAPS_PER_LANE = 6,
    /* The engine takes as long over one letter, per 64 rows, as the kernel over this many cells. */
    CELLS_PER_CHECKED_WORD = 4,
    MOST_WORD_OVERLAP = 48, /* of the 64 letters of a word, those that the next word may have too */
};

struct edit_needle {
    const uint16_t *row_planes; /* each letter's plane, padded to whole groups with PLANE_OF_ONES */
    size_t first_rows;          /* the window's initial size, and its least */
    size_t best_offset;         /* where the window of that size is least likely to match */
};

struct edit_state {
    struct filter filter;
    const struct query *query;
    const struct simd_kernels *kernels;
    size_t lanes;
    struct plane_map map;
    struct edit_needle *needles;
    uint16_t *row_planes;
};

struct edit_window {
    size_t rows;
    unsigned calm_scans;
};

struct edit_scratch {
    uint64_t *tile;
    uint64_t *words;  /* for a short range, up to MOST_WORD_OVERLAP times a vector of each plane */
    uint64_t *states; /* the kernel's state for a team */
    size_t state_capacity;
    struct edit_window *windows;
    size_t *checked_letters; /* by needle, what the engine has read since the last tuning */
};

/* Needles [first, end), run together. */
struct team {
    size_t first;
    size_t end;
    size_t vectors; /* the size of the kernel's state for all of them */
    size_t overlap; /* the longest stretch that a window can match */
    size_t most_errors;
    size_t latest_start; /* the furthest that a window's match can start from its hit's start */
};

static size_t whole_groups(size_t rows)
{
    return size_divide_up(rows, SIMD_ROW_GROUP) * SIMD_ROW_GROUP;
}

/* The edit distance from a needle to random dna is about half the needle's length, so dna needs
 * over two rows per error. Larger alphabets match less by chance, and need fewer. */
size_t edit_filter_rows(const struct query *query, const struct needle *needle)
{
    const size_t errors = query_most_errors(query, needle);
    const size_t plain = query->rule->options.alphabet == ALPHABET_DNA
                             ? 8 + 2 * errors + errors / 8 + size_min(errors, 12)
                             : 5 + errors + errors / 2;
    return whole_groups(plane_letters_to_tell(query->rule, needle, plain));
}

static size_t window_offset(const struct edit_state *state, size_t index, size_t rows)
{
    return size_min(state->needles[index].best_offset,
                    size_sub_or_zero(state->query->needles[index].length, rows));
}

/* A team has at least two needles if two are left, so that a pattern's two strands can share tiles
 * however long their windows are. */
static struct team next_team(const struct edit_state *state, const struct edit_scratch *scratch,
                             size_t first)
{
    struct team team = {.first = first, .end = first};
    for (size_t total = 0;
         team.end < state->query->needle_count && (total < TEAM_ROWS || team.end < first + 2);
         team.end++) {
        const size_t rows = scratch->windows[team.end].rows;
        const size_t gaps = query_most_gaps(state->query, &state->query->needles[team.end]);
        total += rows;
        team.vectors += 2 * rows + SIMD_SCORE_BITS;
        team.most_errors = size_max(
            team.most_errors, query_most_errors(state->query, &state->query->needles[team.end]));
        team.overlap = size_max(team.overlap, rows + gaps);
        team.latest_start =
            size_max(team.latest_start, window_offset(state, team.end, rows) + gaps);
    }
    return team;
}

/* Hands the verifier each lane and group of columns in which the kernel saw the window end.
 * `end_offset` is the needle's offset just after the window. */
static void defer_ends(const struct edit_state *state, const struct lane_layout *layout,
                       const uint64_t *ends, size_t columns, struct verifier *verifier,
                       size_t index, size_t end_offset)
{
    const size_t words = state->kernels->words;
    for (size_t column = SIMD_COLUMN_GROUP; column <= columns; column += SIMD_COLUMN_GROUP) {
        for (size_t word = 0; word < words; word++) {
            for (uint64_t lanes = *ends++; lanes != 0; lanes &= lanes - 1) {
                const size_t lane = (size_t)__builtin_ctzll(lanes) * words + word;
                verifier_defer(verifier, index, layout->first + lane * layout->stride + column,
                               end_offset);
            }
        }
    }
}

static void filter_tile(const struct edit_state *state, const struct edit_scratch *scratch,
                        const struct team *team, const struct lane_layout *layout,
                        struct edit_call call, struct verifier *verifier)
{
    uint64_t ends[SIMD_BLOCK / SIMD_COLUMN_GROUP * SIMD_MOST_WORDS];
    state->kernels->build_tile(layout, &state->map.tests, scratch->tile + state->lanes);
    for (size_t index = team->first; index < team->end; index++) {
        call.rows = scratch->windows[index].rows;
        const size_t offset = window_offset(state, index, call.rows);
        call.row_planes = state->needles[index].row_planes + offset;
        call.allowance = query_most_errors(state->query, &state->query->needles[index]);
        if (state->kernels->advance_edits(&call, ends))
            defer_ends(state, layout, ends, call.columns, verifier, index, offset + call.rows);
        call.state += (2 * call.rows + SIMD_SCORE_BITS) * state->kernels->words;
    }
}

/* Grows the window if checking its candidates cost more than a few extra rows would have. Shrinks
 * it after CALM_SCANS scans in which checking cost under an eighth of that. */
static void tune_window(const struct edit_state *state, const struct edit_scratch *scratch,
                        size_t index, size_t columns)
{
    struct edit_window *window = &scratch->windows[index];
    const size_t change = whole_groups(window->rows / 16 + 1);
    const size_t checking =
        scratch->checked_letters[index] * size_divide_up(window->rows, 64) * CELLS_PER_CHECKED_WORD;
    scratch->checked_letters[index] = 0;
    window->calm_scans = checking < change * columns / 8 ? window->calm_scans + 1 : 0;
    if (checking > change * columns) {
        window->rows =
            size_min(window->rows + change, whole_groups(state->query->needles[index].length));
    } else if (window->calm_scans >= CALM_SCANS) {
        window->rows =
            size_max(size_sub_or_zero(window->rows, change), state->needles[index].first_rows);
        window->calm_scans = 0;
    }
}

static void filter_team(const struct edit_state *state, struct edit_scratch *scratch,
                        const struct team *team, struct verifier *verifier)
{
    const struct scan *scan = verifier->scan;
    const size_t starts = size_min(scan->to + team->latest_start, scan->length) - scan->from;
    struct lane_layout layout = {.text = scan->text,
                                 .length = scan->length,
                                 .first = scan->from,
                                 .stride = size_divide_up(starts, state->lanes)};
    const size_t columns =
        size_divide_up(layout.stride + team->overlap - 1, SIMD_COLUMN_GROUP) * SIMD_COLUMN_GROUP;
    if (team->vectors > scratch->state_capacity) {
        memory_free(scratch->states);
        scratch->states = memory_aligned(team->vectors, state->lanes / 8);
        scratch->state_capacity = team->vectors;
    }
    for (size_t done = 0; done < columns; done += SIMD_BLOCK, layout.first += SIMD_BLOCK) {
        const struct edit_call call = {
            .tile = scratch->tile,
            .columns = size_min(SIMD_BLOCK, columns - done),
            .first_tile = done == 0,
            .state = scratch->states,
        };
        filter_tile(state, scratch, team, &layout, call, verifier);
    }
    verifier_flush(verifier, SIMD_COLUMN_GROUP - 1, scratch->checked_letters);
    for (size_t index = team->first; index < team->end; index++)
        tune_window(state, scratch, index, columns);
}

/* The words over a short range. They reach past it to every start that may rival one within it. */
struct word_layout {
    size_t first;
    size_t end;
    size_t stride; /* the starts that each word owns */
};

/* Possible starts of one needle, of which each may rival the next. */
struct cluster {
    size_t from;
    size_t to;
};

static void decide_cluster(struct verifier *verifier, size_t index, struct cluster cluster)
{
    if (cluster.from < cluster.to)
        verifier_check_cluster(verifier, index, cluster.from, cluster.to);
}

/* The window, which is `offset` letters into the needle, may start at `at`. If that is too far on
 * to rival the cluster, the cluster is decided and a new one begins. */
static void add_start(struct verifier *verifier, size_t index, struct cluster *cluster, size_t at,
                      size_t offset)
{
    const size_t gaps = query_most_gaps(verifier->query, &verifier->query->needles[index]);
    const size_t from = size_sub_or_zero(at, offset);
    if (cluster->to == 0 || from >= cluster->to + 2 * gaps) {
        decide_cluster(verifier, index, *cluster);
        cluster->from = from;
    }
    cluster->to = size_sub_or_zero(at + 1, offset);
}

/* Gaps before the window shift it, but they leave it as many edits to spare. So the kernel also
 * marks the letter at which it would start without them. */
static void filter_needle_by_words(const struct edit_state *state,
                                   const struct edit_scratch *scratch,
                                   const struct word_layout *layout, struct verifier *verifier,
                                   size_t index)
{
    const struct needle *const needle = &state->query->needles[index];
    const size_t words = state->kernels->words;
    const size_t offset = window_offset(state, index, scratch->windows[index].rows);
    struct starts_call call = {scratch->words, state->needles[index].row_planes + offset,
                               size_min(scratch->windows[index].rows, needle->length),
                               query_most_errors(state->query, needle)};
    struct cluster cluster = {0, 0};
    for (size_t first = layout->first; first < layout->end;
         call.planes += (state->map.tests.count + 1) * words) {
        uint64_t starts[SIMD_MOST_WORDS];
        if (!state->kernels->mark_starts(&call, starts)) {
            first += words * layout->stride;
            continue;
        }
        for (size_t word = 0; word < words && first < layout->end;
             word++, first += layout->stride) {
            const size_t owned = size_min(layout->stride, layout->end - first);
            for (uint64_t left = starts[word] & (((uint64_t)1 << owned) - 1); left != 0;
                 left &= left - 1)
                add_start(verifier, index, &cluster, first + (size_t)__builtin_ctzll(left), offset);
        }
    }
    decide_cluster(verifier, index, cluster);
}

/* Returns false, with nothing done, unless words take fewer steps than lanes would. */
static bool filter_team_by_words(const struct edit_state *state, const struct edit_scratch *scratch,
                                 const struct team *team, struct verifier *verifier)
{
    const struct scan *const scan = verifier->scan;
    const size_t words = state->kernels->words;
    const size_t rivals = 2 * team->most_errors;
    const struct word_layout layout = {
        size_sub_or_zero(scan->from, rivals),
        size_min(scan->to + rivals + team->latest_start, scan->length), SIMD_BLOCK - team->overlap};
    if (team->overlap > MOST_WORD_OVERLAP || (layout.end - layout.first) * (team->most_errors + 1) >
                                                 team->overlap * layout.stride * words)
        return false;
    struct lane_layout lanes = {scan->text, scan->length, layout.first, layout.stride};
    for (uint64_t *planes = scratch->words; lanes.first < layout.end;
         lanes.first += layout.stride * words, planes += (state->map.tests.count + 1) * words)
        state->kernels->build_words(&lanes, &state->map.tests, planes + words);
    for (size_t index = team->first; index < team->end; index++)
        filter_needle_by_words(state, scratch, &layout, verifier, index);
    return true;
}

static void edit_apply(const void *state_memory, void *scratch, struct verifier *verifier)
{
    const struct edit_state *state = state_memory;
    const struct scan *scan = verifier->scan;
    for (size_t first = 0; first < state->query->needle_count && !verifier_stopped(verifier);) {
        const struct team team = next_team(state, scratch, first);
        first = team.end;
        if (filter_team_by_words(state, scratch, &team, verifier))
            continue;
        /* On a short range, the lanes would mostly read the same letters, so the engine takes the
         * range directly. */
        if (scan->to - scan->from >= team.overlap * state->lanes / 32)
            filter_team(state, scratch, &team, verifier);
        else
            for (size_t index = team.first; index < team.end; index++)
                verifier_check(verifier, index, scan->from, scan->to);
    }
}

static void edit_release(void *memory)
{
    struct edit_state *state = memory;
    memory_free(state->needles);
    memory_free(state->row_planes);
}

static void *edit_create_scratch(const void *memory)
{
    const struct edit_state *state = memory;
    const size_t count = state->query->needle_count;
    struct edit_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->tile = memory_aligned(state->map.tests.count + 1, state->lanes * sizeof(uint64_t));
    memset(scratch->tile, 0xff, state->lanes * sizeof(uint64_t));
    const size_t words = (state->map.tests.count + 1) * state->kernels->words * MOST_WORD_OVERLAP;
    scratch->words =
        memset(memory_aligned(words, sizeof(uint64_t)), 0xff, words * sizeof(uint64_t));
    scratch->checked_letters = memory_zeroed(count, sizeof *scratch->checked_letters);
    scratch->windows = memory_zeroed(count, sizeof *scratch->windows);
    for (size_t index = 0; index < count; index++)
        scratch->windows[index].rows = state->needles[index].first_rows;
    return scratch;
}

static void edit_free_scratch(void *memory)
{
    struct edit_scratch *scratch = memory;
    memory_free(scratch->tile);
    memory_free(scratch->words);
    memory_free(scratch->states);
    memory_free(scratch->windows);
    memory_free(scratch->checked_letters);
    memory_free(scratch);
}

struct filter *edit_filter_compile(const struct query *query, const struct simd_kernels *kernels)
{
    struct edit_state *state = memory_allocate(1, sizeof *state);
    size_t total = 0;
    size_t overlap = 0;
    for (size_t index = 0; index < query->needle_count; index++)
        total += whole_groups(query->needles[index].length);
    *state = (struct edit_state){
        .query = query,
        .kernels = kernels,
        .lanes = kernels->words * 64,
        .needles = memory_allocate(query->needle_count, sizeof *state->needles),
        .row_planes = memory_zeroed(total, sizeof *state->row_planes),
    };
    plane_map_init(&state->map, query->rule);
    uint16_t *row_planes = state->row_planes;
    for (size_t index = 0; index < query->needle_count; index++) {
        const struct needle *needle = &query->needles[index];
        const size_t rows = edit_filter_rows(query, needle);
        for (size_t at = 0; at < needle->length; at++)
            row_planes[at] = plane_map_add(&state->map, query->rule, needle->letters[at]);
        state->needles[index] =
            (struct edit_needle){.row_planes = row_planes,
                                 .first_rows = rows,
                                 .best_offset = plane_best_window(query->rule, needle, rows)};
        row_planes += whole_groups(needle->length);
        overlap = size_max(overlap, rows + query_most_gaps(query, needle));
    }
    state->filter =
        (struct filter){.release = edit_release,
                        .create_scratch = edit_create_scratch,
                        .free_scratch = edit_free_scratch,
                        .apply = edit_apply,
                        .preferred_letters = OVERLAPS_PER_LANE * overlap * state->lanes};
    buffer_append_format(&state->filter.description,
                         "bit-plane edit filter (%zu planes, %zu lanes)", state->map.tests.count,
                         state->lanes);
    return &state->filter;
}
