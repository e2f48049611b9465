/* GenBank and EMBL, which differ only in their keywords. A record's header is made of its ID and
 * its description. */
#include <inttypes.h>

#include "base/ascii.h"
#include "input/format/detect.h"
#include "input/format/slicer.h"

#define NOT_STATED UINT64_MAX

enum {
    TEXT_COLUMN = 12, /* where GenBank's annotation starts, after the keywords */
};

struct dialect {
    const char *name;
    const char *opening;
    const char *version;
    const char *description;
    const char *sequence;
};

static const struct dialect genbank = {"GenBank", "LOCUS", "VERSION", "DEFINITION", "ORIGIN"};
static const struct dialect embl = {"EMBL", "ID", "SV", "DE", "SQ"};

struct flat {
    struct slicer slicer;
    const struct dialect *dialect;
    bool in_annotation;
    bool in_description;
    bool in_release_header;
    bool circular;
    uint64_t stated; /* the length that the record's first line states, or NOT_STATED */
    uint64_t letters;
    size_t raw_start;
    uint64_t first_line;
    struct buffer id;
    struct buffer description;
};

/* If the line starts with the keyword as a whole word, removes the keyword and returns true. */
static bool take_keyword(struct span *line, const char *keyword)
{
    const size_t length = strlen(keyword);
    if (!span_starts_with(*line, keyword) || !ascii_is_space(ascii_at(*line, length)))
        return false;
    *line = ascii_rest(*line, length);
    return true;
}

static struct span take_field(struct span *line)
{
    struct span word = ascii_take_word(line);
    if (word.length > 0 && word.bytes[word.length - 1] == ';')
        word.length--;
    return word;
}

static uint64_t length_of(struct span word)
{
    uint64_t length = 0;
    for (size_t at = 0; at < word.length; at++) {
        if (!ascii_is_digit(word.bytes[at]) || length > UINT64_MAX / 20)
            return NOT_STATED;
        length = length * 10 + (uint64_t)(word.bytes[at] - '0');
    }
    return word.length > 0 ? length : NOT_STATED;
}

static void begin_record(struct flat *flat, struct span line)
{
    flat->in_annotation = true;
    flat->in_description = false;
    flat->in_release_header = false;
    flat->circular = false;
    flat->stated = NOT_STATED;
    flat->letters = 0;
    flat->raw_start = flat->slicer.parser.at;
    flat->first_line = flat->slicer.parser.line;
    flat->id.length = 0;
    flat->description.length = 0;
    buffer_append_span(&flat->id, take_field(&line));
    for (uint64_t number = NOT_STATED; line.length > 0;) {
        const struct span word = take_field(&line);
        if (ascii_is_listed(word, "bp aa bp. aa."))
            flat->stated = number;
        number = length_of(word);
        flat->circular |= ascii_is_listed(word, "circular");
        if (flat->dialect == &embl && ascii_is_listed(word, embl.version)) {
            const struct span version = take_field(&line);
            if (ascii_is_digit(ascii_at(version, 0))) {
                buffer_append_byte(&flat->id, '.');
                buffer_append_span(&flat->id, version);
            }
        }
    }
}

static void begin_sequence(struct flat *flat)
{
    buffer_append_span(&flat->id, buffer_span(&flat->description));
    slicer_open(&flat->slicer, buffer_span(&flat->id), flat->raw_start)->circular = flat->circular;
    flat->in_annotation = false;
}

static void take_annotation(struct flat *flat, struct span line)
{
    const bool continued = flat->in_description && span_starts_with(line, "    ");
    flat->in_description = continued || take_keyword(&line, flat->dialect->description);
    if (flat->in_description) {
        buffer_append_byte(&flat->description, ' ');
        buffer_append_span(&flat->description, ascii_trim(line));
        if (flat->description.length > PARSER_LONGEST_HEADER)
            parser_fail_limit(&flat->slicer.parser, "header", PARSER_LONGEST_HEADER);
    } else if (take_keyword(&line, flat->dialect->version)) {
        /* Sequence editors write "." where there is no accession; the ID is then left as it is. */
        const struct span version = take_field(&line);
        if (ascii_is_alphanumeric(ascii_at(version, 0))) {
            flat->id.length = 0;
            buffer_append_span(&flat->id, version);
        }
    } else if (take_keyword(&line, flat->dialect->sequence)) {
        begin_sequence(flat);
    }
}

static void fail_unclosed(struct slicer *slicer)
{
    const struct flat *const flat = (struct flat *)slicer;
    if (slicer->open || flat->in_annotation)
        parser_fail(&slicer->parser, flat->first_line,
                    "this %s record has no closing //; the file is truncated", flat->dialect->name);
}

static void end_record(struct flat *flat, size_t end)
{
    struct parser *const parser = &flat->slicer.parser;
    if (flat->in_annotation)
        begin_sequence(flat);
    if (!flat->slicer.open)
        return;
    if (flat->letters == 0 && flat->stated != 0)
        parser_note(parser, NOTE_NO_LETTERS, flat->first_line,
                    "this record has no sequence; if it only lists its parts under CONTIG, "
                    "download it with them, or as FASTA");
    else if (flat->stated != NOT_STATED && flat->stated != flat->letters)
        parser_note(parser, NOTE_WRONG_LENGTH, flat->first_line,
                    "this record states %" PRIu64 " letters but holds %" PRIu64
                    "; if it was not edited, download it again",
                    flat->stated, flat->letters);
    slicer_close(&flat->slicer, end);
}

/* Removes the indent that editors and web pages add, from the lines that give a record its
 * structure. A keyword counts only left of TEXT_COLUMN, because wrapped annotation starts there and
 * may begin with any word. */
static struct span without_indent(const struct flat *flat, struct span line)
{
    const size_t indent = ascii_skip(line, 0, " \t");
    struct span rest = ascii_rest(line, indent);
    struct span after = rest;
    const bool between = !flat->slicer.open && !flat->in_annotation;
    const bool closes = span_equals(ascii_trim(rest), span_of_string("//"));
    const bool keyword = take_keyword(&after, flat->dialect->version) ||
                         take_keyword(&after, flat->dialect->sequence) ||
                         take_keyword(&after, flat->dialect->description);
    return between || closes || (keyword && indent < TEXT_COLUMN) ? rest : line;
}

/* Takes a line between records, where only blank lines and comments may be. The exception is the
 * page of text that opens each file of a GenBank release, since those files are often
 * concatenated. */
static void take_line_between(struct flat *flat, struct span line)
{
    static const char title[] = "Genetic Sequence Data Bank";
    flat->in_release_header |= memmem(line.bytes, line.length, title, sizeof title - 1) != NULL;
    if (ascii_trim(line).length == 0 || ascii_is_among(line.bytes[0], "#;") ||
        (flat->in_release_header && !detect_sequence_line(line)))
        return;
    parser_fail(&flat->slicer.parser, flat->slicer.parser.line, "a %s record must start with %s",
                flat->dialect->name, flat->dialect->opening);
}

/* `end` is where the line ends in `raw`. */
static void take_line(struct flat *flat, struct span line, size_t end)
{
    struct slicer *const slicer = &flat->slicer;
    if (!slicer->open || (line.length > 0 && !ascii_is_letter(line.bytes[line.length - 1])))
        line = without_indent(flat, line);
    if (take_keyword(&line, flat->dialect->opening)) {
        fail_unclosed(slicer);
        begin_record(flat, line);
    } else if (span_starts_with(line, "//")) {
        end_record(flat, end);
    } else if (slicer->open) {
        flat->letters += parser_append_letters(&slicer->parser, line);
    } else if (flat->in_annotation) {
        take_annotation(flat, line);
    } else {
        take_line_between(flat, line);
    }
}

static void advance(struct slicer *slicer)
{
    struct flat *const flat = (struct flat *)slicer;
    struct parser *const parser = &slicer->parser;
    while (!parser->failed) {
        const bool between = !slicer->open && !flat->in_annotation;
        if (between && slicer_stops(slicer))
            return;
        while (between && span_starts_with(parser_rest(parser), PARSER_BYTE_ORDER_MARK))
            parser->at += sizeof PARSER_BYTE_ORDER_MARK - 1;
        struct span rest = parser_rest(parser);
        struct span line;
        if (!parser_take_line(parser, &rest, &line))
            return;
        /* If files were concatenated without a newline, the next record starts right after the
         * "//". */
        const bool joined = span_starts_with(line, "//") &&
                            span_starts_with(ascii_rest(line, 2), flat->dialect->opening);
        const size_t end = joined ? parser->at + 2 : parser->chunk->raw.length - rest.length;
        take_line(flat, line, end);
        parser->at = end;
        parser->line += !joined;
    }
}

static void release(struct parser *parser)
{
    struct flat *const flat = (struct flat *)parser;
    buffer_free(&flat->id);
    buffer_free(&flat->description);
    slicer_release(parser);
}

/* A piece may start after a "//" line. */
static size_t find_boundary(struct span bytes)
{
    for (size_t end = parser_line_start(bytes, bytes.length), start = 0; end > 0; end = start) {
        start = parser_line_start(bytes, end - 1);
        if (start > 0 && span_starts_with(ascii_rest(bytes, start), "//"))
            return end;
    }
    return 0;
}

static void assume(struct parser *helper, uint8_t byte_before)
{
    (void)byte_before;
    struct flat *const flat = (struct flat *)helper;
    flat->slicer.open = flat->in_annotation = flat->in_release_header = false;
}

static bool is_between_records(const struct flat *flat)
{
    return !flat->slicer.open && !flat->in_annotation && !flat->in_release_header;
}

static bool join(struct parser *parser, const struct parser *helper)
{
    helper->chunk->first_number = parser->number;
    return is_between_records((const struct flat *)parser) &&
           is_between_records((const struct flat *)helper);
}

struct parser *flat_parser_create(struct parser_start start, enum input_format format)
{
    static const struct grammar grammar = {advance, "line", PARSER_LONGEST_UNIT, fail_unclosed};
    static const struct parser_kind kinds[] = {
        {FORMAT_GENBANK, sizeof(struct flat), slicer_parse, release, find_boundary, assume, join,
         false},
        {FORMAT_EMBL, sizeof(struct flat), slicer_parse, release, find_boundary, assume, join,
         false},
    };
    struct flat *flat = slicer_create(start, &kinds[format == FORMAT_EMBL], &grammar);
    flat->dialect = format == FORMAT_GENBANK ? &genbank : &embl;
    return &flat->slicer.parser;
}
