#include "input/format/parser.h"

#include <inttypes.h>
#include <stdarg.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/platform.h"

/* After a parse error in compressed input, this much more is decompressed in search of a fault of
 * the compression. It is more than any chunk has read ahead, so the message does not depend on the
 * size of the chunks. */
#define DIAGNOSIS_SIZE (16 * MIB)

enum {
    PATIENCE_MILLISECONDS = 20,
};

struct parser *parser_create(const struct parser *start, enum input_format format)
{
    static const struct parser_kind *const kinds[] = {
        [FORMAT_FASTA] = &parser_fasta,     [FORMAT_FASTQ] = &parser_fastq,
        [FORMAT_GENBANK] = &parser_genbank, [FORMAT_EMBL] = &parser_embl,
        [FORMAT_SAM] = &parser_sam,         [FORMAT_BAM] = &parser_bam,
        [FORMAT_TEXT] = &parser_text,
    };
    static const enum note_cause notes_on_letters[] = {NOTE_WRONG_LENGTH, NOTE_NO_LETTERS,
                                                       NOTE_NUL_BYTES, NOTE_EQUALS_IN_READ};
    struct parser *const parser = memory_zeroed(1, kinds[format]->size);
    *parser = *start;
    parser->kind = kinds[format];
    parser->number = 1;
    /* A '.' in a read is a base that was not called, so it gets no note about alignment gaps. */
    if (format == FORMAT_FASTQ && parser->gaps == GAPS_NOTED)
        parser->gaps = GAPS_KEPT;
    for (size_t index = 0; index < COUNT_OF(notes_on_letters); index++)
        parser->noted[notes_on_letters[index]] = parser->headers_only;
    return parser;
}

void parser_free(struct parser *parser)
{
    if (parser == NULL)
        return;
    if (parser->kind->release != NULL)
        parser->kind->release(parser);
    buffer_free(&parser->carry);
    memory_free(parser);
}

void parser_fill(struct parser *parser, size_t size)
{
    struct buffer *const raw = &parser->chunk->raw;
    for (size_t left = size; left > 0 && !parser->ended;) {
        /* A shape may be far larger than the input, so room is made as it is needed. */
        const size_t room = size_min(left, size_max(raw->capacity - raw->length, 256 * KIB));
        const size_t length = stream_read(parser->stream, buffer_reserve(raw, room), room);
        raw->length += length;
        left -= length;
        parser->ended = length == 0;
        if (length < room && !stream_ready(parser->stream, PATIENCE_MILLISECONDS))
            return;
    }
}

bool parser_fail_limit(struct parser *parser, const char *unit, size_t limit)
{
    const bool large = limit >= 1024 * MIB;
    return parser_fail(parser, parser->line, "this %s is over the limit of %zu %s", unit,
                       limit / (large ? 1024 * MIB : MIB), large ? "GiB" : "MiB");
}

bool parser_extend(struct parser *parser, const char *unit, size_t limit)
{
    const size_t held = parser_rest(parser).length;
    if (parser->shape->longest != 0)
        limit = size_min(limit, parser->shape->longest);
    if (held > limit + 1)
        return parser_fail_limit(parser, unit, limit);
    parser_fill(parser, size_min(size_max(held, parser->shape->size), limit + 2 - held));
    return true;
}

/* Whether the stream itself has failed. Corrupt compressed data may decode to nonsense before the
 * decoder notices, so after a parse error this reads on: the corruption is the better cause to
 * report. */
static bool stream_is_broken(struct parser *parser)
{
    struct stream *const stream = parser->stream;
    size_t left = parser->failed && stream->origin->compressed
                      ? size_sub_or_zero(DIAGNOSIS_SIZE, parser_rest(parser).length)
                      : 0;
    while (left > 0 && !parser->ended && stream_ready(stream, PATIENCE_MILLISECONDS)) {
        const size_t length = size_min(left, stream_peek(stream, 1).length);
        stream_skip(stream, length);
        left -= length;
        parser->ended = length == 0;
    }
    return parser->ended && stream->failed;
}

enum read_result parser_next(struct parser *parser, const struct chunk_shape *shape, size_t size,
                             struct chunk *chunk, struct fault *fault)
{
    chunk_clear(chunk);
    parser->shape = shape;
    parser->chunk = chunk;
    parser->at = 0;
    chunk->first_line = parser->line;
    buffer_append_span(&chunk->raw, buffer_span(&parser->carry));
    parser_fill(parser, size_sub_or_zero(size, chunk->raw.length));
    const bool more = parser->kind->parse(parser);
    chunk->stored_done = atomic_load_explicit(&parser->stream->origin->done, memory_order_relaxed);
    parser->carry.length = 0;
    if (more) {
        buffer_append_span(&parser->carry, parser_rest(parser));
        return READ_MORE;
    }
    const bool broken = stream_is_broken(parser);
    if (broken || parser->failed)
        *fault = broken ? parser->stream->fault : parser->fault;
    else
        stream_note_end(parser->stream, &chunk->notes);
    return broken || parser->failed ? READ_FAULT : READ_LAST;
}

void parser_brief_helper(const struct parser *parser, struct parser **helper)
{
    if (*helper == NULL)
        *helper = parser_create(&(struct parser){.stream = parser->stream,
                                                 .kernels = parser->kernels,
                                                 .header = parser->header},
                                parser->kind->format);
    (*helper)->is_helper = (*helper)->ended = true;
    (*helper)->gaps = parser->gaps;
    (*helper)->binary = parser->binary;
    memcpy((*helper)->noted, parser->noted, sizeof parser->noted);
}

bool parser_help(struct parser *helper, const struct chunk_shape *shape, struct chunk *chunk,
                 uint8_t byte_before)
{
    const bool binary = helper->binary;
    helper->shape = shape;
    helper->chunk = chunk;
    helper->at = helper->line = helper->number = 0;
    helper->failed = helper->after_gap = false;
    if (helper->kind->assume != NULL)
        helper->kind->assume(helper, byte_before);
    helper->kind->parse(helper);
    return !helper->failed && helper->at == chunk->raw.length && notes_are_empty(&chunk->notes) &&
           helper->binary == binary;
}

bool parser_join(struct parser *parser, const struct parser *helper)
{
    struct chunk *const chunk = parser->chunk = helper->chunk;
    parser->shape = helper->shape;
    if (parser->ended || !parser->kind->join(parser, helper))
        return false;
    chunk->first_line = parser->line;
    chunk->stored_done = atomic_load_explicit(&parser->stream->origin->done, memory_order_relaxed);
    parser->line += helper->line;
    parser->number += helper->number;
    parser->after_gap = helper->after_gap;
    parser->carry.length = 0;
    return true;
}

size_t parser_line_start(struct span bytes, size_t offset)
{
    const uint8_t *const newline = platform_find_last(bytes.bytes, '\n', offset);
    return newline != NULL ? (size_t)(newline - bytes.bytes) + 1 : 0;
}

size_t parser_last_line(struct span bytes)
{
    return parser_line_start(bytes, bytes.length);
}

bool parser_join_records(struct parser *parser, const struct parser *helper)
{
    helper->chunk->first_number = parser->number;
    return true;
}

bool parser_take_line(const struct parser *parser, struct span *rest, struct span *line)
{
    const uint8_t *const newline = memchr(rest->bytes, '\n', rest->length);
    if (newline == NULL && (rest->length == 0 || !parser_sees_end(parser)))
        return false;
    *line = span_slice(*rest, 0, newline != NULL ? (size_t)(newline - rest->bytes) : rest->length);
    *rest = ascii_rest(*rest, line->length + (newline != NULL));
    while (line->length > 0 && line->bytes[line->length - 1] == '\r')
        line->length--;
    return true;
}

/* Removes the gaps in place, and returns how many letters are left. */
static size_t drop_gaps(uint8_t *letters, size_t length)
{
    size_t kept = 0;
    for (size_t at = 0; at < length; at++) {
        letters[kept] = letters[at];
        kept += !gaps_is_one(letters[at]);
    }
    return kept;
}

/* Whether any letter follows a gap. `*after_gap` says whether the record's previous letter was a
 * gap, and is updated. Gaps at a record's end do not count: they hide no hit, and a final '.' or
 * '-' often stands for a protein's stop. */
static bool gaps_come_before_letter(const uint8_t *letters, size_t length, bool *after_gap)
{
    for (size_t at = 0; at < length; at++) {
        if (*after_gap && !gaps_is_one(letters[at]))
            return true;
        *after_gap = gaps_is_one(letters[at]);
    }
    return false;
}

void parser_keep_letters(struct parser *parser, const struct letters_copied *copied)
{
    struct buffer *const letters = &parser->chunk->letter_store;
    uint8_t *const first = letters->bytes + letters->length;
    if (parser->gaps == GAPS_NOTED && (copied->signs || parser->after_gap) &&
        gaps_come_before_letter(first, copied->letters, &parser->after_gap)) {
        notes_add(&parser->chunk->notes, NOTE_GAPS,
                  "%s: record %" PRIu64
                  " has alignment gaps, and a hit that crosses one is missed; add --drop-gaps",
                  parser->stream->origin->name, parser->number - 1);
        parser->gaps = GAPS_KEPT;
    }
    letters->length += copied->signs && parser->gaps == GAPS_DROPPED
                           ? drop_gaps(first, copied->letters)
                           : copied->letters;
}

size_t parser_pass_nuls(struct parser *parser, struct span text)
{
    size_t count = 0;
    while (count < text.length && text.bytes[count] == 0)
        count++;
    if (count > 0)
        parser_note(parser, NOTE_NUL_BYTES, parser->line,
                    "NUL bytes in a sequence are dropped; a broken download or copy leaves them "
                    "in place of letters, so fetch the file again");
    return count;
}

size_t parser_append_letters(struct parser *parser, struct span text)
{
    struct buffer *const letters = &parser->chunk->letter_store;
    size_t count = 0;
    buffer_reserve(letters, text.length);
    while (text.length > 0) {
        struct letters_copied copied;
        parser->kernels->copy_letters(text.bytes, text.length, letters->bytes + letters->length,
                                      &copied);
        if (copied.consumed < text.length && text.bytes[copied.consumed] == 0)
            copied.consumed += parser_pass_nuls(parser, ascii_rest(text, copied.consumed));
        else if (copied.consumed < text.length)
            letters->bytes[letters->length + copied.letters++] = text.bytes[copied.consumed++];
        parser_keep_letters(parser, &copied);
        count += copied.letters;
        text = ascii_rest(text, copied.consumed);
    }
    return count;
}

void parser_note(struct parser *parser, enum note_cause cause, uint64_t line, const char *format,
                 ...)
{
    if (parser->noted[cause])
        return;
    parser->noted[cause] = true;
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    message_format(text, format, arguments);
    va_end(arguments);
    notes_add(&parser->chunk->notes, cause, "%s: line %" PRIu64 ": %s",
              parser->stream->origin->name, line, text);
}

bool parser_fail(struct parser *parser, uint64_t line, const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    message_format(cause, format, arguments);
    va_end(arguments);
    parser->failed = true;
    return fault_set(&parser->fault, "%s: %s %" PRIu64 ": %s", parser->stream->origin->name,
                     parser->kind->format == FORMAT_BAM ? "record" : "line", line, cause);
}
