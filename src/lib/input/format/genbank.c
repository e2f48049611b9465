/* The parser for GenBank and EMBL, which differ only in their keywords. A record's header is made
 * of its ID and its description. */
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
    const char *first_keyword;
    const char *version;
    const char *description;
    const char *sequence;
};

static const struct dialect genbank_words = {.name = "GenBank",
                                             .first_keyword = "LOCUS",
                                             .version = "VERSION",
                                             .description = "DEFINITION",
                                             .sequence = "ORIGIN"};
static const struct dialect embl_words = {
    .name = "EMBL", .first_keyword = "ID", .version = "SV", .description = "DE", .sequence = "SQ"};

struct genbank {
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

static void begin_record(struct genbank *genbank, struct span line)
{
    genbank->in_annotation = true;
    genbank->in_description = false;
    genbank->in_release_header = false;
    genbank->circular = false;
    genbank->stated = NOT_STATED;
    genbank->letters = 0;
    genbank->raw_start = genbank->slicer.parser.at;
    genbank->first_line = genbank->slicer.parser.line;
    genbank->id.length = 0;
    genbank->description.length = 0;
    buffer_append_span(&genbank->id, take_field(&line));
    for (uint64_t number = NOT_STATED; line.length > 0;) {
        const struct span word = take_field(&line);
        if (ascii_is_listed(word, "bp aa bp. aa."))
            genbank->stated = number;
        if (!number_parse(word, 0, NUMBER_MAX, &number))
            number = NOT_STATED;
        genbank->circular |= ascii_is_listed(word, "circular");
        if (genbank->dialect == &embl_words && ascii_is_listed(word, embl_words.version)) {
            const struct span version = take_field(&line);
            if (ascii_is_digit(ascii_at(version, 0))) {
                buffer_append_byte(&genbank->id, '.');
                buffer_append_span(&genbank->id, version);
            }
        }
    }
}

static void begin_sequence(struct genbank *genbank)
{
    buffer_append_span(&genbank->id, buffer_span(&genbank->description));
    slicer_open(&genbank->slicer, buffer_span(&genbank->id), genbank->raw_start)->circular =
        genbank->circular;
    genbank->in_annotation = false;
}

static void take_annotation(struct genbank *genbank, struct span line)
{
    const bool continued = genbank->in_description && span_starts_with(line, "    ");
    genbank->in_description = continued || take_keyword(&line, genbank->dialect->description);
    if (genbank->in_description) {
        buffer_append_byte(&genbank->description, ' ');
        buffer_append_span(&genbank->description, ascii_trim(line));
        if (genbank->description.length > PARSER_LONGEST_HEADER)
            parser_fail_limit(&genbank->slicer.parser, "header", PARSER_LONGEST_HEADER);
    } else if (take_keyword(&line, genbank->dialect->version)) {
        /* Sequence editors write "." where there is no accession; the ID is then left as it is. */
        const struct span version = take_field(&line);
        if (ascii_is_alphanumeric(ascii_at(version, 0))) {
            genbank->id.length = 0;
            buffer_append_span(&genbank->id, version);
        }
    } else if (take_keyword(&line, genbank->dialect->sequence)) {
        begin_sequence(genbank);
    }
}

static void fail_unclosed(struct slicer *slicer)
{
    const struct genbank *const genbank = (struct genbank *)slicer;
    if (slicer->open || genbank->in_annotation)
        parser_fail(&slicer->parser, genbank->first_line,
                    "this %s record has no closing //; the file is truncated",
                    genbank->dialect->name);
}

static void end_record(struct genbank *genbank, size_t end)
{
    struct parser *const parser = &genbank->slicer.parser;
    if (genbank->in_annotation)
        begin_sequence(genbank);
    if (!genbank->slicer.open)
        return;
    if (genbank->letters == 0 && genbank->stated != 0)
        parser_note(parser, NOTE_NO_LETTERS, genbank->first_line,
                    "this record has no sequence; if it only lists its parts under CONTIG, "
                    "download it with them, or as FASTA");
    else if (genbank->stated != NOT_STATED && genbank->stated != genbank->letters)
        parser_note(parser, NOTE_WRONG_LENGTH, genbank->first_line,
                    "this record states %" PRIu64 " letters but holds %" PRIu64
                    "; if it was not edited, download it again",
                    genbank->stated, genbank->letters);
    slicer_close(&genbank->slicer, end);
}

/* Removes the indent that editors and web pages add, from the lines that give a record its
 * structure. A keyword counts only left of TEXT_COLUMN, because wrapped annotation starts there and
 * may begin with any word. */
static struct span without_indent(const struct genbank *genbank, struct span line)
{
    const size_t indent = ascii_skip(line, 0, " \t");
    struct span rest = ascii_rest(line, indent);
    struct span after = rest;
    const bool between = !genbank->slicer.open && !genbank->in_annotation;
    const bool closes = span_equals(ascii_trim(rest), span_of_string("//"));
    const bool keyword = take_keyword(&after, genbank->dialect->version) ||
                         take_keyword(&after, genbank->dialect->sequence) ||
                         take_keyword(&after, genbank->dialect->description);
    return between || closes || (keyword && indent < TEXT_COLUMN) ? rest : line;
}

/* Takes a line between records, where only blank lines and comments may be. The exception is the
 * page of text that opens each file of a GenBank release, since those files are often
 * concatenated. */
static void take_line_between(struct genbank *genbank, struct span line)
{
    static const char title[] = "Genetic Sequence Data Bank";
    genbank->in_release_header |= memmem(line.bytes, line.length, title, sizeof title - 1) != NULL;
    if (ascii_trim(line).length == 0 || ascii_is_among(line.bytes[0], "#;") ||
        (genbank->in_release_header && !detect_sequence_line(line)))
        return;
    parser_fail(&genbank->slicer.parser, genbank->slicer.parser.line,
                "a %s record must start with %s", genbank->dialect->name,
                genbank->dialect->first_keyword);
}

/* `end` is where the line ends in `raw`. */
static void take_line(struct genbank *genbank, struct span line, size_t end)
{
    struct slicer *const slicer = &genbank->slicer;
    if (!slicer->open || (line.length > 0 && !ascii_is_letter(line.bytes[line.length - 1])))
        line = without_indent(genbank, line);
    if (take_keyword(&line, genbank->dialect->first_keyword)) {
        fail_unclosed(slicer);
        begin_record(genbank, line);
    } else if (span_starts_with(line, "//")) {
        end_record(genbank, end);
    } else if (slicer->open) {
        genbank->letters += parser_append_letters(&slicer->parser, line);
    } else if (genbank->in_annotation) {
        take_annotation(genbank, line);
    } else {
        take_line_between(genbank, line);
    }
}

static void advance(struct slicer *slicer)
{
    struct genbank *const genbank = (struct genbank *)slicer;
    struct parser *const parser = &slicer->parser;
    genbank->dialect = parser->kind->format == FORMAT_EMBL ? &embl_words : &genbank_words;
    while (!parser->failed) {
        const bool between = !slicer->open && !genbank->in_annotation;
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
                            span_starts_with(ascii_rest(line, 2), genbank->dialect->first_keyword);
        const size_t end = joined ? parser->at + 2 : parser->chunk->raw.length - rest.length;
        take_line(genbank, line, end);
        parser->at = end;
        parser->line += !joined;
    }
}

static void release(struct parser *parser)
{
    struct genbank *const genbank = (struct genbank *)parser;
    buffer_free(&genbank->id);
    buffer_free(&genbank->description);
    slicer_release(parser);
}

/* A piece may start after a "//" line. */
static size_t find_boundary(struct span bytes)
{
    for (size_t end = parser_last_line(bytes), start = 0; end > 0; end = start) {
        start = parser_line_start(bytes, end - 1);
        if (start > 0 && span_starts_with(ascii_rest(bytes, start), "//"))
            return end;
    }
    return 0;
}

static void assume(struct parser *helper, uint8_t byte_before)
{
    (void)byte_before;
    struct genbank *const genbank = (struct genbank *)helper;
    genbank->slicer.open = genbank->in_annotation = genbank->in_release_header = false;
}

static bool is_between_records(const struct genbank *genbank)
{
    return !genbank->slicer.open && !genbank->in_annotation && !genbank->in_release_header;
}

static bool join(struct parser *parser, const struct parser *helper)
{
    return parser_join_records(parser, helper) &&
           is_between_records((const struct genbank *)parser) &&
           is_between_records((const struct genbank *)helper);
}

static const struct grammar grammar = {.advance = advance,
                                       .line_name = "line",
                                       .longest_line = PARSER_LONGEST_UNIT,
                                       .end = fail_unclosed};

#define KIND_OF(input_format)                                                                      \
    {                                                                                              \
        .format = (input_format), .size = sizeof(struct genbank), .parse = slicer_parse,           \
        .release = release, .grammar = &grammar, .find_boundary = find_boundary, .assume = assume, \
        .join = join                                                                               \
    }

const struct parser_kind parser_genbank = KIND_OF(FORMAT_GENBANK);
const struct parser_kind parser_embl = KIND_OF(FORMAT_EMBL);
