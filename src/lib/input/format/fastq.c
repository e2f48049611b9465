/* The FASTQ parser. A SIMD kernel takes plain four-line records, and any other record is read line
 * by line. A line of qualities may start with '@' or '+', so only the number of qualities says
 * where they end. */
#include "base/ascii.h"
#include "input/format/parser.h"

/* An unfinished record is parsed again each time more of it is read. Beyond this size it is only
 * measured until it is whole, so that one over the limit is not also held as letters. */
#define LONGEST_COPIED_AGAIN (16 * MIB)

enum outcome {
    TAKEN,
    UNFINISHED,
    FAILED,
};

/* A record that is being read line by line. */
struct partial {
    struct parser *parser;
    struct span rest;
    struct span header;
    uint64_t lines;
    size_t sequence_lines;
    size_t wanted;      /* how many qualities must come: one for each letter */
    bool only_measures; /* the letters are not copied */
};

enum {
    READS_AT_ONCE = 64,
};

/* Fills in a record that starts at offset `at` of the raw bytes, and whose letters start at offset
 * `start` of the letters. */
static inline void set_record(struct chunk_record *record, const uint8_t *raw, size_t at,
                              size_t start, struct plain_read read)
{
    const struct span line = {raw + at, read.header_end};
    const size_t header = ascii_at(line, 1) > ' ' ? 1 : ascii_skip(line, 1, " \t");
    /* The fields are set one by one. Assigning a whole struct would build it on the stack and read
     * it back at once, which stalls the processor. */
    record->start = start;
    record->length = read.letters;
    record->header = at + header;
    record->header_length = read.header_end - header;
    record->raw_start = at;
    record->raw_length = read.length;
    record->wrap = 0;
    record->circular = false;
}

static void add_record(struct parser *parser, size_t start, struct plain_read read)
{
    struct chunk *const chunk = parser->chunk;
    set_record(chunk_add_record(chunk), chunk->raw.bytes, parser->at, start, read);
    chunk->letter_store.bytes[start + read.letters] = '\n';
    chunk->letter_store.length = start + read.letters + 1;
    parser->at += read.length;
}

static void take_plain_reads(struct parser *parser)
{
    struct chunk *const chunk = parser->chunk;
    const struct span raw = buffer_span(&chunk->raw);
    size_t at = parser->at;
    size_t start = chunk->letter_store.length;
    for (size_t taken = READS_AT_ONCE; taken == READS_AT_ONCE; parser->line += 4 * taken) {
        struct plain_read reads[READS_AT_ONCE];
        const size_t count = parser->kernels->copy_plain_reads(raw.bytes + at, raw.length - at,
                                                               chunk->letter_store.bytes + start,
                                                               reads, READS_AT_ONCE);
        chunk->records = memory_grow(chunk->records, &chunk->record_capacity,
                                     chunk->record_count + count, sizeof *chunk->records);
        struct chunk_record *const records = chunk->records + chunk->record_count;
        for (taken = 0; taken < count && reads[taken].header_end <= PARSER_LONGEST_HEADER;
             taken++) {
            set_record(&records[taken], raw.bytes, at, start, reads[taken]);
            at += reads[taken].length;
            start += reads[taken].letters + 1;
        }
        chunk->record_count += taken;
    }
    parser->at = at;
    chunk->letter_store.length = start;
}

static size_t count_visible(struct span line)
{
    size_t count = 0;
    for (size_t at = 0; at < line.length; at++)
        count += line.bytes[at] > ' ' && line.bytes[at] <= '~';
    return count;
}

static bool next_line(struct partial *partial, struct span *line)
{
    const bool taken = parser_take_line(partial->parser, &partial->rest, line);
    partial->lines += taken;
    return taken;
}

static enum outcome fail_record(const struct partial *partial, const char *cause)
{
    struct span header = ascii_rest(partial->header, 1);
    const struct span id = ascii_take_word(&header);
    parser_fail(partial->parser, partial->parser->line, "FASTQ record %.*s %s", SPAN_SHOWN(id),
                cause);
    return FAILED;
}

static enum outcome fail_lengths(const struct partial *partial, size_t qualities)
{
    struct fault cause;
    fault_set(&cause, "has %zu letters but %zu qualities; the file is truncated or corrupt",
              partial->wanted, qualities);
    return fail_record(partial, cause.message);
}

static enum outcome take_sequence(struct partial *partial)
{
    for (struct span line; next_line(partial, &line); partial->sequence_lines++) {
        if (span_starts_with(line, "+"))
            return TAKEN;
        if (span_starts_with(line, "@"))
            return fail_record(partial, "has no + line and no qualities");
        if (!partial->only_measures)
            parser_append_letters(partial->parser, line);
        partial->wanted += count_visible(line);
    }
    return parser_sees_end(partial->parser)
               ? fail_record(partial, "ends before its qualities; the file is truncated")
               : UNFINISHED;
}

/* Called when a one-line sequence has too few qualities on the first line. Either the qualities are
 * wrapped, or they are cut short and the next record follows. Returns FAILED if the next three
 * lines look like a record, and TAKEN otherwise. It consumes nothing. */
static enum outcome check_continuation(struct partial ahead)
{
    struct span lines[3];
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        if (!next_line(&ahead, &lines[index]))
            return parser_sees_end(ahead.parser) ? TAKEN : UNFINISHED;
        if (!span_starts_with(lines[0], "@"))
            return TAKEN;
    }
    const bool record = ascii_skip(lines[1], 0, "ACGTUNacgtun") == lines[1].length &&
                        span_starts_with(lines[2], "+");
    return record ? FAILED : TAKEN;
}

static enum outcome take_qualities(struct partial *partial)
{
    size_t count = 0;
    struct span line;
    for (bool first = true; count < partial->wanted; first = false) {
        const enum outcome going_on =
            !first && partial->sequence_lines == 1 ? check_continuation(*partial) : TAKEN;
        if (going_on != TAKEN)
            return going_on == FAILED ? fail_lengths(partial, count) : going_on;
        if (!next_line(partial, &line))
            return parser_sees_end(partial->parser) ? fail_lengths(partial, count) : UNFINISHED;
        const size_t more = count_visible(line);
        if (count + more > partial->wanted)
            return fail_lengths(partial, !first && line.bytes[0] == '@' ? count : count + more);
        count += more;
    }
    return TAKEN;
}

/* A read with no letters has a blank line of qualities, which may be left out. */
static enum outcome take_no_qualities(struct partial *partial)
{
    struct partial ahead = *partial;
    struct span line;
    if (!next_line(&ahead, &line))
        return parser_sees_end(partial->parser) ? TAKEN : UNFINISHED;
    if (count_visible(line) == 0)
        *partial = ahead;
    else if (!span_starts_with(line, "@"))
        return fail_lengths(partial, count_visible(line));
    return TAKEN;
}

/* Takes the lines below the header. */
static enum outcome take_body(struct partial *partial)
{
    const enum outcome outcome = take_sequence(partial);
    if (outcome != TAKEN)
        return outcome;
    return partial->wanted > 0 ? take_qualities(partial) : take_no_qualities(partial);
}

static enum outcome take_record(struct partial *partial)
{
    struct parser *const parser = partial->parser;
    struct buffer *const letters = &parser->chunk->letter_store;
    const size_t start = letters->length;
    const enum outcome outcome = take_body(partial);
    const struct plain_read read = {.header_end = partial->header.length,
                                    .letters = letters->length - start,
                                    .length = parser_rest(parser).length - partial->rest.length};
    letters->length = start;
    if (outcome == TAKEN) {
        add_record(parser, start, read);
        parser->line += partial->lines;
    }
    return outcome;
}

/* Takes one thing that the kernel did not: an unusual record, a blank line or a byte-order mark. */
static enum outcome take_other(struct parser *parser)
{
    if (span_starts_with(parser_rest(parser), PARSER_BYTE_ORDER_MARK)) {
        parser->at += sizeof PARSER_BYTE_ORDER_MARK - 1;
        return TAKEN;
    }
    struct partial partial = {.parser = parser, .rest = parser_rest(parser)};
    const bool whole = next_line(&partial, &partial.header);
    if ((whole ? partial.header : partial.rest).length > PARSER_LONGEST_HEADER + 1) {
        parser_fail_limit(parser, "header", PARSER_LONGEST_HEADER);
        return FAILED;
    }
    if (!whole)
        return UNFINISHED;
    if (span_starts_with(partial.header, "@"))
        return take_record(&partial);
    if (ascii_skip(partial.header, 0, " \t\r\032") < partial.header.length) {
        parser_fail(parser, parser->line,
                    "a FASTQ record must start with '@'; this line, or the record before it, is "
                    "corrupt");
        return FAILED;
    }
    parser->at = parser->chunk->raw.length - partial.rest.length;
    parser->line++;
    return TAKEN;
}

static bool is_long_and_unfinished(struct parser *parser)
{
    struct partial partial = {.parser = parser, .rest = parser_rest(parser), .only_measures = true};
    return !parser->ended && partial.rest.length > LONGEST_COPIED_AGAIN &&
           next_line(&partial, &partial.header) && span_starts_with(partial.header, "@") &&
           partial.header.length <= PARSER_LONGEST_HEADER + 1 && take_body(&partial) == UNFINISHED;
}

/* Reads more of the chunk's only record, until it is worth parsing again. */
static bool read_on(struct parser *parser)
{
    do {
        if (!parser_extend(parser, "FASTQ record", PARSER_LONGEST_UNIT))
            return false;
    } while (is_long_and_unfinished(parser));
    return true;
}

static bool parse(struct parser *parser)
{
    struct chunk *const chunk = parser->chunk;
    enum outcome outcome = TAKEN;
    do {
        buffer_reserve(&chunk->letter_store, parser_rest(parser).length);
        do
            take_plain_reads(parser);
        while ((outcome = take_other(parser)) == TAKEN);
    } while (outcome == UNFINISHED && chunk->record_count == 0 && parser->at == 0 &&
             !parser->ended && read_on(parser));
    chunk_own_all(chunk);
    chunk->headers = chunk->raw.bytes;
    chunk->first_number = parser->number;
    parser->number += chunk->record_count;
    return !parser->failed && !parser->ended;
}

/* Finds the last header. A line that starts with '@' may be qualities, so the line two above it
 * must also start with '+'. If that '+' line were itself qualities, the line two below it would be
 * a sequence, which never starts with '@'. */
static size_t find_boundary(struct span bytes)
{
    size_t starts[3] = {0}; /* where the current line and the two after it start */
    for (size_t end = bytes.length; end > 0; end = starts[0]) {
        starts[2] = starts[1];
        starts[1] = starts[0];
        starts[0] = parser_line_start(bytes, end - 1);
        if (starts[0] > 0 && starts[2] > 0 && bytes.bytes[starts[0]] == '+' &&
            bytes.bytes[starts[2]] == '@')
            return starts[2];
    }
    return 0;
}

const struct parser_kind parser_fastq = {.format = FORMAT_FASTQ,
                                         .size = sizeof(struct parser),
                                         .parse = parse,
                                         .find_boundary = find_boundary,
                                         .join = parser_join_records};
