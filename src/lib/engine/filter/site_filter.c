/* The site filter, for many guides that share a protected end such as a PAM. site_shape.h defines
 * the terms gate, site and core.
 *
 * The probe filter finds the sites; for NGG, that is one place in 16 of random dna. At each site,
 * the 32 letters beside the gate are packed into a word, reading away from the gate. Each segment
 * of that word is a key into the segment's own table, which lists the guides that
 * are near it. Those guides' cores are then compared whole. For the guide GACGTTACNGG, with -k 1,
 * --exact-3p 3 and two keys of 4 letters:
 *
 *     core, read away from the gate    CATT GCAG
 *     text                             GACGTAAC TGG     TGG is a site
 *     text, read away from the gate    CAAT GCAG
 *
 * CAAT is not in the first table, but GCAG is in the second. The whole cores then differ in one
 * letter, so the guide goes to the verifier.
 *
 * Every hit has its gate at a site, since protected letters allow no error, and has some segment
 * within that segment's radius. Gaps can shift every segment but the first, so under -e those are
 * looked up at each possible shift.
 *
 * The look-up loops each take a whole round of sites, and avoid branching on what they load, so
 * that their cache misses overlap. */
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/filter.h"

struct site_entry {
    uint32_t needle;
    uint32_t next; /* another entry of the same key, or 0 */
};

/* For one segment of the guides' cores, lists the guides that each key is near. There is no
 * hashing: a key is an index into a bitmap, and the number of set bits before it is the index of
 * its first entry. */
struct site_table {
    uint64_t *bitmap;
    uint32_t *bits_before; /* for each word of the bitmap, the set bits in all earlier words */
    struct site_entry *entries;
};

static inline bool site_table_has(const struct site_table *table, uint32_t key)
{
    return (table->bitmap[key / 64] >> key % 64 & 1) != 0;
}

/* The index of the key's first entry. The key must be in the table. */
static inline uint32_t site_table_first(const struct site_table *table, uint32_t key)
{
    const uint64_t before = table->bitmap[key / 64] & (((uint64_t)1 << key % 64) - 1);
    return table->bits_before[key / 64] + word_count_bits(before);
}

#define NO_NEEDLE UINT32_MAX

struct keyed {
    uint32_t key;
    uint32_t needle;
};

static struct buffer list_keys(const struct query *query, const struct site_shape *shape,
                               unsigned segment)
{
    struct seed_codes codes;
    struct neighbourhood near = {.codes = &codes,
                                 .key_letters = shape->key_letters,
                                 .gaps = shape->gaps > 0,
                                 .anchored = segment == 0};
    struct buffer list = {0};
    uint8_t letters[SITE_LONGEST_KEY];
    seed_codes_init(&codes, query->rule);
    for (uint32_t index = 0; index < query->needle_count; index++) {
        for (size_t at = 0; at < shape->key_letters; at++)
            letters[at] =
                site_letter(shape, &query->needles[index],
                            shape->gate_letters + (size_t)segment * shape->key_letters + at);
        neighbourhood_list(&near, (struct span){letters, shape->key_letters},
                           site_radius(shape, segment));
        for (size_t key = 0; key < near.count; key++)
            buffer_append(&list, &(struct keyed){(uint32_t)near.keys[key], index},
                          sizeof(struct keyed));
    }
    memory_free(near.keys);
    return list;
}

static void site_table_build(struct site_table *table, const struct query *query,
                             const struct site_shape *shape, unsigned segment)
{
    struct buffer list = list_keys(query, shape, segment);
    const struct keyed *const keys = (const void *)list.bytes;
    const size_t count = list.length / sizeof *keys;
    const size_t words = size_divide_up((size_t)1 << 2 * shape->key_letters, 64);
    table->bitmap = memory_table(words, sizeof *table->bitmap);
    table->bits_before = memory_table(words, sizeof *table->bits_before);
    table->entries = memory_table(count, sizeof *table->entries);
    for (size_t index = 0; index < count; index++)
        table->bitmap[keys[index].key / 64] |= (uint64_t)1 << keys[index].key % 64;
    uint32_t used = 0;
    for (size_t word = 0; word < words; word++) {
        table->bits_before[word] = used;
        used += word_count_bits(table->bitmap[word]);
    }
    for (size_t index = 0; index < used; index++)
        table->entries[index].needle = NO_NEEDLE;
    for (size_t index = 0; index < count; index++) {
        struct site_entry *const first = &table->entries[site_table_first(table, keys[index].key)];
        if (first->needle != NO_NEEDLE) {
            table->entries[used] = *first;
            first->next = used++;
        }
        first->needle = keys[index].needle;
    }
    buffer_free(&list);
}

enum {
    ROUND_SITES = 1024,
    AT_ONCE = 16, /* starts that are listed together, without a gate */
};

struct site_state {
    struct filter filter;
    const struct query *query;
    struct site_shape shape;
    uint8_t gate_letters[SITE_LONGEST_GATE + BUFFER_PADDING];
    struct needle gate;
    struct query gate_query;
    struct filter *gate_filter;
    struct site_table tables[SITE_MOST_SEGMENTS];
    uint64_t *cores; /* by needle, packed */
    /* Whether a hit can be reported from its core alone. Each core must be a whole needle with no
     * protected end, and the needles' ids must be `id_step` apart. */
    bool cores_decide;
    uint32_t id_step;
};

struct site_match {
    uint32_t site;
    uint32_t entry; /* holds the site's key until look_up replaces it with an entry's index */
};

struct site_scratch {
    const struct site_state *state;
    void *gate_scratch;
    struct verifier *verifier;
    size_t base;
    const uint32_t *starts;        /* where the round's gates start, counted from `base` */
    uint64_t letters[ROUND_SITES]; /* by site, 32 packed letters, read away from the gate */
    struct site_match matches[ROUND_SITES];
    struct site_match candidates[ROUND_SITES]; /* here `entry` is a needle's index */
};

/* Reverses the order of the 32 two-bit letters in a word. */
static uint64_t reversed(uint64_t letters)
{
    letters = __builtin_bswap64(letters);
    letters = (letters & 0x0f0f0f0f0f0f0f0fU) << 4 | (letters >> 4 & 0x0f0f0f0f0f0f0f0fU);
    return (letters & 0x3333333333333333U) << 2 | (letters >> 2 & 0x3333333333333333U);
}

/* Keeps the candidates whose whole cores are within the allowance of edits, and returns how many.
 */
static size_t sift_with_gaps(struct site_scratch *scratch, size_t count)
{
    const struct site_state *const state = scratch->state;
    uint64_t cores[ROUND_SITES];
    uint64_t letters[ROUND_SITES];
    for (size_t index = 0; index < size_divide_up(count, SIMD_MOST_WORDS) * SIMD_MOST_WORDS;
         index++) {
        const struct site_match candidate = scratch->candidates[index < count ? index : 0];
        cores[index] = state->cores[candidate.entry];
        letters[index] = scratch->letters[candidate.site];
    }
    const struct core_call call = {.cores = cores,
                                   .letters = letters,
                                   .count = count,
                                   .length = state->shape.core_letters,
                                   .gaps = state->shape.gaps,
                                   .allowance = state->shape.errors};
    scratch->verifier->packed.kernels->fit_cores(&call, cores);
    size_t kept = 0;
    for (size_t index = 0; index < count; index++) {
        scratch->candidates[kept] = scratch->candidates[index];
        kept += cores[index];
    }
    return kept;
}

/* Adds the hit for a candidate whose core is within the allowance, or returns false if an engine
 * must decide. It computes the needle's id, because loading the needle would miss the cache. */
static bool decide_by_core(const struct site_scratch *scratch, struct site_match candidate)
{
    const struct site_state *const state = scratch->state;
    const struct query *const query = state->query;
    const unsigned length = state->shape.core_letters;
    const size_t start = scratch->base + scratch->starts[candidate.site];
    if (!state->cores_decide || !packed_is_plain(&scratch->verifier->packed, start, length))
        return false;
    const uint64_t wrong =
        packed_differences(scratch->letters[candidate.site], state->cores[candidate.entry])
        << (64 - 2 * length);
    hit_list_add(scratch->verifier->hits,
                 hit_of(start, start + length,
                        query->needles->id + candidate.entry * state->id_step,
                        packed_count(wrong) * query->options.substitution_cost));
    return true;
}

static void pass_on(const struct site_scratch *scratch, struct site_match candidate)
{
    const struct site_state *const state = scratch->state;
    const struct site_shape *const shape = &state->shape;
    const size_t gate = scratch->base + scratch->starts[candidate.site];
    const size_t offset = shape->at_tail ? state->query->needles->length - shape->gate_letters : 0;
    if (shape->gaps == 0 && gate >= offset)
        verifier_check(scratch->verifier, candidate.entry, gate - offset, gate - offset + 1);
    else if (shape->gaps > 0)
        verifier_defer(scratch->verifier, candidate.entry, gate, offset);
}

/* Compares each matched site with the core of every guide listed under its key. All the lists
 * advance together, one entry per round. With gaps, the mask `compared` is empty, so that every
 * guide goes on to sift_with_gaps. */
static void compare_cores(struct site_scratch *scratch, const struct site_table *table,
                          size_t count)
{
    const struct site_shape *const shape = &scratch->state->shape;
    const uint64_t *const cores = scratch->state->cores;
    const uint64_t compared = shape->gaps > 0 ? 0 : UINT64_MAX >> (64 - 2 * shape->core_letters);
    const unsigned errors = shape->errors;
    struct site_entry entries[ROUND_SITES];
    uint64_t wrong[ROUND_SITES];
    for (size_t live = 0; count > 0; count = live, live = 0) {
        size_t close = 0;
        for (size_t index = 0; index < count; index++)
            entries[index] = table->entries[scratch->matches[index].entry];
        for (size_t index = 0; index < count; index++)
            wrong[index] = packed_differences(scratch->letters[scratch->matches[index].site],
                                              cores[entries[index].needle]);
        for (size_t index = 0; index < count; index++) {
            const struct site_match match = scratch->matches[index];
            const struct site_entry entry = entries[index];
            scratch->candidates[close] = (struct site_match){match.site, entry.needle};
            close += packed_count(wrong[index] & compared) <= errors;
            scratch->matches[live] = (struct site_match){match.site, entry.next};
            live += entry.next != 0;
        }
        if (shape->gaps > 0)
            close = sift_with_gaps(scratch, close);
        for (size_t index = 0; index < close; index++) {
            if (!decide_by_core(scratch, scratch->candidates[index]))
                pass_on(scratch, scratch->candidates[index]);
        }
    }
}

static void look_up(struct site_scratch *scratch, const struct site_table *table, size_t sites,
                    unsigned offset)
{
    const uint32_t mask = (1U << 2 * scratch->state->shape.key_letters) - 1;
    const struct site_table copy = *table;
    size_t count = 0;
    /* The answers are first collected as bits. Storing each match at once would make the store's
     * address depend on a look-up, which holds up the look-ups after it. */
    for (size_t first = 0; first < sites; first += 64) {
        const uint64_t *const letters = scratch->letters + first;
        uint64_t found = 0;
        for (size_t site = size_min(64, sites - first); site-- > 0;)
            found =
                2 * found + site_table_has(&copy, (uint32_t)(letters[site] >> 2 * offset) & mask);
        for (; found != 0; found &= found - 1) {
            const size_t site = (size_t)__builtin_ctzll(found);
            scratch->matches[count++] = (struct site_match){
                (uint32_t)(first + site), (uint32_t)(letters[site] >> 2 * offset) & mask};
        }
    }
    for (size_t index = 0; index < count; index++)
        scratch->matches[index].entry = site_table_first(&copy, scratch->matches[index].entry);
    compare_cores(scratch, table, count);
}

static void try_sites(struct site_scratch *scratch, size_t sites)
{
    const struct site_shape *const shape = &scratch->state->shape;
    const struct packed_text packed = scratch->verifier->packed;
    const size_t first =
        scratch->base + (shape->at_tail ? (size_t)-PACKED_WORD_LETTERS : shape->gate_letters);
    for (size_t site = 0; site < sites; site++)
        scratch->letters[site] = packed_letters(&packed, first + scratch->starts[site]);
    for (size_t site = 0; shape->at_tail && site < sites; site++)
        scratch->letters[site] = reversed(scratch->letters[site]);
    for (unsigned segment = 0; segment < shape->segments; segment++) {
        const unsigned offset = segment * shape->key_letters;
        const unsigned drift = segment > 0 ? shape->gaps : 0;
        for (unsigned moved = (unsigned)size_sub_or_zero(offset, drift); moved <= offset + drift;
             moved++)
            look_up(scratch, &scratch->state->tables[segment], sites, moved);
    }
}

static bool visit_gates(void *context, size_t index, size_t base, const uint32_t *starts,
                        size_t count)
{
    (void)index;
    struct site_scratch *const scratch = context;
    struct verifier *const verifier = scratch->verifier;
    size_t first = 0;
    while (first < count && base + starts[first] < verifier->scan->from)
        first++;
    while (count > first && base + starts[count - 1] >= verifier->packed.to)
        count--;
    scratch->base = base;
    for (; first < count && !verifier_stopped(verifier); first += ROUND_SITES) {
        scratch->starts = starts + first;
        try_sites(scratch, size_min(ROUND_SITES, count - first));
        if (verifier->deferred_count >= verifier->query->limits.deferred)
            verifier_flush(verifier, 0, NULL);
    }
    return !verifier_stopped(verifier);
}

/* For needles without a gate: every start that has a needle's length of its record ahead is a
 * site. */
static void visit_fitting_starts(struct site_scratch *scratch)
{
    const struct scan *const scan = scratch->verifier->scan;
    const size_t length = scratch->state->query->needles->length;
    const size_t limit = size_min(scan->length, scan->to + length - 1);
    uint32_t starts[ROUND_SITES + AT_ONCE];
    size_t count = 0;
    scratch->base = scan->from;
    scratch->starts = starts;
    packed_need_odd(&scratch->verifier->packed);
    for (size_t start = scan->from, end = 0; start < limit && !verifier_stopped(scratch->verifier);
         start = end + 1) {
        const uint8_t *const newline = memchr(scan->text + start, '\n', limit - start);
        end = newline != NULL ? (size_t)(newline - scan->text) : limit;
        for (; start + length <= end; start += AT_ONCE) {
            for (uint32_t next = 0; next < AT_ONCE; next++)
                starts[count + next] = (uint32_t)(start - scan->from) + next;
            count += size_min(AT_ONCE, end + 1 - length - start);
            if (count + AT_ONCE > ROUND_SITES) {
                try_sites(scratch, count);
                count = 0;
            }
        }
    }
    try_sites(scratch, count);
}

static void site_apply(const void *state_memory, void *scratch_memory, struct verifier *verifier)
{
    const struct site_state *const state = state_memory;
    struct site_scratch *const scratch = scratch_memory;
    struct scan gates = *verifier->scan;
    gates.to =
        size_min(gates.to + (state->shape.at_tail ? state->query->longest_hit : 0), gates.length);
    scratch->verifier = verifier;
    packed_need_bases(&verifier->packed);
    if (state->shape.gate_letters == 0)
        visit_fitting_starts(scratch);
    else
        probe_filter_visit(state->gate_filter, scratch->gate_scratch, &gates, visit_gates, scratch);
    verifier_flush(verifier, 0, NULL);
}

static void site_release(void *memory)
{
    struct site_state *const state = memory;
    filter_free(state->gate_filter);
    for (unsigned segment = 0; segment < state->shape.segments; segment++) {
        memory_free(state->tables[segment].bitmap);
        memory_free(state->tables[segment].bits_before);
        memory_free(state->tables[segment].entries);
    }
    memory_free(state->cores);
}

static void *site_create_scratch(const void *memory)
{
    const struct site_state *const state = memory;
    struct site_scratch *const scratch = memory_allocate(1, sizeof *scratch);
    scratch->state = state;
    if (state->gate_filter != NULL)
        scratch->gate_scratch = state->gate_filter->create_scratch(state->gate_filter);
    return scratch;
}

static void site_free_scratch(void *memory)
{
    struct site_scratch *const scratch = memory;
    if (scratch->state->gate_filter != NULL)
        scratch->state->gate_filter->free_scratch(scratch->gate_scratch);
    memory_free(scratch);
}

static void compile_gate(struct site_state *state, const struct simd_kernels *kernels)
{
    const struct site_shape *const shape = &state->shape;
    for (size_t at = 0; at < shape->gate_letters; at++)
        state->gate_letters[at] = shape->gate[shape->at_tail ? shape->gate_letters - 1 - at : at];
    state->gate = (struct needle){.letters = state->gate_letters, .length = shape->gate_letters};
    state->gate_query = *state->query;
    state->gate_query.needles = &state->gate;
    state->gate_query.needle_count = 1;
    state->gate_query.options.gaps = false;
    state->gate_filter = probe_filter_compile(&state->gate_query, kernels);
}

struct filter *site_filter_compile(const struct query *query, const struct simd_kernels *kernels,
                                   const struct site_shape *shape)
{
    struct site_state *const state = memory_zeroed(1, sizeof *state);
    state->query = query;
    state->shape = *shape;
    if (shape->gate_letters > 0)
        compile_gate(state, kernels);
    const struct needle *const first = query->needles;
    state->cores_decide =
        shape->core_letters == first->length && first->exact_head + first->exact_tail == 0;
    state->id_step = first[query->needle_count > 1].id - first->id;
    for (unsigned segment = 0; segment < shape->segments; segment++)
        site_table_build(&state->tables[segment], query, shape, segment);
    state->cores = memory_allocate(query->needle_count, sizeof *state->cores);
    for (size_t index = 0; index < query->needle_count; index++) {
        uint8_t letters[PACKED_WORD_LETTERS];
        for (size_t at = 0; at < shape->core_letters; at++)
            letters[at] = site_letter(shape, &query->needles[index], shape->gate_letters + at);
        state->cores_decide &= first[index].id == first->id + index * state->id_step;
        state->cores[index] = seed_pack(letters, shape->core_letters);
    }
    state->filter = (struct filter){.release = site_release,
                                    .create_scratch = site_create_scratch,
                                    .free_scratch = site_free_scratch,
                                    .apply = site_apply};
    buffer_append_format(
        &state->filter.description, "site filter (at %s%.*s, %u keys of %u letters)",
        state->gate.length == 0 ? "each start" : "", (int)state->gate.length,
        (const char *)state->gate_letters, state->shape.segments, state->shape.key_letters);
    return &state->filter;
}
