/* The seed filter, for many needles or long ones. Its cost per letter hardly depends on their
 * number.
 *
 * Each needle is cut into segments, so that every hit has a segment with at most `radius` errors
 * (seed_shape.h). The *keys* that such a segment can put in the text are entered in a table. The
 * text is looked up only at every `stride`-th position, so each segment has keys at `stride`
 * consecutive offsets. With -k 1, keys of 5 letters, radius 0 and stride 2:
 *
 *     needle      ACGTTG CAAGTC     two segments, one of which a hit must match exactly
 *     keys        ACGTT at offset 0, CGTTG at 1, CAAGT at 6, AAGTC at 7
 *     text        GGGACCTTGCAAGTC   looked up at positions 0, 2, 4, ...
 *
 * The mismatch at position 5 spoils the first segment, but AAGTC is found at position 10. That is a
 * *seed*, and it makes 10 - 7 = 3 a candidate start. Positions go through these steps:
 *
 *     find_matches    a bitmap rejects most of them
 *     look_up         the hash table gives the needles and offsets whose keys have that hash
 *     sift            needles' heads (packed.h) reject or decide candidates, if there are no gaps
 *     pass_on         the suffix test (seed_shape.h) rejects more, and the engine decides the rest
 *
 * Each step takes a whole round of positions before the next begins, so that its cache misses
 * overlap. Only hashes are compared, never keys, so a seed proves nothing by itself. A hit may be
 * found through several seeds, and the plan's final sort drops the repeats. */
#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/filter/filter.h"

enum {
    /* The first four are sizes of the bitmap, as log2 of its number of 32-bit words. */
    FEWEST_WORD_BITS = 12,
    NEAREST_WORD_BITS = 13, /* fits the first-level cache */
    CACHED_WORD_BITS = 18,  /* a bitmap of a mebibyte still shares the second-level cache */
    MOST_WORD_BITS = 22,
    LOOK_AHEAD = 16, /* entries by which link_entries prefetches */

    ROUND_WORDS = 128, /* of 64 probes each, between look-ups */
    ROUND_PROBES = ROUND_WORDS * 64,
    /* With this many candidates, it pays to mark the text's letters that are not A, C, G or T,
     * which heads need in order to decide. */
    FEWEST_FOR_HEADS = 16,
    /* Without gaps, a needle up to this long is checked as soon as its seed is found. Longer ones
     * are deferred, so that the seeds of one hit lead to one check. */
    LONGEST_CHECKED_AT_ONCE = 128,
    PACKED_PADDING = 512, /* probe_keys reads whole words of 64 keys, past the last letter */
};

struct seed_entry {
    uint32_t hash;
    uint32_t next; /* in the same bucket; entries count from 1 */
    uint32_t needle;
    uint32_t offset; /* of the key in its needle */
};

/* Holds every key of every segment of every needle. A bitmap rejects most of the text's keys. For
 * the rest, a chained hash table gives the needles and offsets that have a key with the same
 * hash. */
struct seed_table {
    struct seed_shape shape;
    struct seed_codes codes;
    struct key_shape keys;
    uint64_t mask; /* both halves of the keys' mask */
    bool hole;     /* the keys are the two outer thirds, with the middle masked out */
    size_t largest_offset;
    uint8_t *segment_lengths; /* by needle */
    uint32_t *bitmap;
    uint32_t *buckets; /* the first entry, by the top bits of the hash; 0 for none */
    unsigned bucket_shift;
    struct seed_entry *entries;
    size_t entry_count;
    size_t entry_capacity;
};

static void add_entry(struct seed_table *table, uint64_t key, size_t index, size_t offset)
{
    if (table->entry_count == table->entry_capacity) {
        if (table->entry_count >= UINT32_MAX / 2)
            memory_exhausted();
        table->entries = memory_grow(table->entries, &table->entry_capacity, table->entry_count + 1,
                                     sizeof *table->entries);
    }
    table->entries[table->entry_count++] = (struct seed_entry){
        .hash = key_hash(key), .needle = (uint32_t)index, .offset = (uint32_t)offset};
}

/* Adds the keys at `count` consecutive offsets of a segment with no errors or ambiguity. There is
 * just one key per offset, so each is made by shifting a letter into the one before. */
static void add_plain_keys(struct seed_table *table, const uint8_t *letters, size_t index,
                           size_t offset, size_t count)
{
    const unsigned bits = table->codes.bits;
    const unsigned width = table->shape.letters;
    uint64_t key = 0;
    for (size_t at = 0; count > 0 && at < width + count - 1; at++) {
        const uint8_t letter = letters[offset + at];
        const uint64_t code =
            bits == 2 ? seed_code_of_nibble[letter % 16] : letter | table->codes.ignored_bits;
        key = key >> bits | code << bits * (width - 1);
        if (at + 1 >= width)
            add_entry(table, key, index, offset + at + 1 - width);
    }
}

static void add_thirds(struct seed_table *table, const uint8_t *letters, size_t index,
                       size_t offset, unsigned radius)
{
    const unsigned third = seed_third(table->shape);
    for (size_t at = offset; at < offset + table->shape.stride; at++) {
        const uint64_t all = seed_pack(letters + at, table->shape.letters);
        if (radius > 0 || !table->hole)
            add_entry(table, all & table->mask, index, at);
        if (radius > 0 && !table->hole)
            add_entry(table, all >> 2 * third, index, at + third);
    }
    table->largest_offset = size_max(table->largest_offset, offset + table->shape.stride + third);
}

static void add_needle(struct seed_table *table, const struct query *query, size_t index,
                       struct seed_segments segments, struct neighbourhood *near)
{
    const struct needle *needle = &query->needles[index];
    table->segment_lengths[index] = (uint8_t)segments.length;
    for (size_t segment = 0, from = 0; segment < segments.count; segment++) {
        const size_t offset = seed_segments_next(&table->codes, needle, &segments, segment, from);
        const size_t length = seed_segment_length(&segments, segment);
        const unsigned radius =
            segment + 1 < segments.count ? table->shape.radius : segments.last_radius;
        from = offset + length;
        if (table->shape.by_thirds) {
            add_thirds(table, needle->letters, index, offset, radius);
            continue;
        }
        table->largest_offset = size_max(table->largest_offset, offset + table->shape.stride - 1);
        const size_t plain_keys =
            radius == 0 && segments.ambiguity == 0
                ? size_min(size_sub_or_zero(length + 1, table->shape.letters), table->shape.stride)
                : 0;
        add_plain_keys(table, needle->letters, index, offset, plain_keys);
        for (size_t skipped = plain_keys; skipped < table->shape.stride; skipped++) {
            neighbourhood_list(
                near, (struct span){needle->letters + offset + skipped, length - skipped}, radius);
            for (size_t key = 0; key < near->count; key++)
                add_entry(table, near->keys[key], index, offset + skipped);
        }
    }
}

static unsigned bits_to_count(double items, unsigned fewest, unsigned most)
{
    unsigned bits = fewest;
    while (bits < most && (double)((uint64_t)1 << bits) < items)
        bits++;
    return bits;
}

/* A sparse bitmap raises fewer false alarms, but a denser one is better if it fits a nearer cache.
 */
static unsigned bitmap_word_bits(double keys)
{
    const unsigned cached = keys <= (2 << NEAREST_WORD_BITS) ? NEAREST_WORD_BITS : CACHED_WORD_BITS;
    return bits_to_count(keys / 4, bits_to_count(keys, FEWEST_WORD_BITS, cached), MOST_WORD_BITS);
}

size_t seed_filter_bitmap_size(double keys)
{
    return sizeof(uint32_t) << bitmap_word_bits(keys);
}

static void link_entries(struct seed_table *table)
{
    const unsigned word_shift = 32 - bitmap_word_bits((double)table->entry_count);
    const unsigned bucket_shift = 32 - bits_to_count((double)table->entry_count, 8, 30);
    table->keys.word_shift = word_shift;
    table->bucket_shift = bucket_shift;
    table->bitmap = memory_table((size_t)1 << (32 - word_shift), sizeof *table->bitmap);
    table->buckets = memory_table((size_t)1 << (32 - bucket_shift), sizeof *table->buckets);
    /* Entries are pushed in reverse, so that each bucket lists its needles in order. Their hits
     * then need little sorting. */
    for (size_t number = table->entry_count; --number > 0;) {
        const uint32_t soon = table->entries[size_sub_or_zero(number, LOOK_AHEAD)].hash;
        __builtin_prefetch(&table->buckets[soon >> bucket_shift]);
        __builtin_prefetch(&table->bitmap[soon >> word_shift]);
        struct seed_entry *entry = &table->entries[number];
        entry->next = table->buckets[entry->hash >> bucket_shift];
        table->buckets[entry->hash >> bucket_shift] = (uint32_t)number;
        table->bitmap[entry->hash >> word_shift] |= key_bits(entry->hash, word_shift);
    }
}

/* Guesses the number of entries from the first needle, as large sets are mostly of one length. The
 * array grows if the guess is too low. */
static void reserve_entries(struct seed_table *table, const struct query *query)
{
    struct seed_segments segments;
    if (query->needle_count == 0 ||
        !seed_segments_cut(query, &table->codes, table->shape, query->needles, &segments))
        return;
    const size_t per_offset = table->shape.by_thirds && !table->hole ? 2 : 1;
    table->entry_capacity =
        1 + size_min((size_t)segments.keys, per_offset * table->shape.stride * segments.count) *
                query->needle_count;
    table->entries = memory_large(table->entry_capacity, sizeof *table->entries);
}

static uint64_t key_mask(const struct seed_table *table)
{
    const unsigned bits = table->codes.bits;
    const unsigned third_bits = table->shape.by_thirds ? bits * seed_third(table->shape) : 0;
    const uint64_t all = UINT64_MAX >> (64 - bits * table->shape.letters);
    return table->hole ? all & ~(all >> third_bits & all << third_bits) : all >> third_bits;
}

/* A shape by thirds needs two tables. The one with `hole` has the keys made of the outer thirds,
 * and the other has the rest. For any other shape, `hole` is false. */
static void seed_table_build(struct seed_table *table, const struct query *query,
                             struct seed_shape shape, bool hole)
{
    *table = (struct seed_table){.shape = shape, .hole = hole};
    seed_codes_init(&table->codes, query->rule);
    const uint64_t mask = table->mask = key_mask(table);
    table->keys = (struct key_shape){.low_mask = (uint32_t)mask,
                                     .high_mask = (uint32_t)(mask >> 32),
                                     .stride_bits = table->codes.bits * shape.stride};
    struct neighbourhood near = {
        .codes = &table->codes, .key_letters = shape.letters, .gaps = query->options.gaps};
    table->segment_lengths = memory_allocate(query->needle_count, sizeof *table->segment_lengths);
    reserve_entries(table, query);
    /* Entry 0 is a dummy, so that 0 can end a chain. */
    add_entry(table, 0, 0, 0);
    struct seed_segments segments = {0};
    for (size_t index = 0; index < query->needle_count; index++) {
        const struct needle *const needle = &query->needles[index];
        if (index == 0 || !needles_are_alike(needle, needle - 1))
            seed_segments_cut(query, &table->codes, shape, needle, &segments);
        add_needle(table, query, index, segments, &near);
    }
    memory_free(near.keys);
    link_entries(table);
}

static void seed_table_free(struct seed_table *table)
{
    memory_free(table->segment_lengths);
    memory_free(table->bitmap);
    memory_free(table->buckets);
    memory_free(table->entries);
}

struct seed_state {
    struct filter filter;
    const struct query *query;
    const struct simd_kernels *kernels;
    struct seed_table table;
    struct seed_table holed; /* for a shape by thirds, the keys made of the two outer thirds */
    struct heads heads;
    size_t reach; /* the furthest that a key can start from its hit's start */
};

/* A position that has passed the bitmap, and the next entry of its bucket to compare. */
struct seed_match {
    uint32_t position; /* from the start of the scan's range */
    uint32_t hash;
    uint32_t entry;
};

struct seed_candidate {
    uint32_t position;
    uint32_t needle;
    uint32_t offset;
};

struct seed_scratch {
    struct buffer folded; /* outside dna, the text with its case bits set if case is ignored */
    struct seed_match matches[ROUND_PROBES];
    struct seed_candidate candidates[ROUND_PROBES];
};

/* Returns the text from the start of the scan's range on, in the encoding that keys use. */
static const uint8_t *pack_text(const struct seed_state *state, struct seed_scratch *scratch,
                                struct packed_text *packed)
{
    if (state->table.codes.bits == 2) {
        packed_need_bases(packed);
        return packed->bases.bytes + PACKED_LEAD / 4;
    }
    const size_t size = size_divide_up(packed->to - packed->from, SIMD_BLOCK) * SIMD_BLOCK;
    const uint64_t ignored = WORD_OF(state->table.codes.ignored_bits);
    uint8_t *const target = buffer_reserve(&scratch->folded, size + PACKED_PADDING);
    for (size_t at = 0; at < size; at += sizeof ignored)
        word_store(target + at, word_load(packed->text + packed->from + at) | ignored);
    memset(target + size, 0, PACKED_PADDING);
    return target;
}

/* Tries probes [first, end) against the bitmap. Those that pass go to the scratch's `matches`, and
 * their number is returned. */
static size_t find_matches(const struct seed_state *state, const struct seed_table *table,
                           struct seed_scratch *scratch, const uint8_t *packed, size_t first,
                           size_t end)
{
    const uint64_t mask = table->mask;
    const size_t words = size_divide_up(end - first, 64);
    uint64_t found[ROUND_WORDS];
    state->kernels->probe_keys(packed + first * table->keys.stride_bits / 8, words, &table->keys,
                               table->bitmap, found);
    found[words - 1] &= UINT64_MAX >> (words * 64 - (end - first));
    size_t count = 0;
    for (size_t word = 0; word < words; word++) {
        for (uint64_t bits = found[word]; bits != 0; bits &= bits - 1) {
            const size_t probe = first + word * 64 + (size_t)__builtin_ctzll(bits);
            const uint32_t hash =
                key_hash(packed_bits(packed, probe * table->keys.stride_bits) & mask);

            scratch->matches[count++] = (struct seed_match){
                .position = (uint32_t)(probe * table->shape.stride), .hash = hash};
        }
    }
    return count;
}

static void pass_on(const struct seed_state *state, const struct seed_candidate *candidate,
                    struct verifier *verifier)
{
    const struct scan *scan = verifier->scan;
    const struct needle *needle = &state->query->needles[candidate->needle];
    const size_t position = scan->from + candidate->position;
    if (seed_suffix_pays(state->query, needle) &&
        !seed_suffix_fits(state->query, state->table.shape,
                          state->table.segment_lengths[candidate->needle], needle,
                          candidate->offset,
                          (struct span){scan->text + position, scan->length - position}))
        return;
    if (!state->query->options.gaps && needle->length <= LONGEST_CHECKED_AT_ONCE) {
        const size_t start = position - candidate->offset;
        verifier_check(verifier, candidate->needle, start, start + 1);
        return;
    }
    verifier_defer(verifier, candidate->needle, position, candidate->offset);
    if (verifier->deferred_count >= state->query->limits.deferred)
        verifier_flush(verifier, 0, NULL);
}

/* The next two functions move the candidates that are still undecided to the front of the array,
 * and return their number. */

static size_t sift_by_heads(const struct seed_state *state, struct seed_candidate *candidates,
                            size_t count, const struct verifier *verifier)
{
    const struct heads heads = state->heads;
    const struct packed_text packed = verifier->packed;
    const uint32_t starts = (uint32_t)(verifier->scan->to - packed.from);
    size_t kept = 0;
    for (size_t index = 0; index < count; index++)
        memory_touch(&heads.of_needle[candidates[index].needle]);
    for (size_t index = 0; index < count; index++) {
        const struct seed_candidate candidate = candidates[kept] = candidates[index];
        const uint32_t start = candidate.position - candidate.offset;
        kept += start < starts &&
                heads_may_match(&heads, candidate.needle, &packed, packed.from + start);
    }
    return kept;
}

static size_t decide_by_heads(const struct seed_state *state, struct seed_candidate *candidates,
                              size_t count, struct verifier *verifier)
{
    size_t kept = 0;
    packed_need_odd(&verifier->packed);
    for (size_t index = 0; index < count; index++) {
        const struct seed_candidate candidate = candidates[index];
        if (!heads_decide(&state->heads, candidate.needle, &verifier->packed,
                          verifier->scan->from + candidate.position - candidate.offset,
                          verifier->hits))
            candidates[kept++] = candidate;
    }
    return kept;
}

/* Takes candidates to a decision. The loops of memory_touch bring the needles, and then their
 * letters, into the cache for the whole batch before any is used. */
static void sift(const struct seed_state *state, struct seed_candidate *candidates, size_t count,
                 struct verifier *verifier)
{
    const struct needle *const needles = state->query->needles;
    if (state->heads.of_needle != NULL) {
        count = sift_by_heads(state, candidates, count, verifier);
        if (count >= (verifier->packed.has_odd ? 1 : FEWEST_FOR_HEADS))
            count = decide_by_heads(state, candidates, count, verifier);
    }
    for (size_t index = 0; index < count; index++)
        memory_touch(&needles[candidates[index].needle]);
    for (size_t index = 0; index < count; index++)
        memory_touch(needles[candidates[index].needle].letters + candidates[index].offset);
    for (size_t index = 0; index < count; index++) {
        if (state->query->options.gaps || candidates[index].position >= candidates[index].offset)
            pass_on(state, &candidates[index], verifier);
    }
}

/* Turns matches into candidates. All the buckets' chains advance together, one link per round,
 * which avoids an unpredictable branch at the end of each chain. */
static void look_up(const struct seed_state *state, const struct seed_table *table,
                    struct seed_scratch *scratch, size_t count, struct verifier *verifier)
{
    struct seed_match *const matches = scratch->matches;
    size_t live = 0;
    for (size_t index = 0; index < count; index++)
        matches[index].entry = table->buckets[matches[index].hash >> table->bucket_shift];
    for (size_t index = 0; index < count; index++) {
        const struct seed_match match = matches[live] = matches[index];
        live += match.entry != 0;
    }
    size_t equal = 0;
    for (count = live; count > 0 && !verifier_stopped(verifier); count = live) {
        verifier->work += count / 4;
        live = 0;
        for (size_t index = 0; index < count; index++)
            memory_touch(&table->entries[matches[index].entry]);
        for (size_t index = 0; index < count; index++) {
            const struct seed_match match = matches[index];
            const struct seed_entry *entry = &table->entries[match.entry];
            scratch->candidates[equal] = (struct seed_candidate){
                .position = match.position, .needle = entry->needle, .offset = entry->offset};
            equal += entry->hash == match.hash;
            matches[live] = (struct seed_match){
                .position = match.position, .hash = match.hash, .entry = entry->next};
            live += entry->next != 0;
        }
        if (live == 0 || equal + live > ROUND_PROBES / 4) {
            sift(state, scratch->candidates, equal, verifier);
            equal = 0;
        }
    }
}

static void seed_apply(const void *state_memory, void *scratch_memory, struct verifier *verifier)
{
    const struct seed_state *state = state_memory;
    struct seed_scratch *scratch = scratch_memory;
    const struct scan *scan = verifier->scan;
    const size_t positions = size_min(scan->to + state->reach, scan->length) - scan->from;
    const size_t probes = size_divide_up(positions, state->table.shape.stride);
    const uint8_t *const packed = pack_text(state, scratch, &verifier->packed);
    for (size_t part = 0; part <= state->table.shape.by_thirds; part++) {
        const struct seed_table *const table = part == 0 ? &state->table : &state->holed;
        for (size_t first = 0; first < probes && !verifier_stopped(verifier);
             first += ROUND_PROBES) {
            const size_t end = size_min(probes, first + ROUND_PROBES);
            look_up(state, table, scratch, find_matches(state, table, scratch, packed, first, end),
                    verifier);
        }
    }
    verifier_flush(verifier, 0, NULL);
}

static void seed_release(void *memory)
{
    struct seed_state *state = memory;
    seed_table_free(&state->table);
    seed_table_free(&state->holed);
    heads_free(&state->heads);
}

static void *seed_create_scratch(const void *state)
{
    (void)state;
    struct seed_scratch *scratch = memory_allocate(1, sizeof *scratch);
    scratch->folded = (struct buffer){0};
    return scratch;
}

static void seed_free_scratch(void *memory)
{
    struct seed_scratch *scratch = memory;
    buffer_free(&scratch->folded);
    memory_free(scratch);
}

struct filter *seed_filter_compile(const struct query *query, const struct simd_kernels *kernels,
                                   struct seed_shape shape)
{
    struct seed_state *state = memory_zeroed(1, sizeof *state);
    state->query = query;
    state->kernels = kernels;
    seed_table_build(&state->table, query, shape, false);
    if (shape.by_thirds)
        seed_table_build(&state->holed, query, shape, true);
    heads_create(&state->heads, query, kernels);
    size_t most_gaps = 0;
    for (size_t index = 0; query->options.gaps && index < query->needle_count; index++)
        most_gaps = size_max(most_gaps, query_most_gaps(query, &query->needles[index]));
    state->reach = state->table.largest_offset + most_gaps;
    state->filter = (struct filter){.release = seed_release,
                                    .create_scratch = seed_create_scratch,
                                    .free_scratch = seed_free_scratch,
                                    .apply = seed_apply};
    buffer_append_format(
        &state->filter.description, "seed filter (%zu keys of %s%u letters, radius %u, stride %u)",
        state->table.entry_count - 1 + size_sub_or_zero(state->holed.entry_count, 1),
        shape.by_thirds ? "two thirds of " : "", shape.letters, shape.radius, shape.stride);
    return &state->filter;
}
