/* Myers' bit-parallel edit distance, with Ukkonen's cut-off.
 *
 * The matrix has a row per needle letter and a column per text letter. Its top row is all zeros, so
 * a match may start anywhere, and its bottom row gives the fewest edits of a match that ends at
 * each column. For the needle ACG:
 *
 *            T A C T G
 *          0 0 0 0 0 0
 *     A    1 1 0 1 1 1
 *     C    2 2 1 0 1 2
 *     G    3 3 2 1 1 1      within 1 edit, a match ends after the C, the second T and the G
 *
 * Neighbouring cells differ by at most 1, so a column is stored as two bit vectors: the rows where
 * it `rises` from the row above, and those where it `falls`. The column under C is 0 1 0 1, which
 * rises in rows A and G and falls in row C. A few word operations give the next column.
 *
 * A longer needle is cut into *blocks* of 64 rows, each of which keeps the score of its last row.
 * Only the first `active` blocks are computed, and every cell below them is over the allowance. A
 * cell within the allowance is always exact; others may be too high, which does no harm. */
#include "engine/approximate/myers.h"

#include "base/memory.h"
#include "base/sizes.h"

enum {
    WORD_BITS = 64,
};

void myers_classes_init(struct myers_classes *classes, const struct letter_rule *rule)
{
    classes->by_sets = rule->options.alphabet == ALPHABET_DNA;
    classes->count = classes->by_sets ? BASE_ANY + 1 : 256;
    for (unsigned byte = 0; byte < 256; byte++) {
        classes->of_byte[byte] = classes->by_sets ? alphabet_base_sets[byte] : rule->fold[byte];
        classes->of_letter[byte] = 0;
        for (unsigned set = 1; set <= BASE_ANY && alphabet_base_sets[byte] != 0; set++)
            classes->of_letter[byte] |= (uint16_t)(rule->matches[byte][alphabet_codes[set]] << set);
    }
}

static void build_masks(struct myers *myers)
{
    const struct myers_classes *classes = myers->classes;
    const size_t words = myers->words;
    myers->masks = memory_grow(myers->masks, &myers->mask_capacity, classes->count * words,
                               sizeof *myers->masks);
    myers->blocks =
        memory_grow(myers->blocks, &myers->block_capacity, words, sizeof *myers->blocks);
    memset(myers->masks, 0, classes->count * words * sizeof *myers->masks);
    for (size_t at = 0, length = myers->needle->length; at < length; at++) {
        const uint8_t letter = myers->needle->letters[at];
        uint64_t *const column = myers->masks + at / WORD_BITS;
        const uint64_t bit = (uint64_t)1 << at % WORD_BITS;
        if (!classes->by_sets)
            column[letter * words] |= bit;
        for (unsigned sets = classes->by_sets ? classes->of_letter[letter] : 0; sets != 0;
             sets &= sets - 1)
            column[(size_t)__builtin_ctz(sets) * words] |= bit;
    }
}

static size_t rows_in(const struct myers *myers, size_t block)
{
    return size_min(WORD_BITS, myers->needle->length - block * WORD_BITS);
}

/* Opens the next block as if each of its rows cost one more than the row above. */
static void open_block(struct myers *myers, size_t score_above)
{
    const size_t block = myers->active++;
    myers->blocks[block] =
        (struct myers_block){.rises = UINT64_MAX, .score = score_above + rows_in(myers, block)};
}

void myers_begin(struct myers *myers, const struct myers_classes *classes,
                 const struct needle *needle, size_t most_edits, size_t latest_diagonal)
{
    if (myers->needle != needle) {
        myers->classes = classes;
        myers->needle = needle;
        myers->words = size_divide_up(needle->length, WORD_BITS);
        build_masks(myers);
    }
    myers->most = most_edits;
    myers->latest_diagonal = latest_diagonal;
    myers->active = 0;
    while (myers->active < myers->words && myers->active * WORD_BITS <= most_edits)
        open_block(myers, myers->active * WORD_BITS);
}

/* How the score changed from the previous column, in the last row of the block above. Each field is
 * 0 or 1. */
struct carry {
    uint64_t rise;
    uint64_t fall;
};

/* Moves a block on by one column, and replaces `carry` with the one for the block below. `level`
 * has the rows whose new cell equals its upper-left neighbour (D0 in the literature). */
static inline void advance_block(struct myers_block *block, uint64_t matches, size_t last_row,
                                 struct carry *carry)
{
    const uint64_t seeds = matches | carry->fall;
    const uint64_t level =
        (((seeds & block->rises) + block->rises) ^ block->rises) | seeds | block->falls;
    const uint64_t rises = block->falls | ~(level | block->rises);
    const uint64_t falls = block->rises & level;
    const uint64_t rises_above = rises << 1 | carry->rise;
    block->rises = (falls << 1 | carry->fall) | ~(level | rises_above);
    block->falls = rises_above & level;
    *carry = (struct carry){rises >> last_row & 1, falls >> last_row & 1};
    block->score += carry->rise - carry->fall;
}

static bool next_end_in_one_word(struct myers *myers, const uint8_t *text, size_t *at, size_t limit)
{
    const size_t last_row = myers->needle->length - 1;
    struct myers_block block = myers->blocks[0];
    bool found = false;
    size_t next = *at;
    while (!found && next < limit) {
        struct carry carry = {0, 0};
        advance_block(&block, myers->masks[myers->classes->of_byte[text[next++]]], last_row,
                      &carry);
        found = block.score <= myers->most;
    }
    myers->blocks[0] = block;
    *at = next;
    return found;
}

static void advance_column(struct myers *myers, const uint64_t *masks)
{
    /* The last row within the allowance moves down by at most one per column. */
    const size_t lowest_score = myers->blocks[myers->active - 1].score;
    if (myers->active < myers->words && lowest_score <= myers->most)
        open_block(myers, lowest_score);
    struct carry carry = {0, 0};
    const size_t last = myers->active - 1;
    for (size_t block = 0; block < last; block++)
        advance_block(&myers->blocks[block], masks[block], WORD_BITS - 1, &carry);
    advance_block(&myers->blocks[last], masks[last], rows_in(myers, last) - 1, &carry);
    while (myers->active > 1 && myers->blocks[myers->active - 1].score >= myers->most + WORD_BITS)
        myers->active--;
}

bool myers_next_end(struct myers *myers, const uint8_t *text, size_t *at, size_t limit)
{
    if (myers->words == 1)
        return next_end_in_one_word(myers, text, at, limit);
    /* Stop once the latest diagonal of interest has passed below the active blocks, since no
     * alignment that is still within the allowance can then be wanted. */
    while (*at < limit && *at <= myers->latest_diagonal + myers->active * WORD_BITS) {
        advance_column(myers, myers->masks + myers->classes->of_byte[text[(*at)++]] * myers->words);
        if (myers->active == myers->words && myers->blocks[myers->words - 1].score <= myers->most)
            return true;
    }
    return false;
}

void myers_free(struct myers *myers)
{
    memory_free(myers->masks);
    memory_free(myers->blocks);
}
