#include "input/format/sam_header.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "input/format/parser.h"
#include "input/format/sam_record.h"
#include "input/source/source.h"

#define READ_SIZE (64 * KIB)

void sam_header_free(struct sam_header *header)
{
    if (header == NULL)
        return;
    buffer_free(&header->text);
    buffer_free(&header->references);
    memory_free(header->by_number);
    memory_free(header->by_name);
    memory_free(header);
}

static int compare_names(const void *left, const void *right)
{
    return span_compare(((const struct sam_reference *)left)->name,
                        ((const struct sam_reference *)right)->name);
}

int32_t sam_header_find(const struct sam_header *header, struct span name)
{
    const struct sam_reference *const found =
        bsearch(&(struct sam_reference){.name = name}, header->by_name, header->reference_count,
                sizeof *found, compare_names);
    return found != NULL ? found->number : -1;
}

/* Builds the tables by number and by name. Each stored reference consists of the size of its name
 * (4 bytes, counting a NUL), the name, and the reference's length (4 bytes). */
static struct sam_header *list_references(struct sam_header *header)
{
    const size_t count = header->reference_count;
    const uint8_t *next = header->references.bytes;
    header->by_number = memory_allocate(count + 1, sizeof *header->by_number);
    header->by_name = memory_allocate(count + 1, sizeof *header->by_name);
    for (size_t number = 0; number < count; number++) {
        const size_t size = word_load_part(next, 4);
        header->by_name[number] = header->by_number[number] =
            (struct sam_reference){{next + 4, size - 1}, (int32_t)number};
        next += 4 + size + 4;
    }
    qsort(header->by_name, count, sizeof *header->by_name, compare_names);
    return header;
}

static struct sam_header *fail(struct sam_header *header, const struct stream *stream,
                               struct fault *fault)
{
    *fault = stream->fault;
    sam_header_free(header);
    return NULL;
}

static bool add_reference(struct sam_header *header, struct span line)
{
    struct span name = {0};
    int64_t length = -1;
    while (line.length > 0) {
        const struct span field = span_take_field(&line, '\t');
        if (span_starts_with(field, "SN:"))
            name = ascii_rest(field, 3);
        if (span_starts_with(field, "LN:") &&
            !sam_parse_number(ascii_rest(field, 3), 0, INT64_MAX, &length))
            return false;
    }
    bam_append(&header->references, name.length + 1, 4);
    buffer_append_span(&header->references, name);
    buffer_append_byte(&header->references, 0);
    /* A length that is too large for BAM's field is capped there; the text keeps the true one. */
    bam_append(&header->references, length <= UINT32_MAX ? (uint64_t)length : UINT32_MAX, 4);
    header->reference_count++;
    return name.length > 0 && length >= 0;
}

struct sam_header *sam_header_read_text(struct stream *stream, struct fault *fault)
{
    struct sam_header *const header = memory_zeroed(1, sizeof *header);
    while (ascii_is_among(ascii_at(stream_peek(stream, 1), 0), "@\r\n")) {
        struct span head = stream_peek(stream, 1);
        while (memchr(head.bytes, '\n', head.length) == NULL && !stream->ended &&
               head.length <= PARSER_LONGEST_HEADER)
            head = stream_peek_line(stream, 2 * head.length);
        struct span rest = head;
        struct span line = span_take_field(&rest, '\n');
        line.length -= line.length > 0 && line.bytes[line.length - 1] == '\r';
        header->lines++;
        if (line.length > PARSER_LONGEST_HEADER || header->text.length > PARSER_LONGEST_UNIT)
            stream_fail(stream,
                        "line %" PRIu64
                        ": this SAM header is over the limit of 64 MiB a line, or 1 GiB in all",
                        header->lines);
        else if (line.length > 0 && (!ascii_is_letter(ascii_at(line, 2)) ||
                                     (line.length > 3 && line.bytes[3] != '\t')))
            stream_fail(
                stream,
                "line %" PRIu64
                ": this is no line of a SAM header; if the file is FASTQ, leave out --input sam",
                header->lines);
        else if (span_starts_with(line, "@SQ") && !add_reference(header, line))
            stream_fail(stream,
                        "line %" PRIu64 ": this @SQ line lacks a name (SN) or a length (LN)",
                        header->lines);
        else {
            buffer_append_span(&header->text, line);
            buffer_append(&header->text, "\n", line.length > 0);
            stream_skip(stream, head.length - rest.length);
            continue;
        }
        return fail(header, stream, fault);
    }
    return list_references(header);
}

/* Appends `size` bytes of the stream to `target`. The size may be corrupt, so memory is allocated
 * only as the bytes arrive. */
static bool take_bytes(struct stream *stream, size_t size, struct buffer *target)
{
    for (size_t length = 0; size > 0; size -= length) {
        const struct span head = stream_peek(stream, size_min(size, READ_SIZE));
        length = size_min(size, head.length);
        if (length == 0 || target->length > PARSER_LONGEST_UNIT)
            return false;
        buffer_append(target, head.bytes, length);
        stream_skip(stream, length);
    }
    return true;
}

static bool take_number(struct stream *stream, size_t *number)
{
    const struct span head = stream_peek(stream, 4);
    if (head.length < 4)
        return false;
    *number = word_load_part(head.bytes, 4);
    stream_skip(stream, 4);
    return *number <= INT32_MAX;
}

static bool take_references(struct stream *stream, struct sam_header *header, bool adds_lines)
{
    struct buffer *const stored = &header->references;
    for (size_t number = 0, size = 0; number < header->reference_count; number++) {
        if (!take_number(stream, &size) || size == 0)
            return false;
        bam_append(stored, size, 4);
        if (!take_bytes(stream, size + 4, stored) || stored->bytes[stored->length - 5] != 0)
            return false;
        if (adds_lines)
            buffer_append_format(&header->text, "@SQ\tSN:%s\tLN:%" PRIu32 "\n",
                                 (const char *)stored->bytes + stored->length - 4 - size,
                                 word_load_part(stored->bytes + stored->length - 4, 4));
    }
    return true;
}

struct sam_header *sam_header_read_binary(struct stream *stream, struct fault *fault)
{
    struct sam_header *const header = memory_zeroed(1, sizeof *header);
    struct buffer *const text = &header->text;
    size_t size = 0;
    stream_skip(stream, sizeof BAM_MAGIC - 1);
    if (take_number(stream, &size) && take_bytes(stream, size, text) &&
        take_number(stream, &header->reference_count)) {
        /* The text may be padded with NULs, and may leave the references out. */
        buffer_append_byte(text, 0);
        const char *const lines = (const char *)text->bytes;
        const bool has_references =
            strncmp(lines, "@SQ\t", 4) == 0 || strstr(lines, "\n@SQ\t") != NULL;
        text->length = strlen(lines);
        buffer_append(text, "\n", text->length > 0 && text->bytes[text->length - 1] != '\n');
        if (take_references(stream, header, !has_references))
            return list_references(header);
    }
    stream_fail(stream, "the BAM header is truncated or corrupt");
    return fail(header, stream, fault);
}

static bool claims_order(struct span field)
{
    return (span_starts_with(field, "SO:") || span_starts_with(field, "SS:") ||
            span_starts_with(field, "GO:")) &&
           !ascii_is_listed(ascii_rest(field, 3), "unknown unsorted none");
}

void sam_header_append_without_order(const struct sam_header *header, struct buffer *out)
{
    for (struct span rest = buffer_span(&header->text); rest.length > 0;
         buffer_append_byte(out, '\n')) {
        struct span line = span_take_field(&rest, '\n');
        if (!span_starts_with(line, "@HD\t")) {
            buffer_append_span(out, line);
            continue;
        }
        buffer_append_span(out, span_take_field(&line, '\t'));
        while (line.length > 0) {
            const struct span field = span_take_field(&line, '\t');
            if (claims_order(field))
                continue;
            buffer_append_byte(out, '\t');
            buffer_append_span(out, field);
        }
    }
}

void sam_header_append_binary(const struct sam_header *header, struct buffer *out)
{
    buffer_append_string(out, BAM_MAGIC);
    bam_append(out, header->text.length, 4);
    buffer_append_span(out, buffer_span(&header->text));
    bam_append(out, header->reference_count, 4);
    buffer_append_span(out, buffer_span(&header->references));
}
