/* Kernels for regexes: running operations on bit planes, which motifs use too; testing letters
 * where a plane has bits; and preparing PCRE2's subject in capitals for either strand of dna. */
#include "base/word.h"
#include "simd/vec.h"

VEC_INLINE vec_bits derive(const struct plane_operation *operation, uint64_t *const *planes,
                           size_t words)
{
    const uint64_t *const high = planes[operation->source];
    const uint64_t *const low = planes[operation->mask];
    uint64_t *const target = planes[operation->target];
    const unsigned codes = operation->codes;
    vec_bits any = {0};
    for (size_t word = 0; word < words; word += VEC_WORDS) {
        const vec_bits bits =
            bits_in_code_set(bits_load(high + word), bits_load(low + word), codes);
        bits_store(target + word, bits);
        any |= bits;
    }
    return any;
}

VEC_INLINE vec_bits combine(const struct plane_operation *operation, uint64_t *const *planes,
                            size_t words, bool has_either)
{
    const uint64_t shift = (uint64_t)operation->shift % 64;
    const uint64_t *const source = planes[operation->source] + (operation->shift - (int)shift) / 64;
    const uint64_t *const either = planes[operation->either];
    const uint64_t *const mask = planes[operation->mask];
    uint64_t *const target = planes[operation->target];
    vec_bits any = {0};
#pragma GCC unroll 2
    for (size_t word = 0; word < words; word += VEC_WORDS) {
        vec_bits bits = bits_load(mask + word) &
                        bits_funnel(bits_load(source + word), bits_load(source + word + 1), shift);
        if (has_either)
            bits |= bits_load(either + word);
        bits_store(target + word, bits);
        any |= bits;
    }
    return any;
}

bool KERNEL(run_operations)(const struct plane_operation *operations, size_t count,
                            uint64_t *const *planes, size_t words)
{
    vec_bits any = {0};
    for (const struct plane_operation *operation = operations; operation < operations + count;
         operation++) {
        if (operation->derives)
            any = derive(operation, planes, words);
        else if (operation->either == 0)
            any = combine(operation, planes, words, false);
        else
            any = combine(operation, planes, words, true);
    }
    return bits_any(any);
}

/* A block as words, for the operations that treat every byte alike. */
union block_words {
    vec_block block;
    vec_bits parts[SIMD_BLOCK / sizeof(vec_bits)];
};

VEC_INLINE uint64_t block_outside_table(vec_block block, const uint8_t nibbles[16])
{
    static const uint8_t bit_of_nibble[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    union block_words allowed = {block_look_up(block, table_load(nibbles))};
    union block_words high = {block};
#pragma GCC unroll 8
    for (size_t part = 0; part < SIMD_BLOCK / sizeof(vec_bits); part++)
        high.parts[part] = high.parts[part] >> 4 & bits_repeat(WORD_OF(15));
    high.block = block_look_up(high.block, table_load(bit_of_nibble));
#pragma GCC unroll 8
    for (size_t part = 0; part < SIMD_BLOCK / sizeof(vec_bits); part++)
        allowed.parts[part] &= high.parts[part];
    return block_equal(allowed.block, 0);
}

VEC_INLINE uint64_t bytes_passing(const uint8_t *text, const struct letter_test *letter,
                                  bool by_table)
{
    const struct byte_test *const test = &letter->bytes;
    const vec_block block = block_load(text + letter->offset);
    const uint64_t flip = test->inverted != by_table ? UINT64_MAX : 0;
    return flip ^ (by_table ? block_outside_table(block, test->nibbles)
                            : block_equal(block_or(block, test->ignored_bits), test->byte));
}

/* Both tests share one comparison: a byte of `differing` is zero only where both pass. */
VEC_INLINE uint64_t pair_passing(const uint8_t *text, const struct letter_test tests[2],
                                 bool ignores_bits)
{
    union block_words differing = {0};
#pragma GCC unroll 2
    for (size_t index = 0; index < 2; index++) {
        const struct byte_test *const test = &tests[index].bytes;
        const union block_words letters = {block_load(text + tests[index].offset)};
        const vec_bits ignored = bits_repeat(ignores_bits ? WORD_OF(test->ignored_bits) : 0);
#pragma GCC unroll 8
        for (size_t part = 0; part < SIMD_BLOCK / sizeof(vec_bits); part++)
            differing.parts[part] |=
                (letters.parts[part] | ignored) ^ bits_repeat(WORD_OF(test->byte));
    }
    return block_equal(differing.block, 0);
}

VEC_INLINE vec_bits shifted_source(const struct letter_call *call, ptrdiff_t word)
{
    const uint64_t shift = (uint64_t)call->shift % 64;
    const uint64_t *const source = call->source + word + (call->shift - (int)shift) / 64;
    return bits_funnel(bits_load(source), bits_load(source + 1), shift);
}

/* The loop over the words is compiled once for each of these. */
enum testing {
    ONE_BYTE,
    ONE_TABLE,
    PAIR_OF_BYTES,
    PAIR_IGNORING_BITS,
};

/* The call and the tests are copies, so that no store to the target can seem to change them. */
VEC_INLINE bool keep_passing(struct letter_call call, enum testing testing)
{
    const bool paired = testing >= PAIR_OF_BYTES;
    const struct letter_test tests[2] = {call.tests[0], call.tests[paired]};
    uint64_t any = 0;
    for (size_t first = 0; first < call.words; first += VEC_WORDS) {
        const vec_bits bits = shifted_source(&call, (ptrdiff_t)first);
        bits_store(call.target + first, bits);
        if (!bits_any(bits))
            continue;
#pragma GCC unroll 8
        for (size_t word = 0; word < VEC_WORDS; word++) {
            const uint8_t *const text = call.text + (first + word) * SIMD_BLOCK;
            call.target[first + word] &=
                paired ? pair_passing(text, tests, testing == PAIR_IGNORING_BITS)
                       : bytes_passing(text, tests, testing == ONE_TABLE);
            any |= call.target[first + word];
        }
    }
    return any != 0;
}

bool KERNEL(test_letters)(const struct letter_call *call)
{
    const struct letter_test *const tests = call->tests;
    if (!call->paired)
        return tests->bytes.by_table ? keep_passing(*call, ONE_TABLE)
                                     : keep_passing(*call, ONE_BYTE);
    return (tests[0].bytes.ignored_bits | tests[1].bytes.ignored_bits) != 0
               ? keep_passing(*call, PAIR_IGNORING_BITS)
               : keep_passing(*call, PAIR_OF_BYTES);
}

/* Spreads bits within each word, by doubling. `runs` comes in as the bytes that pass, and goes out
 * as the run at each word's edge, which is what a carry into that word would fill. */
VEC_INLINE vec_bits spread_within_words(vec_bits bits, vec_bits *runs, bool down)
{
    vec_bits stops = ~*runs;
#pragma GCC unroll 6
    for (unsigned step = 1; step < 64; step *= 2) {
        bits |= (down ? bits >> step : bits << step) & ~stops;
        stops |= down ? stops >> step : stops << step;
    }
    *runs = ~stops;
    return bits;
}

/* Spreads over one vector, whose first word is `first`, and returns the carry out of it. */
VEC_INLINE bool spread_vector(const struct letter_call *call, ptrdiff_t first, bool carry,
                              bool down)
{
    uint64_t edges[VEC_WORDS];
    uint64_t *const target = call->target + first;
#pragma GCC unroll 8
    for (ptrdiff_t word = 0; word < VEC_WORDS; word++)
        edges[word] = bytes_passing(call->text + (first + word) * SIMD_BLOCK, call->tests,
                                    call->tests->bytes.by_table);
    vec_bits runs = bits_load(edges);
    bits_store(target, spread_within_words(bits_load(call->source + first), &runs, down));
    bits_store(edges, runs);
#pragma GCC unroll 8
    for (size_t step = 0; step < VEC_WORDS; step++) {
        const size_t word = down ? VEC_WORDS - 1 - step : step;
        target[word] |= edges[word] & (0 - (uint64_t)carry);
        carry = (down ? target[word] & 1 : target[word] >> 63) != 0;
    }
    return carry;
}

VEC_INLINE bool spread(struct letter_call call, struct letter_test test, bool carry, bool down)
{
    bool any = false;
    call.tests = &test;
    for (size_t done = 0; done < call.words; done += VEC_WORDS) {
        const ptrdiff_t first = down ? (ptrdiff_t)(call.words - done) - VEC_WORDS : (ptrdiff_t)done;
        const vec_bits bits = bits_load(call.source + first);
        if (carry || bits_any(bits)) {
            carry = spread_vector(&call, first, carry, down);
            any = true;
        } else {
            bits_store(call.target + first, bits);
        }
    }
    return any;
}

bool KERNEL(spread_over_runs)(const struct letter_call *call, bool carry)
{
    return call->shift > 0 ? spread(*call, *call->tests, carry, true)
                           : spread(*call, *call->tests, carry, false);
}

enum {
    CASE_BIT = 0x20,
    UNIT = VEC_WORDS < 2 ? 16 : 8 * VEC_WORDS,
};

typedef uint8_t byte_unit __attribute__((vector_size(UNIT)));

void KERNEL(fold_bases)(const uint8_t *letters, size_t length, uint8_t *target)
{
    for (size_t at = 0; at < length; at += UNIT) {
        byte_unit bytes;
        memcpy(&bytes, letters + at, UNIT);
        bytes -= (byte_unit)(bytes - 'a' <= 'z' - 'a') & CASE_BIT;
        bytes -= (byte_unit)(bytes == 'U') & ('U' - 'T');
        memcpy(target + at, &bytes, UNIT);
    }
}

size_t KERNEL(reverse_bases)(const uint8_t *letters, size_t length, uint8_t *target)
{
    size_t done = 0;
    for (; done + UNIT <= length; done += UNIT) {
        byte_unit bytes;
        bytes_reverse(letters + length - done - UNIT, (uint8_t *)&bytes);
        const byte_unit newline = (byte_unit)(bytes == '\n');
        bytes &= (uint8_t)~CASE_BIT;
        const byte_unit weak = (byte_unit)((bytes == 'A') | (bytes == 'T'));
        const byte_unit strong = (byte_unit)((bytes == 'C') | (bytes == 'G'));
        const byte_unit other = ~(weak | strong | newline | (byte_unit)(bytes == 'N'));
        vec_bits halves[UNIT / sizeof(vec_bits)];
        memcpy(halves, &other, UNIT);
        if (bits_any(halves[0] | halves[UNIT / sizeof(vec_bits) - 1]))
            break;
        bytes ^= (weak & ('A' ^ 'T')) | (strong & ('C' ^ 'G'));
        memcpy(target + done, &bytes, UNIT);
    }
    return done;
}
