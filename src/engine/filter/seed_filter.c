/* The filter for many needles, or long ones. The text is packed and probed against the seed table;
 * what passes is looked up in batches, so that the cache misses overlap. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/filter/filter.h"
#include "engine/filter/seed_suffix.h"
#include "engine/filter/seed_table.h"

enum {
    ROUND_WORDS = 128, /* of 64 probes each, between look-ups */
    ROUND_PROBES = ROUND_WORDS * 64,
    HEAD_LETTERS = 28, /* that one unaligned word of packed dna always holds */
    LONGEST_CHECKED_AT_ONCE = 128,
    PACKED_PADDING = 512,
};

#define LOW_OF_PAIRS 0x5555555555555555U
#define HEAD_BITS (2 * HEAD_LETTERS)

/* A needle's first letters, packed. `plain` has the low bit of each pair that stands for one base,
 * and the needle's allowance above them. */
struct seed_head {
    uint64_t bases;
    uint64_t plain;
};

struct seed_state {
    const struct query *query;
    const struct simd_kernels *kernels;
    struct seed_table table;
    struct seed_head *heads; /* for dna without gaps */
    size_t reach;            /* from the start of a hit to the start of a key, at most */
};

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
    struct buffer packed;
    struct seed_match matches[ROUND_PROBES];
    struct seed_candidate candidates[ROUND_PROBES];
};

static inline uint64_t packed_word(const uint8_t *packed, size_t bit)
{
    return word_load(packed + bit / 8) >> bit % 8 | (uint64_t)packed[bit / 8 + 8] << 1
                                                                                  << (63 - bit % 8);
}

/* Without -mpopcnt the builtin is a call, and this sum needs only its later steps. */
static inline unsigned count_pairs(uint64_t low_bits)
{
    const uint64_t fours = (low_bits + (low_bits >> 2)) & 0x3333333333333333U;
    return (unsigned)(((fours + (fours >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

static inline bool head_may_match(struct seed_head head, const uint8_t *packed, size_t start)
{
    const uint64_t differing = (word_load(packed + start / 4) >> 2 * (start % 4)) ^ head.bases;
    return count_pairs((differing | differing >> 1) & head.plain &
                       LOW_OF_PAIRS >> (64 - HEAD_BITS)) <= head.plain >>
           HEAD_BITS;
}

static void pack_text(const struct seed_state *state, struct buffer *packed, const uint8_t *text,
                      size_t letters)
{
    const struct seed_codes *codes = &state->table.codes;
    const size_t blocks = size_divide_up(letters, SIMD_BLOCK);
    const size_t size = blocks * SIMD_BLOCK * codes->bits / 8;
    uint8_t *const target = buffer_reserve(packed, size + PACKED_PADDING);
    if (codes->bits == 2) {
        state->kernels->pack_bases(text, blocks, codes->of_nibble, target);
    } else {
        const uint64_t ignored = WORD_OF(codes->ignored_bits);
        for (size_t at = 0; at < size; at += sizeof ignored) {
            const uint64_t word = word_load(text + at) | ignored;
            memcpy(target + at, &word, sizeof word);
        }
    }
    memset(target + size, 0, PACKED_PADDING);
}

static size_t find_matches(const struct seed_state *state, struct seed_scratch *scratch,
                           size_t first, size_t end)
{
    const struct seed_table *table = &state->table;
    const uint8_t *const packed = scratch->packed.bytes;
    const uint64_t mask = (uint64_t)table->keys.high_mask << 32 | table->keys.low_mask;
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
                key_hash(packed_word(packed, probe * table->keys.stride_bits) & mask);
            __builtin_prefetch(&table->buckets[hash >> table->bucket_shift]);
            scratch->matches[count++] =
                (struct seed_match){(uint32_t)(probe * table->shape.stride), hash, 0};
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

/* Each loop fetches what the next one reads. */
static void sift(const struct seed_state *state, struct seed_scratch *scratch, size_t count,
                 struct verifier *verifier)
{
    struct seed_candidate *const candidates = scratch->candidates;
    const struct needle *const needles = state->query->needles;
    const bool gaps = state->query->options.gaps;
    size_t kept = 0;
    for (size_t index = 0; index < count && state->heads != NULL; index++)
        __builtin_prefetch(&state->heads[candidates[index].needle]);
    for (size_t index = 0; index < count; index++) {
        const struct seed_candidate candidate = candidates[index];
        if ((!gaps && candidate.position < candidate.offset) ||
            (state->heads != NULL &&
             !head_may_match(state->heads[candidate.needle], scratch->packed.bytes,
                             candidate.position - candidate.offset)))
            continue;
        __builtin_prefetch(&needles[candidate.needle]);
        candidates[kept++] = candidate;
    }
    for (size_t index = 0; index < kept; index++)
        __builtin_prefetch(needles[candidates[index].needle].letters + candidates[index].offset);
    for (size_t index = 0; index < kept; index++)
        pass_on(state, &candidates[index], verifier);
}

/* Walks all the chains one link at a time, which takes no branch per chain. */
static void look_up(const struct seed_state *state, struct seed_scratch *scratch, size_t count,
                    struct verifier *verifier)
{
    const struct seed_table *table = &state->table;
    struct seed_match *const matches = scratch->matches;
    size_t live = 0;
    for (size_t index = 0; index < count; index++) {
        matches[live] = matches[index];
        matches[live].entry = table->buckets[matches[index].hash >> table->bucket_shift];
        __builtin_prefetch(&table->entries[matches[live].entry]);
        live += matches[live].entry != 0;
    }
    for (count = live; count > 0 && !verifier_stopped(verifier); count = live) {
        verifier->work += count / 4;
        live = 0;
        size_t equal = 0;
        for (size_t index = 0; index < count; index++) {
            const struct seed_match match = matches[index];
            const struct seed_entry *entry = &table->entries[match.entry];
            scratch->candidates[equal] =
                (struct seed_candidate){match.position, entry->needle, entry->offset};
            equal += entry->hash == match.hash;
            matches[live] = (struct seed_match){match.position, match.hash, entry->next};
            __builtin_prefetch(&table->entries[entry->next]);
            live += entry->next != 0;
        }
        sift(state, scratch, equal, verifier);
    }
}

static void seed_apply(const void *state_memory, void *scratch_memory, struct verifier *verifier)
{
    const struct seed_state *state = state_memory;
    struct seed_scratch *scratch = scratch_memory;
    const struct scan *scan = verifier->scan;
    const size_t positions = size_min(scan->to + state->reach, scan->length) - scan->from;
    const size_t probes = size_divide_up(positions, state->table.shape.stride);
    pack_text(state, &scratch->packed, scan->text + scan->from,
              size_min(positions + SIMD_BLOCK, scan->length - scan->from));
    for (size_t first = 0; first < probes && !verifier_stopped(verifier); first += ROUND_PROBES) {
        const size_t end = size_min(probes, first + ROUND_PROBES);
        look_up(state, scratch, find_matches(state, scratch, first, end), verifier);
    }
    verifier_flush(verifier, 0, NULL);
}

static struct seed_head pack_head(const struct seed_state *state, const struct needle *needle)
{
    const struct seed_codes *codes = &state->table.codes;
    const uint64_t most = size_min(query_most_errors(state->query, needle), HEAD_LETTERS);
    struct seed_head head = {0, most << HEAD_BITS};
    for (size_t at = 0; at < size_min(needle->length, HEAD_LETTERS); at++) {
        const unsigned set = codes->sets[needle->letters[at]];
        head.bases |= (uint64_t)codes->of_nibble[needle->letters[at] % 16] << 2 * at;
        head.plain |= (uint64_t)((set & (set - 1)) == 0) << 2 * at;
    }
    return head;
}

static void seed_free_state(void *memory)
{
    struct seed_state *state = memory;
    seed_table_free(&state->table);
    free(state->heads);
    free(state);
}

static void *seed_create_scratch(const void *state)
{
    (void)state;
    struct seed_scratch *scratch = memory_allocate(1, sizeof *scratch);
    scratch->packed = (struct buffer){0};
    return scratch;
}

static void seed_free_scratch(void *memory)
{
    struct seed_scratch *scratch = memory;
    buffer_free(&scratch->packed);
    free(scratch);
}

static void seed_describe(const void *memory, struct buffer *text)
{
    const struct seed_table *table = &((const struct seed_state *)memory)->table;
    buffer_append_format(text, "seed filter (%zu keys of %u letters, radius %u, stride %u)",
                         table->entry_count - 1, table->shape.letters, table->shape.radius,
                         table->shape.stride);
}

static const struct filter seed_filter = {seed_free_state, seed_create_scratch, seed_free_scratch,
                                          seed_apply, seed_describe};

struct compiled_filter seed_filter_compile(const struct query *query,
                                           const struct simd_kernels *kernels,
                                           struct seed_shape shape)
{
    struct seed_state *state = memory_zeroed(1, sizeof *state);
    state->query = query;
    state->kernels = kernels;
    seed_table_build(&state->table, query, shape);
    if (state->table.codes.bits == 2 && !query->options.gaps)
        state->heads = memory_table(query->needle_count, sizeof *state->heads);
    size_t most_gaps = 0;
    for (size_t index = 0; index < query->needle_count; index++) {
        most_gaps = size_max(most_gaps, query_most_gaps(query, &query->needles[index]));
        if (state->heads != NULL)
            state->heads[index] = pack_head(state, &query->needles[index]);
    }
    state->reach = state->table.largest_offset + most_gaps;
    return (struct compiled_filter){&seed_filter, state, 0};
}
