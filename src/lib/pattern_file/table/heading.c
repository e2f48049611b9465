#include "pattern_file/table/heading.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/vocabulary.h"
#include "pattern_file/table/cell.h"

enum {
    LONGEST_INITIALS = 2,
    LONGEST_SIDE_LABEL = 18, /* "Antisense primer:" */
};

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
        "barcode barcodes index tag tags guide guides spacer sgrna grna pattern patterns "
        "motif motifs peptide peptides site adapter adapters kmer dna rna",
    [ROLE_ID] = "id identifier",
    [ROLE_NAME] = "name names nom nombre nome oligoname primername sequencename",
};

static enum column_role word_role(struct span word)
{
    for (size_t role = ROLE_OTHER; role < COUNT_OF(vocabulary); role++) {
        if (vocabulary_has(vocabulary[role], word))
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

struct span heading_without_colon(struct span cell)
{
    if (cell.length > 0 && cell.bytes[cell.length - 1] == ':')
        cell.length--;
    return cell;
}

/* Every name of a long table is tested for being a side or a kind, and this rules most out. */
static bool is_one_word(struct span cell)
{
    size_t end = cell.length;
    while (end > 0 && ascii_is_letter(cell.bytes[end - 1]))
        end--;
    return end == 0 && cell.length > 0;
}

const char *heading_side(struct span cell)
{
    const struct span word = heading_without_colon(cell);
    if (!is_one_word(word))
        return NULL;
    if (vocabulary_has(vocabulary[ROLE_FORWARD], word))
        return side_suffix(ROLE_FORWARD);
    return vocabulary_has(vocabulary[ROLE_REVERSE], word) ? side_suffix(ROLE_REVERSE) : NULL;
}

const char *heading_take_side(struct span *cell)
{
    const uint8_t *const colon =
        memchr(cell->bytes, ':', size_min(cell->length, LONGEST_SIDE_LABEL));
    if (colon == NULL)
        return NULL;
    const size_t length = (size_t)(colon - cell->bytes);
    const struct span label = span_slice(*cell, 0, length);
    const char *const suffix =
        cell_has_run_of_bases(label) ? NULL : side_suffix(heading_role(label));
    if (suffix != NULL)
        *cell = ascii_rest(*cell, length + 1);
    return suffix;
}

bool heading_announces_reversal(struct span heading)
{
    const uint8_t *const three = memchr(heading.bytes, '3', heading.length);
    const uint8_t *const five = memchr(heading.bytes, '5', heading.length);
    return three != NULL && five != NULL && three < five && !ascii_is_alphanumeric(three[1]);
}

/* Whether the cell is a site written in parts, such as GC^GGCCGC or R GATCY. There GC and R are
 * bases, although they are also words of headings. */
static bool is_grouped_site(struct span cell)
{
    size_t letters = 0;
    bool unknown_word = false;
    for (struct span word = cell_take_letters(&cell); word.length > 0;
         word = cell_take_letters(&cell)) {
        const bool known = word_role(word) != ROLE_NONE;
        if ((known && word.length > LONGEST_INITIALS) ||
            ascii_skip(word, 0, "ACGTURYSWKMBDHVNacgturyswkmbdhvn") < word.length)
            return false;
        unknown_word |= !known;
        letters += word.length;
    }
    return unknown_word && letters >= CELL_SHORTEST_SITE;
}

/* The length of the first part of a word in camel case: Sample in SampleID. */
static size_t part_length(struct span word)
{
    size_t end = 1;
    while (end < word.length &&
           (ascii_is_lower(word.bytes[end]) || !ascii_is_lower(word.bytes[end - 1])))
        end++;
    return end;
}

/* Marks the role of each word of the heading. An unknown word is split into its camel-case parts.
 * Parts of one or two letters other than ID count as unknown, so that the RV of EcoRV does not mean
 * reverse. */
static void find_roles(struct span heading, bool has[ROLE_NAME + 1])
{
    for (struct span word = cell_take_letters(&heading); word.length > 0;
         word = cell_take_letters(&heading)) {
        const bool whole = word_role(word) != ROLE_NONE;
        while (word.length > 0) {
            const struct span part = whole ? word : span_slice(word, 0, part_length(word));
            const bool counts =
                whole || part.length > LONGEST_INITIALS || word_role(part) == ROLE_ID;
            has[counts ? word_role(part) : ROLE_NONE] = true;
            word = ascii_rest(word, part.length);
        }
    }
}

bool heading_names_subject(struct span heading)
{
    bool has[ROLE_NAME + 1] = {false};
    find_roles(heading, has);
    return has[ROLE_SUBJECT];
}

bool heading_is_kind(struct span cell)
{
    return is_one_word(cell) && ascii_is_listed(cell, "primer barcode linker spacer");
}

/* Whether a word of the heading, or a camel-case part of one, is in the list. */
static bool has_word(struct span heading, const char *list)
{
    for (struct span word = cell_take_letters(&heading); word.length > 0;
         word = cell_take_letters(&heading)) {
        if (vocabulary_has(list, word))
            return true;
        for (; word.length > 0; word = ascii_rest(word, part_length(word))) {
            if (vocabulary_has(list, span_slice(word, 0, part_length(word))))
                return true;
        }
    }
    return false;
}

static bool names_illumina_index(struct span heading)
{
    for (size_t at = 0; at + 1 < heading.length; at++) {
        if (ascii_is_listed(span_slice(heading, at, at + 2), "i5 i7") &&
            (at == 0 || !ascii_is_letter(heading.bytes[at - 1])) &&
            !ascii_is_digit(ascii_at(heading, at + 2)))
            return true;
    }
    return false;
}

unsigned heading_kinds(struct span heading)
{
    static const struct {
        enum oligo_kind kind;
        const char *words;
    } kinds[] = {
        {KIND_BARCODE, "barcode barcodes barcodesequence bc index indexes indices tag tags mid"},
        {KIND_PRIMER, "primer primers linker linkerprimersequence adapter adapters adaptor"},
        {KIND_PROBE, "probe probes"},
        {KIND_GUIDE, "guide guides spacer protospacer sgrna grna crrna"},
        {KIND_TARGET, "amplicon context insert template pam"},
        {KIND_LABEL, "label labels translation translated alias corrected"},
    };
    unsigned found = names_illumina_index(heading) ? KIND_BARCODE : 0;
    for (size_t index = 0; index < COUNT_OF(kinds); index++)
        found |= has_word(heading, kinds[index].words) ? (unsigned)kinds[index].kind : 0;
    return found;
}

bool heading_says_complement(struct span heading)
{
    return has_word(heading, "rc revcomp revcom revcompl comp compl complement complementary "
                             "complemented reversecomplement");
}

bool heading_may_describe_sample(struct span heading)
{
    return has_word(heading, "site dna rna");
}

bool heading_is_known(struct span cell)
{
    return heading_role(cell) != ROLE_NONE || heading_kinds(cell) != 0 ||
           heading_says_complement(cell);
}

enum column_role heading_role(struct span heading)
{
    bool has[ROLE_NAME + 1] = {false};
    if (is_grouped_site(heading))
        return ROLE_NONE;
    find_roles(heading, has);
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
