#include "pattern_file/table/cell.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"

enum {
    SHORTEST_LIKELY = 3,
    SHORTEST_LIKELY_PEPTIDE = 5,
    LONGEST_INITIALS = 2,
    LONGEST_WORD = 15,
    FEWEST_WORDS_OF_PROSE = 4,
    LONGEST_SIDE_LABEL = 18, /* "Antisense primer:" */
};

/* As in "Target", "Human DNA" and "BamHI", a capital and then small letters. */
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
    if (size >= SHORTEST_LIKELY && (marked || seen.bases * 100 >= size * percent_needed))
        return CELL_LIKELY;
    return seen.flaws == 0 ? CELL_POSSIBLE : CELL_TEXT;
}

/* Every word is a valid peptide, so capitals and the absence of spaces have to tell. */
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

struct cell_verdict cell_judge(struct oligo *oligo, struct span cell, struct oligo_style style)
{
    struct span rest = cell;
    if (cell_take_side(&rest) != NULL && rest.length > 0)
        cell = rest;
    oligo_clean(oligo, cell, style);
    struct cell_verdict seen = {.letters = oligo->letters.length, .flaws = oligo->flaws};
    if (seen.letters + seen.flaws == 0)
        return seen;
    const struct span telling = style.protein ? cell : buffer_span(&oligo->letters);
    for (size_t at = 0; at < telling.length; at++) {
        const uint8_t byte = telling.bytes[at];
        seen.bases += style.protein ? byte >= 'A' && byte <= 'Z' : ascii_is_among(byte, "ACGTUN");
    }
    /* An I is far more often a word's letter than an inosine. */
    for (size_t at = 0; (oligo->changes & OLIGO_INOSINE) && at < cell.length; at++)
        seen.bases = size_less(seen.bases, ascii_upper(cell.bytes[at]) == 'I');
    seen.grade = style.protein ? grade_residues(seen, cell, oligo->changes)
                               : grade_bases(seen, cell, oligo->changes);
    return seen;
}

/* Takes the first run of letters off the text, and what comes before it. */
static struct span take_letters(struct span *text)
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
        count += ascii_is_among(ascii_upper(word.bytes[at]), "ACGTU");
    return count;
}

/* Bases may come in groups, so a run goes on until a word that is not mostly bases. */
static bool has_run_of_bases(struct span text)
{
    size_t run = 0;
    while (text.length > 0 && run < CELL_SHORTEST_CERTAIN) {
        const struct span word = take_letters(&text);
        const size_t bases = count_plain_bases(word);
        run = bases * 3 >= word.length * 2 ? run + bases : 0;
    }
    return run >= CELL_SHORTEST_CERTAIN;
}

bool cell_hides_sequence(struct oligo *oligo, struct span text, struct oligo_style style)
{
    if (cell_judge(oligo, text, style).grade == CELL_CERTAIN ||
        (!style.protein && has_run_of_bases(text)))
        return true;
    while (text.length > 0) {
        const struct span word = take_letters(&text);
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
        const struct span word = take_letters(&text);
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
    return ascii_is_listed(cell, "NA N/A #N/A n.a. ND n.d. TBD TBA none NaN null ?");
}

bool cell_is_wordlike(struct span letters)
{
    return letters.length < CELL_SHORTEST_SITE || (letters.length < CELL_SHORTEST_CERTAIN &&
                                                   count_plain_bases(letters) * 2 < letters.length);
}

static enum column_role word_role(struct span word)
{
    static const char *const vocabulary[] = {
        [ROLE_OTHER] = "length len size tm gc scale purification pool well plate position start "
                       "end strand direction orientation note notes comment comments remarks "
                       "description reference status concentration amplicon product complement "
                       "nt bp sep",
        [ROLE_FORWARD] = "forward fwd fw left sense f",
        [ROLE_REVERSE] = "reverse rev rv right antisense r",
        [ROLE_SEQUENCE] = "sequence sequences seq seqs bases sequenz secuencia sequenza quence",
        [ROLE_LABEL] = "gene genes target targets label enzyme assay sample locus marker",
        [ROLE_SUBJECT] =
            "primer primers oligo oligos oligonucleotide oligonucleotides probe probes "
            "barcode barcodes index guide guides spacer sgrna grna pattern patterns "
            "motif motifs peptide peptides site adapter adapters kmer dna rna",
        [ROLE_ID] = "id identifier",
        [ROLE_NAME] = "name names nom nombre nome oligoname primername sequencename",
    };
    for (size_t role = ROLE_OTHER; role < COUNT_OF(vocabulary); role++) {
        if (ascii_is_listed(word, vocabulary[role]))
            return (enum column_role)role;
    }
    return ROLE_NONE;
}

static const char *side_suffix(enum column_role role)
{
    if (role == ROLE_FORWARD)
        return "_F";
    return role == ROLE_REVERSE ? "_R" : NULL;
}

struct span cell_without_colon(struct span cell)
{
    if (cell.length > 0 && cell.bytes[cell.length - 1] == ':')
        cell.length--;
    return cell;
}

const char *cell_side(struct span cell)
{
    if (cell.length == 0 || cell.length > LONGEST_SIDE_LABEL)
        return NULL;
    return side_suffix(word_role(cell_without_colon(cell)));
}

const char *cell_take_side(struct span *cell)
{
    const uint8_t *const colon =
        memchr(cell->bytes, ':', size_min(cell->length, LONGEST_SIDE_LABEL));
    if (colon == NULL)
        return NULL;
    const size_t length = (size_t)(colon - cell->bytes);
    const struct span label = span_slice(*cell, 0, length);
    const char *const suffix = has_run_of_bases(label) ? NULL : side_suffix(cell_role(label));
    if (suffix != NULL)
        *cell = ascii_rest(*cell, length + 1);
    return suffix;
}

bool cell_announces_reversal(struct span heading)
{
    const uint8_t *const three = memchr(heading.bytes, '3', heading.length);
    const uint8_t *const five = memchr(heading.bytes, '5', heading.length);
    return three != NULL && five != NULL && three < five && !ascii_is_alphanumeric(three[1]);
}

/* As in GC^GGCCGC and R GATCY, where GC and R are bases and not the words of a heading. */
static bool is_grouped_site(struct span cell)
{
    size_t letters = 0;
    bool unknown_word = false;
    for (struct span word = take_letters(&cell); word.length > 0; word = take_letters(&cell)) {
        const bool known = word_role(word) != ROLE_NONE;
        if ((known && word.length > LONGEST_INITIALS) ||
            ascii_skip(word, 0, "ACGTURYSWKMBDHVNacgturyswkmbdhvn") < word.length)
            return false;
        unknown_word |= !known;
        letters += word.length;
    }
    return unknown_word && letters >= CELL_SHORTEST_SITE;
}

enum column_role cell_role(struct span heading)
{
    bool has[ROLE_NAME + 1] = {false};
    if (is_grouped_site(heading))
        return ROLE_NONE;
    for (struct span word = take_letters(&heading); word.length > 0; word = take_letters(&heading))
        has[word_role(word)] = true;
    if (has[ROLE_NAME] || has[ROLE_ID]) {
        if (has[ROLE_NONE] || has[ROLE_OTHER] || has[ROLE_LABEL] || has[ROLE_REVERSE])
            return ROLE_LABEL;
        return has[ROLE_NAME] ? ROLE_NAME : ROLE_ID;
    }
    for (enum column_role role = ROLE_OTHER; role <= ROLE_SUBJECT; role++) {
        if (has[role])
            return role;
    }
    return ROLE_NONE;
}
