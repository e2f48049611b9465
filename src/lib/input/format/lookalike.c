#include "input/format/lookalike.h"

#include "base/ascii.h"
#include "base/sizes.h"

#define DIGITS "0123456789"

enum {
    LONGEST_HEAD = 16384,
    MOST_LINES = 100,
    SAM_FIELDS = 11,
    GFF_FIELDS = 9,
};

static bool is_number(struct span word)
{
    return word.length > 0 && ascii_skip(word, 0, DIGITS) == word.length;
}

/* Recognises a file that has no header lines by its tab-separated columns. */
static enum lookalike detect_by_fields(struct span line)
{
    struct span fields[SAM_FIELDS];
    for (size_t index = 0; index < COUNT_OF(fields); index++)
        fields[index] = span_take_field(&line, '\t');
    if (is_number(fields[1]) && is_number(fields[3]) && is_number(fields[4]) &&
        fields[9].length > 0 && ascii_skip(fields[5], 0, DIGITS "MIDNSHP=X*") == fields[5].length &&
        !is_number(fields[5]))
        return LOOKALIKE_SAM;
    if (is_number(fields[3]) && is_number(fields[4]) && fields[6].length == 1 &&
        fields[GFF_FIELDS - 1].length > 0 && fields[GFF_FIELDS].length == 0)
        return LOOKALIKE_GFF;
    if (span_equals(fields[0], span_of_string("S")) && fields[2].length > 0 &&
        ascii_skip(fields[2], 0, "ACGTNacgtn") == fields[2].length)
        return LOOKALIKE_GFA;
    return LOOKALIKE_NONE;
}

static enum lookalike detect_by_opening(struct span line)
{
    static const struct {
        const char *opening;
        enum lookalike format;
    } openings[] = {
        {"@HD\t", LOOKALIKE_SAM},
        {"@SQ\t", LOOKALIKE_SAM},
        {"@RG\t", LOOKALIKE_SAM},
        {"@PG\t", LOOKALIKE_SAM},
        {"@CO\t", LOOKALIKE_SAM},
        {"##gff-version", LOOKALIKE_GFF},
        {"H\tVN:Z:", LOOKALIKE_GFA},
        {"CLUSTAL", LOOKALIKE_CLUSTAL},
        {"MUSCLE (", LOOKALIKE_CLUSTAL},
        {"PROBCONS", LOOKALIKE_CLUSTAL},
        {"# STOCKHOLM", LOOKALIKE_STOCKHOLM},
        {"#NEXUS", LOOKALIKE_NEXUS},
        {"!!NA_MULTIPLE", LOOKALIKE_MSF},
        {"PileUp", LOOKALIKE_MSF},
        {"##maf", LOOKALIKE_MAF},
        {"#mega", LOOKALIKE_MEGA},
    };
    for (size_t index = 0; index < COUNT_OF(openings); index++) {
        const struct span opening = span_of_string(openings[index].opening);
        if (ascii_same_word(span_slice(line, 0, size_min(line.length, opening.length)), opening))
            return openings[index].format;
    }
    return LOOKALIKE_NONE;
}

/* PHYLIP opens with the number of sequences, the number of columns and perhaps an option's letter.
 * The next line must hold more than numbers, or any numeric table would pass. */
static bool opens_phylip(struct span line, struct span rest)
{
    const struct span sequences = ascii_take_word(&line);
    const struct span columns = ascii_take_word(&line);
    if (!is_number(sequences) || !is_number(columns) || ascii_trim(line).length > 1)
        return false;
    rest = ascii_trim(rest);
    const struct span next = span_take_field(&rest, '\n');
    return ascii_skip(next, 0, DIGITS " \t\r.,-") < next.length;
}

enum lookalike lookalike_detect(struct span head)
{
    head.length = size_min(head.length, LONGEST_HEAD);
    for (size_t count = 0; count < MOST_LINES && head.length > 0; count++) {
        const struct span line = ascii_trim(span_take_field(&head, '\n'));
        const enum lookalike opened = detect_by_opening(line);
        if (opened != LOOKALIKE_NONE)
            return opened;
        if (line.length > 0 && line.bytes[0] != '#' && !span_starts_with(line, "H\t"))
            return opens_phylip(line, head) ? LOOKALIKE_PHYLIP : detect_by_fields(line);
    }
    return LOOKALIKE_NONE;
}

const char *lookalike_name(enum lookalike format)
{
    static const char *const names[] = {"text",   "SAM",   "GFF3", "GFA", "Clustal", "Stockholm",
                                        "PHYLIP", "NEXUS", "MSF",  "MAF", "MEGA"};
    return names[format];
}
