/* Parses the records of SAM and BAM, after the header. Each primary record that has letters becomes
 * a read as it was sequenced, and its raw bytes are the record as stored. BAM has no lines, so
 * there the parser's `line` counts records, including those that are skipped. */
#include "base/sizes.h"
#include "input/format/parser.h"
#include "input/format/sam_header.h"
#include "input/format/sam_record.h"

/* A piece's start is guessed without access to the header, so this bound stands in for the header's
 * number of references. */
#define MOST_LIKELY_REFERENCES ((size_t)1 << 24)

static void take_read(struct parser *parser, const struct sam_read *read, size_t size)
{
    struct chunk *const chunk = parser->chunk;
    if (sam_read_counts(read)) {
        struct chunk_record *const record = chunk_add_record(chunk);
        record->length = read->length;
        record->header = chunk->header_store.length;
        record->raw_start = parser->at;
        record->raw_length = size;
        sam_read_append_id(read, &chunk->header_store);
        record->header_length = chunk->header_store.length - record->header;
        sam_read_append_letters(read, &chunk->letter_store);
        buffer_append_byte(&chunk->letter_store, '\n');
    }
    parser->at += size;
    parser->line++;
}

/* take_line (SAM) and take_block (BAM) each take one record. They return false if the next record
 * is not complete, or on a fault. */
static bool take_line(struct parser *parser)
{
    struct span rest = parser_rest(parser);
    struct span line;
    struct sam_record record = {0};
    if (!parser_take_line(parser, &rest, &line))
        return false;
    const char *const flaw = line.length > 0 ? sam_record_parse(line, &record) : NULL;
    if (flaw != NULL)
        return parser_fail(parser, parser->line,
                           "this record %s; the file is truncated, corrupt or not SAM", flaw);
    if (sam_read_counts(&record.read) && memchr(record.read.letters, 0, record.read.length) != NULL)
        parser_note(parser, NOTE_NUL_BYTES, parser->line,
                    "NUL bytes in a read are taken for N; a broken download or copy leaves them "
                    "in place of letters, so fetch the file again");
    take_read(parser, &record.read, parser_rest(parser).length - rest.length);
    return true;
}

static bool take_block(struct parser *parser)
{
    const struct span rest = parser_rest(parser);
    struct bam_record record;
    if (rest.length < BAM_FIXED_SIZE || rest.length < bam_record_size(rest.bytes)) {
        if (rest.length >= BAM_FIXED_SIZE && bam_record_size(rest.bytes) > PARSER_LONGEST_UNIT)
            return parser_fail(
                parser, parser->line,
                "this record states a size over the limit of 1 GiB; the file is corrupt");
        return rest.length > 0 && parser_sees_end(parser) &&
               parser_fail(parser, parser->line,
                           "the file ends within this record; it is truncated or corrupt");
    }
    const char *const flaw = bam_record_parse(rest.bytes, parser->header->reference_count, &record);
    if (flaw != NULL)
        return parser_fail(parser, parser->line, "this record %s; the file is corrupt", flaw);
    take_read(parser, &record.read, bam_record_size(rest.bytes));
    return true;
}

/* In SAM and BAM, '=' stands for the reference's base, which the file does not hold. */
static void note_equals(struct parser *parser)
{
    struct chunk *const chunk = parser->chunk;
    const struct span letters = chunk->letters;
    if (parser->noted[NOTE_EQUALS_IN_READ] || letters.length == 0)
        return;
    const uint8_t *const sign = memchr(letters.bytes, '=', letters.length);
    if (sign == NULL)
        return;
    const size_t record = chunk_find_record(chunk, 0, (size_t)(sign - letters.bytes));
    const struct span id = chunk_record_id(chunk, &chunk->records[record]);
    notes_add(&chunk->notes, NOTE_EQUALS_IN_READ,
              "%s: read %.*s has = for bases that equal the reference's, and = matches nothing; "
              "search a file that spells the reads out, such as their FASTQ",
              parser->stream->origin->name, SPAN_SHOWN(id));
    parser->noted[NOTE_EQUALS_IN_READ] = true;
}

static bool parse(struct parser *parser)
{
    struct chunk *const chunk = parser->chunk;
    do {
        while (parser->kind->format == FORMAT_BAM ? take_block(parser) : take_line(parser))
            continue;
    } while (!parser->failed && parser->at == 0 && !parser->ended &&
             parser_extend(parser, "record", PARSER_LONGEST_UNIT));
    chunk_own_all(chunk);
    chunk->headers = chunk->header_store.bytes;
    note_equals(parser);
    chunk->first_number = parser->number;
    parser->number += chunk->record_count;
    return !parser->failed && !parser->ended;
}

static bool looks_like_block(const uint8_t *bytes)
{
    struct bam_record record;
    if (bam_record_size(bytes) > PARSER_LONGEST_UNIT ||
        bam_record_parse(bytes, MOST_LIKELY_REFERENCES, &record) != NULL || record.position < -1 ||
        record.mate_position < -1 || record.read.name.length + 1 != bytes[12])
        return false;
    for (size_t at = 0; at < record.read.name.length; at++) {
        if (record.read.name.bytes[at] <= ' ' || record.read.name.bytes[at] > '~')
            return false;
    }
    return record.read.name.length > 0;
}

/* Guesses the start of the last BAM record in `bytes`. Nothing marks a record's start, but its
 * sizes, reference numbers and name are seldom all plausible by chance. */
static size_t find_block(struct span bytes)
{
    size_t at = size_sub_or_zero(bytes.length, BAM_FIXED_SIZE);
    while (at > 0 && (at + BAM_FIXED_SIZE + bytes.bytes[at + 12] > bytes.length ||
                      !looks_like_block(bytes.bytes + at)))
        at--;
    return at;
}

const struct parser_kind parser_sam = {.format = FORMAT_SAM,
                                       .size = sizeof(struct parser),
                                       .parse = parse,
                                       .find_boundary = parser_last_line,
                                       .join = parser_join_records};
const struct parser_kind parser_bam = {.format = FORMAT_BAM,
                                       .size = sizeof(struct parser),
                                       .parse = parse,
                                       .find_boundary = find_block,
                                       .join = parser_join_records};
