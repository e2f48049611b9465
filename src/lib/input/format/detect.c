/* Finds the first line that opens a record, and confirms the format from the lines after it. Up to
 * MOST_TITLE_LINES of other text, called titles here, may come first and are skipped. Lines that
 * look like sequence are never skipped as titles, since their hits would be lost. */
#include "input/format/detect.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "input/format/parser.h"
#include "pattern/alphabet.h"

enum {
    MOST_TITLE_LINES = 16,
    FEWEST_BASES = 12,
    FEWEST_RESIDUES = 20,
    LONGEST_WORD = 25,
    BARE_DNA_SAMPLE = 4096,
    USUAL_HEADER = 256,

    LOOKALIKE_HEAD = 16384,
    MOST_LOOKALIKE_LINES = 100,
    SAM_FIELDS = 11,
    GFF_FIELDS = 9,
};

#define SAMPLE_SIZE (64 * KIB)
#define LONGEST_TELLING_READ (1 * MIB)
#define LONGEST_HEAD (4 * MIB) /* apart from headers */

enum answer {
    NO,
    MAYBE, /* more bytes are needed to decide */
    YES,
    CUT_SHORT, /* as NO, but only because the file ends too soon */
};

/* Counts of the kinds of byte in some text. `bases` are A, C, G, T, U and N, and `codes` are all
 * nucleotide codes. Digits and "*-." are not counted at all. */
struct makeup {
    size_t bases;
    size_t codes;
    size_t capitals;
    size_t letters;
    size_t spaces;
    size_t others; /* bytes that no sequence line has */
};

static struct span take_line(struct span *rest)
{
    const uint8_t *const newline = memchr(rest->bytes, '\n', rest->length);
    const size_t length = newline != NULL ? (size_t)(newline - rest->bytes) + 1 : rest->length;
    struct span line = span_slice(*rest, 0, length);
    *rest = ascii_rest(*rest, length);
    if (span_starts_with(line, PARSER_BYTE_ORDER_MARK))
        line = ascii_rest(line, sizeof PARSER_BYTE_ORDER_MARK - 1);
    line = ascii_rest(line, ascii_skip(line, 0, " \t\r\n"));
    return line.length > 0 && line.bytes[0] != 0 ? ascii_trim(line) : line;
}

static bool is_idle(struct span line)
{
    return line.length == 0 || ascii_is_among(line.bytes[0], ";#");
}

static struct makeup makeup_of(struct span text)
{
    struct makeup makeup = {0};
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        const uint8_t set = alphabet_base_sets[byte];
        if (ascii_is_letter(byte)) {
            makeup.letters++;
            makeup.codes += set != 0;
            makeup.capitals += !ascii_is_lower(byte);
            makeup.bases += set == BASE_ANY || (set != 0 && (set & (set - 1)) == 0);
        } else if (ascii_is_among(byte, " \r\n")) {
            makeup.spaces++;
        } else {
            makeup.others += !ascii_is_digit(byte) && !ascii_is_among(byte, "*-.");
        }
    }
    return makeup;
}

static bool is_dna(struct makeup makeup)
{
    return makeup.others == 0 && 4 * makeup.bases >= 3 * makeup.letters;
}

/* Whether the text could be DNA or protein, as opposed to prose. */
static bool is_sequence(struct makeup makeup)
{
    return is_dna(makeup) ||
           (makeup.others == 0 && makeup.spaces <= makeup.letters / 10 &&
            (makeup.capitals == makeup.letters || (makeup.spaces == 0 && makeup.capitals == 0) ||
             (makeup.spaces == 0 && makeup.letters > LONGEST_WORD)));
}

static bool is_surely_sequence(struct makeup makeup)
{
    return is_dna(makeup)
               ? makeup.letters >= FEWEST_BASES
               : is_sequence(makeup) && makeup.spaces == 0 && makeup.letters >= FEWEST_RESIDUES &&
                     (makeup.capitals == 0 || makeup.capitals == makeup.letters);
}

/* Whether the sample, from `at` on, is headers and sequence. If long headers fill it before any
 * sure sequence comes, it is drawn out as though they were of the usual length. */
static enum answer is_fasta_throughout(struct span head, size_t at, bool whole)
{
    bool sure = false;
    size_t excess = 0;
    for (struct span rest = ascii_rest(head, at);
         head.length - rest.length < SAMPLE_SIZE + (sure ? 0 : excess);) {
        if (rest.length == 0 && !whole)
            return MAYBE;
        if (rest.length == 0)
            break;
        struct span line = take_line(&rest);
        if (span_starts_with(line, ">"))
            excess += size_sub_or_zero(line.length, USUAL_HEADER);
        line.length = size_min(line.length, SAMPLE_SIZE);
        if (is_idle(line) || line.bytes[0] == '>')
            continue;
        const uint8_t *const joined = memchr(line.bytes, '>', line.length);
        const struct makeup makeup =
            makeup_of(span_slice(line, 0, joined ? (size_t)(joined - line.bytes) : line.length));
        if (!is_sequence(makeup))
            return NO;
        sure |= is_surely_sequence(makeup) || (is_dna(makeup) && makeup.letters >= 4);
    }
    return sure ? YES : NO;
}

/* Whether a + line is bare or repeats the header. If it is `unfinished`, more of it may follow. */
static enum answer is_usual_plus_line(struct span line, struct span header, bool unfinished)
{
    const struct span name = ascii_rest(line, 1);
    if (unfinished && name.length <= header.length)
        return MAYBE;
    return name.length == 0 || span_equals(name, header) ? YES : NO;
}

/* Whether a FASTQ record starts here. A diff also has lines that start with '@' and '+'. So the
 * letters must be DNA or, if no title came before, the '+' line must be bare or repeat the header.
 * A header over the limit counts as FASTQ, so that the parser refuses it by name. */
static enum answer starts_fastq(struct span rest, bool whole, bool titled)
{
    const bool open_ended = !whole && rest.bytes[rest.length - 1] != '\n';
    const struct span header = ascii_rest(take_line(&rest), 1);
    if (header.length > PARSER_LONGEST_HEADER)
        return YES;
    const size_t body = rest.length;
    bool dna = true;
    size_t letters = 0;
    while (rest.length > 0 && letters < LONGEST_TELLING_READ && body - rest.length < LONGEST_HEAD) {
        const struct span line = take_line(&rest);
        if (span_starts_with(line, "+") && dna && letters > 0)
            return YES;
        if (span_starts_with(line, "+") && !titled)
            return is_usual_plus_line(line, header, open_ended && rest.length == 0);
        const struct makeup makeup = makeup_of(line);
        if (makeup.others > 0 || (makeup.spaces > 0 && !is_dna(makeup)))
            return NO;
        dna &= is_dna(makeup);
        letters += makeup.letters;
    }
    if (letters >= LONGEST_TELLING_READ)
        return dna ? YES : NO;
    if (body - rest.length >= LONGEST_HEAD)
        return NO;
    if (!whole)
        return MAYBE;
    return dna && (letters > 0 || !titled) ? CUT_SHORT : NO;
}

/* A table may have a column named LOCUS or ID, so a length or a second keyword must follow. */
static enum answer starts_genbank(struct span rest, bool whole, const char *second_keywords)
{
    struct span line = take_line(&rest);
    for (bool after_number = false; line.length > 0;) {
        const struct span word = ascii_take_word(&line);
        if (after_number && ascii_is_listed(word, "bp aa bp. aa."))
            return YES;
        after_number = ascii_is_digit(word.bytes[0]);
    }
    line = take_line(&rest);
    if (ascii_is_listed(ascii_take_word(&line), second_keywords))
        return YES;
    return rest.length > 0 || whole ? NO : MAYBE;
}

/* The format whose records start as this line does, or FORMAT_TEXT. */
static enum input_format format_opened_by(struct span line)
{
    if (span_starts_with(line, ">"))
        return FORMAT_FASTA;
    if (span_starts_with(line, "@"))
        return FORMAT_FASTQ;
    if (span_starts_with(line, "LOCUS ") || span_starts_with(line, "LOCUS\t"))
        return FORMAT_GENBANK;
    return span_starts_with(line, "ID  ") ? FORMAT_EMBL : FORMAT_TEXT;
}

static enum answer confirm(enum input_format format, struct span head, size_t at, bool whole,
                           bool titled)
{
    const struct span rest = ascii_rest(head, at);
    switch (format) {
    case FORMAT_FASTA:
        return titled ? is_fasta_throughout(head, at, whole) : YES;
    case FORMAT_FASTQ:
        return starts_fastq(rest, whole, titled);
    case FORMAT_GENBANK:
        return starts_genbank(rest, whole, "definition accession version features origin");
    case FORMAT_EMBL:
        return starts_genbank(rest, whole, "xx ac de fh sq");
    default:
        return NO;
    }
}

/* What has been seen above the first record. Each detection here only marks a line, by its
 * `skipped` and `skipped_lines`. In the last three, `settled` says that the mark is valid. */
struct preamble {
    struct detection here;
    struct detection content;  /* the first line that is not blank or a comment */
    struct detection sequence; /* the start of the first run of lines that is surely sequence */
    struct detection codes;    /* the start of the current run of lines of nucleotide codes */
    /* The start of the current run of lines that could be any sequence. */
    struct detection residues;
    size_t titles;
    bool debris; /* some line may be what is left of a damaged record */
};

static void extend_run(struct detection *run, struct detection here, bool goes_on)
{
    if (!run->settled)
        *run = here;
    run->settled = goes_on;
}

/* Whether a line must not be skipped as a title. A line of bases still counts as sequence if it has
 * a stray sign or a short label in front. */
static bool holds_sequence(struct makeup makeup)
{
    return is_surely_sequence(makeup) ||
           (makeup.others == 0 && makeup.bases > 0 && makeup.bases == makeup.letters) ||
           (makeup.bases >= FEWEST_BASES && 5 * makeup.bases >= 4 * makeup.letters);
}

static void note_title(struct preamble *preamble, struct span line)
{
    if (preamble->titles++ == 0)
        preamble->content = preamble->here;
    const struct makeup makeup = makeup_of(line);
    const bool sure = holds_sequence(makeup);
    extend_run(&preamble->codes, preamble->here,
               sure || (makeup.letters > 0 && makeup.codes == makeup.letters));
    extend_run(&preamble->residues, preamble->here,
               sure || (makeup.letters > 0 && is_sequence(makeup)));
    preamble->debris |= sure || ascii_is_among(line.bytes[0], "@+") || span_starts_with(line, "//");
    if (sure && !preamble->sequence.settled)
        preamble->sequence =
            2 * makeup.bases > makeup.letters ? preamble->codes : preamble->residues;
}

/* Says where parsing starts, once the format is confirmed. In FASTA, sequence above the first
 * header is a record without a header. In the other formats it is the remains of a damaged record,
 * so parsing starts above it and the parser reports the fault. */
static struct detection found(const struct preamble *preamble, enum input_format format)
{
    struct detection detection = preamble->here;
    if (format == FORMAT_FASTA && preamble->sequence.settled)
        detection = preamble->sequence;
    else if (format != FORMAT_FASTA && preamble->debris)
        detection = preamble->content;
    detection.format = format;
    detection.settled = true;
    return detection;
}

static struct detection not_found(const struct preamble *preamble, enum input_format expected)
{
    if (expected == FORMAT_AUTO)
        return (struct detection){.format = FORMAT_TEXT, .blank = preamble->titles == 0};
    struct detection detection = preamble->titles > 0 ? preamble->content : preamble->here;
    if (expected == FORMAT_FASTA && preamble->sequence.settled)
        detection = preamble->sequence;
    detection.format = expected;
    detection.blank = preamble->titles == 0;
    return detection;
}

/* Drops an unfinished last line, which might be judged differently once it is whole. A very long
 * one is kept, and judged as it is. */
static struct span without_unfinished_line(struct span head)
{
    const size_t length = parser_last_line(head);
    return head.length - length < SAMPLE_SIZE ? span_slice(head, 0, length) : head;
}

struct detection detect_format(struct span head, bool whole, enum input_format wanted,
                               enum named_as name)
{
    const bool by_name = wanted == FORMAT_AUTO && name == NAMED_FASTA &&
                         memchr(head.bytes, 0, size_min(head.length, SAMPLE_SIZE)) == NULL;
    const enum input_format expected = by_name ? FORMAT_FASTA : wanted;
    struct preamble preamble = {0};
    enum answer answer = MAYBE;
    bool pending = false;
    bool cut_fastq = false;
    if (!whole)
        head = without_unfinished_line(head);
    for (struct span rest = head; rest.length > 0 && answer == MAYBE && !pending;
         preamble.here.skipped_lines++) {
        const struct span line = take_line(&rest);
        const enum input_format format = format_opened_by(line);
        if (format != FORMAT_TEXT && (wanted == FORMAT_AUTO || wanted == format)) {
            answer = format == expected
                         ? YES
                         : confirm(format, head, preamble.here.skipped, whole, preamble.titles > 0);
            if (answer == YES)
                return found(&preamble, format);
            note_title(&preamble, line);
            pending = answer == MAYBE;
            cut_fastq |= answer == CUT_SHORT;
            /* A line that starts like a record but is none may be a title, so the search goes on.
             * But a '>' line that is not FASTA ends the search. */
            answer = format == FORMAT_FASTA ? answer : MAYBE;
        } else if (!is_idle(line)) {
            note_title(&preamble, line);
        }
        if (!pending && !is_idle(line) &&
            (preamble.titles > MOST_TITLE_LINES || head.length - rest.length > SAMPLE_SIZE))
            answer = NO;
        preamble.here.skipped = head.length - rest.length;
    }
    struct detection detection = not_found(&preamble, expected);
    detection.settled = whole || answer == NO;
    detection.pending = pending;
    detection.cut_fastq = cut_fastq;
    return detection;
}

bool detect_is_final(struct detection detection, size_t length)
{
    /* FASTQ may repeat its header on the + line. */
    const size_t headers = detection.pending ? 2 * PARSER_LONGEST_HEADER : 0;
    return detection.settled || length >= LONGEST_HEAD + headers;
}

bool detect_sequence_line(struct span line)
{
    const struct makeup makeup = makeup_of(line);
    const bool ends_entry = line.length > 0 && line.bytes[line.length - 1] == '*';
    return is_surely_sequence(makeup) || (ends_entry && is_sequence(makeup)) ||
           (makeup.bases > 0 && makeup.bases == line.length);
}

bool detect_bare_dna(struct span text)
{
    const struct makeup makeup =
        makeup_of(span_slice(text, 0, size_min(text.length, BARE_DNA_SAMPLE)));
    return makeup.bases >= FEWEST_BASES &&
           10 * makeup.bases >= 9 * (makeup.letters + makeup.others);
}

#define DIGITS "0123456789"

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

static enum lookalike detect_by_prefix(struct span line)
{
    static const struct {
        const char *prefix;
        enum lookalike format;
    } prefixes[] = {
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
    for (size_t index = 0; index < COUNT_OF(prefixes); index++) {
        const struct span prefix = span_of_string(prefixes[index].prefix);
        if (ascii_same_word(span_slice(line, 0, size_min(line.length, prefix.length)), prefix))
            return prefixes[index].format;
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
    head.length = size_min(head.length, LOOKALIKE_HEAD);
    for (size_t count = 0; count < MOST_LOOKALIKE_LINES && head.length > 0; count++) {
        const struct span line = ascii_trim(span_take_field(&head, '\n'));
        const enum lookalike opened = detect_by_prefix(line);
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
