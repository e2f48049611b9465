#include "pattern_file/table/glance.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/byte_block.h"

/* Whether the byte is A, C, G, T, U or N, in either case. It takes no branch, which random bases
 * would defeat. */
static bool is_base(uint8_t byte)
{
    const unsigned sets =
        1U << BASE_A | 1U << BASE_C | 1U << BASE_G | 1U << BASE_T | 1U << BASE_ANY;
    return sets >> alphabet_base_sets[byte] & 1;
}

static bool is_plain_bases(struct span cell)
{
    size_t at = 0;
    while (cell.length >= sizeof(byte_block) && at < cell.length) {
        const size_t from = size_min(at, cell.length - sizeof(byte_block));
        if (!block_is_acgt(block_capitals(block_load(cell.bytes + from))))
            break;
        at = from + sizeof(byte_block);
    }
    while (at < cell.length && is_base(cell.bytes[at]))
        at++;
    return at == cell.length;
}

/* Whether spaces or hyphens set off a word that may be a site between labels: FAM-RGCY-BHQ1. */
static bool has_word_of_codes(struct span cell)
{
    size_t codes = 0;
    bool valid = true;
    for (size_t at = 0; at <= cell.length; at++) {
        const uint8_t byte = at < cell.length ? cell.bytes[at] : ' ';
        const bool ends = byte == ' ' || byte == '-';
        if (ends && valid && codes >= CELL_SHORTEST_SITE)
            return true;
        valid = ends || (valid && alphabet_base_sets[byte] != 0);
        codes = ends ? 0 : codes + 1;
    }
    return false;
}

/* Whether the cell has a digit or a wrong letter, never has enough bases between two of those to be
 * a sequence with a typo, and has no sign of a modification, an end mark or a motif. */
static bool is_plain_text(struct span cell, struct cell_verdict *seen)
{
    size_t run = 0;
    size_t letters = 0;
    size_t bases = 0;
    size_t wrong = 0;
    size_t signs = 0;
    bool parted = false;
    for (size_t at = 0; at < cell.length; at++) {
        const uint8_t byte = cell.bytes[at];
        if (alphabet_base_sets[byte] != 0 || ascii_upper(byte) == 'I') {
            letters++;
            bases += is_base(byte);
            run += is_base(byte);
            if (run == CELL_SHORTEST_LIKELY)
                return false;
        } else if (ascii_is_alphanumeric(byte)) {
            wrong++;
            run = 0;
        } else if (byte == '_' || byte == '.' || byte == ',' || byte == ':' || byte == '|') {
            signs++;
        } else if (byte == ' ' || byte == '-') {
            parted = true;
        } else if (byte != '+') {
            return false;
        }
    }
    *seen = (struct cell_verdict){
        .grade = CELL_TEXT, .letters = letters, .bases = bases, .flaws = wrong + signs};
    if (parted && has_word_of_codes(cell))
        return false;
    /* With half its characters bases, the cell may be a short site with a typo: GAXTC. */
    return wrong > 0 && (bases < CELL_SHORTEST_LIKELY || bases * 2 < letters + wrong + signs);
}

/* In protein any letter is valid, so text shows by its digits. */
static bool is_numbered_word(struct span cell, struct cell_verdict *seen)
{
    size_t letters = 0;
    for (size_t at = 0; at < cell.length; at++) {
        if (!ascii_is_alphanumeric(cell.bytes[at]) && cell.bytes[at] != '_')
            return false;
        letters += ascii_is_letter(cell.bytes[at]);
    }
    *seen = (struct cell_verdict){
        .grade = CELL_TEXT, .letters = letters, .flaws = cell.length - letters};
    return seen->flaws > 1 && seen->flaws * 10 > letters;
}

bool glance_at(struct span cell, bool protein, struct cell_verdict *seen)
{
    if (protein)
        return is_numbered_word(cell, seen);
    if (!is_plain_bases(cell))
        return is_plain_text(cell, seen);
    const enum cell_grade grade = cell.length >= CELL_SHORTEST_CERTAIN  ? CELL_CERTAIN
                                  : cell.length >= CELL_SHORTEST_LIKELY ? CELL_LIKELY
                                  : cell.length > 0                     ? CELL_POSSIBLE
                                                                        : CELL_EMPTY;
    *seen = (struct cell_verdict){.grade = grade, .letters = cell.length, .bases = cell.length};
    return true;
}
