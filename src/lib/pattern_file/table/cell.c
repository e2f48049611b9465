#include "pattern_file/table/cell.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/byte_block.h"
#include "pattern_file/table/heading.h"

enum {
    SHORTEST_LIKELY_PEPTIDE = 5,
    LONGEST_WORD = 15,
    LONGEST_PLACEHOLDER = 4,
    LONGEST_TERM = 9,
    FEWEST_WORDS_OF_PROSE = 4,
    COUNT_BITS = 10,
    LONGEST_COUNTED = (1 << COUNT_BITS) - 1,
};

static bool is_capital_base(uint8_t byte)
{
    return byte == 'A' || byte == 'C' || byte == 'G' || byte == 'T' || byte == 'U';
}

/* Whether the cell starts with a capital and then a small letter, like "Target" or "BamHI". */
static bool is_capitalised(struct span cell)
{
    return ascii_is_letter(ascii_at(cell, 0)) && !ascii_is_lower(cell.bytes[0]) &&
           ascii_is_lower(ascii_at(cell, 1));
}

static enum cell_grade grade_bases(struct cell_verdict seen, struct span cell, unsigned changes)
{
    const size_t size = seen.letters + seen.flaws;
    if (size >= CELL_SHORTEST_CERTAIN && seen.bases * 5 >= size * 4)
        return CELL_CERTAIN;
    if (is_capitalised(cell) && size - seen.bases > size / 8)
        return CELL_TEXT;
    const bool few_flaws = seen.flaws <= size_max(1, size / 5);
    const bool marked = (changes & OLIGO_END_MARKS) && few_flaws;
    const size_t percent_needed = few_flaws ? 40 : size >= CELL_SHORTEST_CERTAIN ? 50 : 66;
    if (size >= CELL_SHORTEST_LIKELY && (marked || seen.bases * 100 >= size * percent_needed))
        return CELL_LIKELY;
    return seen.flaws == 0 ? CELL_POSSIBLE : CELL_TEXT;
}

/* Every word is a valid peptide, so the evidence for one is capitals and the absence of spaces. */
static enum cell_grade grade_residues(struct cell_verdict seen, struct span cell, unsigned changes)
{
    if (is_capitalised(cell) && (seen.letters <= LONGEST_WORD || (changes & OLIGO_SPACES)))
        return CELL_TEXT;
    if ((changes & OLIGO_SPACES) || seen.flaws > size_max(1, seen.letters / 10))
        return seen.flaws == 0 ? CELL_POSSIBLE : CELL_TEXT;
    if (seen.bases > LONGEST_WORD)
        return CELL_CERTAIN;
    if (seen.bases >= SHORTEST_LIKELY_PEPTIDE)
        return CELL_LIKELY;
    return seen.flaws == 0 ? CELL_POSSIBLE : CELL_TEXT;
}

/* Whether a cell that parses as a motif is likely to be meant as one. Parsing is not enough,
 * because dots also occur in abbreviations, and a small x in words. */
static bool is_plainly_motif(struct span cell, struct span spelling, bool protein)
{
    size_t dots = 0;
    size_t capitals = 0;
    size_t small = 0;
    bool signs = false;
    bool brackets = false;
    for (size_t at = 0; at < cell.length; at++) {
        dots += cell.bytes[at] == '.';
        signs |= ascii_is_among(cell.bytes[at], "[{($<>^");
        brackets |= ascii_is_among(cell.bytes[at], "[{");
        capitals += ascii_is_letter(cell.bytes[at]) && !ascii_is_lower(cell.bytes[at]);
        small += ascii_is_lower(cell.bytes[at]) && cell.bytes[at] != 'x';
    }
    if (small == 0 && capitals + brackets > 1 && (signs || cell.bytes[cell.length - 1] != '.'))
        return true;
    return !protein && spelling.length >= (signs ? 0 : dots) + CELL_SHORTEST_SITE;
}

struct cell_verdict cell_judge(struct oligo *oligo, struct span cell, struct oligo_style style)
{
    /* A strand's sign, which BED has in every row, cleans to nothing. */
    if (cell.length == 1 && !style.protein && ascii_is_among(cell.bytes[0], "+-")) {
        oligo->letters.length = oligo->flaws = 0;
        oligo->changes = cell.bytes[0] == '+' ? OLIGO_MARKS : 0;
        return (struct cell_verdict){.grade = CELL_EMPTY};
    }
    struct span rest = cell;
    if (heading_take_side(&rest) != NULL && rest.length > 0)
        cell = rest;
    oligo_clean(oligo, cell, style);
    const size_t size = oligo->letters.length;
    if ((oligo->changes & OLIGO_MOTIF) &&
        !is_plainly_motif(cell, buffer_span(&oligo->letters), style.protein)) {
        style.motifs = false;
        oligo_clean(oligo, cell, style);
    } else if (oligo->changes & OLIGO_MOTIF) {
        const bool certain = style.protein ? size > LONGEST_WORD : size >= CELL_SHORTEST_CERTAIN;
        return (struct cell_verdict){.grade = certain ? CELL_CERTAIN : CELL_LIKELY,
                                     .letters = size,
                                     .bases = size,
                                     .motif = true};
    }
    struct cell_verdict seen = {.letters = oligo->letters.length, .flaws = oligo->flaws};
    if (seen.letters + seen.flaws == 0)
        return seen;
    const struct span telling = style.protein ? cell : buffer_span(&oligo->letters);
    for (size_t at = 0; at < telling.length; at++) {
        const uint8_t byte = telling.bytes[at];
        seen.bases +=
            style.protein ? byte >= 'A' && byte <= 'Z' : is_capital_base(byte) || byte == 'N';
    }
    /* Cleaning turned each I into N, but an I is far more often a letter of a word than an inosine,
     * so it does not count as a base. */
    for (size_t at = 0; (oligo->changes & OLIGO_INOSINE) && at < cell.length; at++)
        seen.bases = size_sub_or_zero(seen.bases, ascii_upper(cell.bytes[at]) == 'I');
    seen.grade = style.protein ? grade_residues(seen, cell, oligo->changes)
                               : grade_bases(seen, cell, oligo->changes);
    return seen;
}

struct span cell_take_letters(struct span *text)
{
    size_t start = 0;
    while (start < text->length && !ascii_is_letter(text->bytes[start]))
        start++;
    size_t end = start;
    while (ascii_is_letter(ascii_at(*text, end)))
        end++;
    const struct span word = span_slice(*text, start, end);
    *text = ascii_rest(*text, end);
    return word;
}

static size_t count_plain_bases(struct span word)
{
    size_t count = 0;
    for (size_t at = 0; at < word.length; at++)
        count += is_capital_base(ascii_upper(word.bytes[at]));
    return count;
}

/* Bases may come in groups, so a run goes on until a word that is not mostly bases. */
bool cell_has_run_of_bases(struct span text)
{
    size_t run = 0;
    while (text.length > 0 && run < CELL_SHORTEST_CERTAIN) {
        const struct span word = cell_take_letters(&text);
        const size_t bases = count_plain_bases(word);
        run = bases * 3 >= word.length * 2 ? run + bases : 0;
    }
    return run >= CELL_SHORTEST_CERTAIN;
}

bool cell_hides_sequence(struct oligo *oligo, struct span text, struct oligo_style style)
{
    if (cell_judge(oligo, text, style).grade == CELL_CERTAIN ||
        (!style.protein && cell_has_run_of_bases(text)))
        return true;
    while (text.length > 0) {
        const struct span word = cell_take_letters(&text);
        if (word.length >= CELL_SHORTEST_CERTAIN &&
            cell_judge(oligo, word, style).grade == CELL_CERTAIN)
            return true;
    }
    return false;
}

bool cell_hides_site(struct oligo *oligo, struct span text, struct oligo_style style,
                     size_t shortest)
{
    while (!style.protein && text.length > 0) {
        const struct span word = cell_take_letters(&text);
        const struct cell_verdict seen = cell_judge(oligo, word, style);
        if (word.length >= shortest && seen.flaws == 0 && seen.grade >= CELL_LIKELY &&
            seen.bases * 3 >= word.length * 2 && !(oligo->changes & OLIGO_INOSINE))
            return true;
    }
    return false;
}

bool cell_is_prose(struct span cell)
{
    size_t words = 0;
    while (words < FEWEST_WORDS_OF_PROSE && ascii_take_word(&cell).length > 0)
        words++;
    return words == FEWEST_WORDS_OF_PROSE;
}

bool cell_is_placeholder(struct span cell)
{
    return cell.length <= LONGEST_PLACEHOLDER &&
           ascii_is_listed(cell, "NA N/A #N/A n.a. ND n.d. TBD TBA none NaN null ?");
}

bool cell_is_measure(struct span cell)
{
    if (ascii_is_letter(ascii_at(cell, 0)) && cell.length > LONGEST_TERM)
        return false;
    const size_t digits = ascii_skip(cell, 0, "0123456789.,+-%");
    const struct span unit = ascii_trim(ascii_rest(cell, digits));
    if (digits == 0)
        return ascii_is_listed(cell,
                               "STD HPLC PAGE IEHPLC RNASE desalt desalted standard cartridge");
    return unit.length == 0 ||
           ascii_is_listed(unit, "nm nmol nmole um umol umole \u00b5m \u00b5mol bp nt mer \u00b0C");
}

bool cell_is_wordlike(struct span letters)
{
    return letters.length < CELL_SHORTEST_SITE || (letters.length < CELL_SHORTEST_CERTAIN &&
                                                   count_plain_bases(letters) * 2 < letters.length);
}

/* A glance counts a cell's bytes by kind with one addition each: every kind has a field of
 * COUNT_BITS bits in one sum. */
#define ONE_OF(kind) (UINT64_C(1) << COUNT_BITS * (kind))
#define LETTER(capital, kind) [capital] = ONE_OF(kind), [(capital) + 'a' - 'A'] = ONE_OF(kind)
#define SIGN(byte, kind) [byte] = ONE_OF(kind)

enum byte_kind {
    BYTE_BASE,
    BYTE_CODE,  /* another ambiguity code, or inosine */
    BYTE_WRONG, /* any other letter, or a digit */
    BYTE_SIGN,  /* punctuation that names have, and oligos do not */
    BYTE_GAP,
    BYTE_PLUS,
};

/* clang-format off */
static const uint64_t byte_counts[256] = {
    LETTER('A', BYTE_BASE), LETTER('C', BYTE_BASE), LETTER('G', BYTE_BASE), LETTER('T', BYTE_BASE),
    LETTER('U', BYTE_BASE), LETTER('N', BYTE_BASE),
    LETTER('R', BYTE_CODE), LETTER('Y', BYTE_CODE), LETTER('S', BYTE_CODE), LETTER('W', BYTE_CODE),
    LETTER('K', BYTE_CODE), LETTER('M', BYTE_CODE), LETTER('B', BYTE_CODE), LETTER('D', BYTE_CODE),
    LETTER('H', BYTE_CODE), LETTER('V', BYTE_CODE), LETTER('I', BYTE_CODE),
    LETTER('E', BYTE_WRONG), LETTER('F', BYTE_WRONG), LETTER('J', BYTE_WRONG),
    LETTER('L', BYTE_WRONG), LETTER('O', BYTE_WRONG), LETTER('P', BYTE_WRONG),
    LETTER('Q', BYTE_WRONG), LETTER('X', BYTE_WRONG), LETTER('Z', BYTE_WRONG),
    SIGN('0', BYTE_WRONG), SIGN('1', BYTE_WRONG), SIGN('2', BYTE_WRONG), SIGN('3', BYTE_WRONG),
    SIGN('4', BYTE_WRONG), SIGN('5', BYTE_WRONG), SIGN('6', BYTE_WRONG), SIGN('7', BYTE_WRONG),
    SIGN('8', BYTE_WRONG), SIGN('9', BYTE_WRONG),
    SIGN('_', BYTE_SIGN), SIGN('.', BYTE_SIGN), SIGN(',', BYTE_SIGN), SIGN(':', BYTE_SIGN),
    SIGN('|', BYTE_SIGN), SIGN(' ', BYTE_GAP), SIGN('-', BYTE_GAP), SIGN('+', BYTE_PLUS),
};
/* clang-format on */

static size_t count_of(uint64_t sum, enum byte_kind kind)
{
    return sum >> COUNT_BITS * kind & LONGEST_COUNTED;
}

/* Whether enough bases stand between two digits or wrong letters to be a sequence with a typo. */
static bool has_bases_between_flaws(struct span cell)
{
    uint64_t run = 0;
    for (size_t at = 0; at < cell.length && count_of(run, BYTE_BASE) < CELL_SHORTEST_LIKELY; at++)
        run = byte_counts[cell.bytes[at]] == ONE_OF(BYTE_WRONG) ? 0
                                                                : run + byte_counts[cell.bytes[at]];
    return count_of(run, BYTE_BASE) == CELL_SHORTEST_LIKELY;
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

/* Whether the cell has a digit or a wrong letter, is no sequence with a typo, and has no sign of a
 * modification, an end mark or a motif. `sum` counts its bytes. */
static bool is_plain_text(struct span cell, uint64_t sum, struct cell_verdict *seen)
{
    const size_t bases = count_of(sum, BYTE_BASE);
    const size_t letters = bases + count_of(sum, BYTE_CODE);
    const size_t flaws = count_of(sum, BYTE_WRONG) + count_of(sum, BYTE_SIGN);
    const size_t gaps = count_of(sum, BYTE_GAP);
    *seen = (struct cell_verdict){
        .grade = CELL_TEXT, .letters = letters, .bases = bases, .flaws = flaws};
    if (count_of(sum, BYTE_WRONG) == 0 ||
        letters + flaws + gaps + count_of(sum, BYTE_PLUS) < cell.length ||
        (gaps > 0 && has_word_of_codes(cell)))
        return false;
    /* With half its characters bases, the cell may be a short site with a typo: GAXTC. */
    return bases < CELL_SHORTEST_LIKELY ||
           (bases * 2 < letters + flaws && !has_bases_between_flaws(cell));
}

/* Whether the cell is capitals, digits and underscores, and ends in a digit, as GATA3_1 does.
 * Cleaning would drop nothing from it, since the marks that need no sign are in small letters or
 * end the oligo. So the counts in `seen` hold, and this adds the grade. */
static bool grade_gene_symbol(struct span cell, struct cell_verdict *seen)
{
    for (size_t at = 0; at < cell.length; at++) {
        const uint8_t byte = cell.bytes[at];
        if (ascii_is_lower(byte) || (!ascii_is_alphanumeric(byte) && byte != '_'))
            return false;
    }
    seen->grade = grade_bases(*seen, cell, 0);
    return ascii_is_digit(cell.bytes[cell.length - 1]);
}

static bool is_plain_peptide(struct span cell, struct cell_verdict *seen)
{
    for (size_t at = 0; at < cell.length; at++) {
        if (cell.bytes[at] < 'A' || cell.bytes[at] > 'Z')
            return false;
    }
    *seen = (struct cell_verdict){.letters = cell.length, .bases = cell.length};
    seen->grade = grade_residues(*seen, cell, 0);
    return cell.length > 0;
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

bool cell_glance(struct span cell, struct oligo_style style, struct cell_verdict *seen)
{
    if (style.protein)
        return is_plain_peptide(cell, seen) || is_numbered_word(cell, seen);
    if (!block_is_all_acgt(cell)) {
        uint64_t sum = 0;
        if (cell.length > LONGEST_COUNTED)
            return false;
        for (size_t at = 0; at < cell.length; at++)
            sum += byte_counts[cell.bytes[at]];
        if (count_of(sum, BYTE_BASE) < cell.length)
            return is_plain_text(cell, sum, seen) ||
                   (!style.no_iupac && grade_gene_symbol(cell, seen));
    }
    const enum cell_grade grade = cell.length >= CELL_SHORTEST_CERTAIN  ? CELL_CERTAIN
                                  : cell.length >= CELL_SHORTEST_LIKELY ? CELL_LIKELY
                                  : cell.length > 0                     ? CELL_POSSIBLE
                                                                        : CELL_EMPTY;
    *seen = (struct cell_verdict){.grade = grade, .letters = cell.length, .bases = cell.length};
    return true;
}
