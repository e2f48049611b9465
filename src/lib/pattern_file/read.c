/* The limits are checked each time a few more megabytes have come. What comes after the last check
 * is left to the loader, which knows the alphabet and counts letters exactly. */
#include "pattern_file/read.h"

#include "base/ascii.h"
#include "input/source/file.h"
#include "input/source/foreign.h"
#include "input/source/source.h"
#include "pattern_file/lines.h"
#include "pattern_file/records.h"
#include "pattern_file/table/cell.h"

/* Twice the limit on all patterns' letters, which leaves room for names and qualities. */
#define LARGEST_FILE ((size_t)PATTERN_SET_MAX_LETTERS * 2)
#define READ_SIZE (256 * KIB)

/* How far the checks have got. A body is the lines that make up a record's letters or qualities. */
struct watch {
    size_t checked;   /* an offset, at the start of a line */
    size_t lines;     /* the number of lines before it */
    size_t body_line; /* where the current body starts, or 0 outside one */
    size_t body_size;
    bool verbatim;
};

static bool opens_body(struct span line)
{
    const uint8_t first = ascii_at(line, 0);
    return first == '>' || first == '@' || first == '+' || span_starts_with(line, "ORIGIN") ||
           span_starts_with(line, "SQ   ");
}

static void follow_body(struct watch *watch, struct span line, size_t number)
{
    if (opens_body(line)) {
        watch->body_line = number + 1;
        watch->body_size = 0;
    } else if (span_starts_with(line, "//")) {
        watch->body_line = watch->body_size = 0;
    } else if (watch->body_line != 0 && !ascii_is_among(ascii_at(line, 0), ";#")) {
        watch->body_size += line.length + 1;
    }
}

/* A FASTQ record that never comes to its + line is known by its @ and its bases. */
static bool holds_records(struct span file)
{
    return pattern_records_have_letters(file) ||
           (file.bytes[0] == '@' && cell_has_run_of_bases(ascii_rest(file, file.length - KIB)));
}

/* Checks the lines that have come since the last call, and fails the stream if one is over a limit.
 * The last line may be unfinished, so the next call starts at it again. */
static void check_limits(struct watch *watch, struct span file, struct stream *stream)
{
    struct lines lines = {ascii_rest(file, watch->checked), watch->lines};
    for (struct span line; !stream->failed && lines_next(&lines, &line);) {
        const bool header = line.length > LONGEST_PATTERN_TEXT && !watch->verbatim &&
                            ascii_is_among(line.bytes[0], ">@+");
        if (line.length > (header ? LONGEST_PATTERN_NAME : LONGEST_PATTERN_TEXT))
            stream_fail(stream, "line %zu: %s", lines.number,
                        header ? TOO_LONG_A_NAME : TOO_LONG_A_PATTERN);
        if (lines.rest.length == 0)
            return;
        watch->checked = file.length - lines.rest.length;
        watch->lines = lines.number;
        if (!watch->verbatim)
            follow_body(watch, line, lines.number);
        if (watch->verbatim || watch->body_size <= LONGEST_PATTERN_TEXT)
            continue;
        if (holds_records(file))
            stream_fail(stream, "line %zu: " TOO_LONG_A_PATTERN, watch->body_line);
        watch->verbatim = true;
    }
}

static void read_all(struct stream *stream, bool verbatim, struct buffer *bytes)
{
    struct watch watch = {.verbatim = verbatim};
    size_t next_check = LONGEST_PATTERN_TEXT;
    bool over = stream->origin->size > LARGEST_FILE;
    if (!over)
        buffer_reserve(bytes, (size_t)stream->origin->size + 1);
    for (size_t length = 1; length > 0 && !over && !stream->failed;) {
        uint8_t *const target =
            buffer_reserve(bytes, bytes->length < bytes->capacity ? 1 : READ_SIZE);
        length = stream_read(stream, target, size_min(bytes->capacity - bytes->length, READ_SIZE));
        bytes->length += length;
        over = bytes->length > LARGEST_FILE;
        if (bytes->length > next_check) {
            check_limits(&watch, buffer_span(bytes), stream);
            next_check = bytes->length + LONGEST_PATTERN_TEXT;
        }
    }
    if (over)
        stream_fail(stream, "this list is over the limit of %zu bytes", LARGEST_FILE);
}

bool pattern_file_read(const char *path, bool verbatim, struct buffer *bytes, struct notes *notes,
                       struct fault *fault)
{
    const struct source_options options = {.kernels = simd_available(0)};
    struct stream *const file = file_open(path, source_name(path), fault);
    struct stream *const stream = file != NULL ? source_decode(file, options, fault) : NULL;
    if (stream == NULL)
        return false;
    if (foreign_is_bam(stream_peek(stream, 0))) {
        stream_close(stream);
        return foreign_refuse_bam(source_name(path), fault);
    }
    read_all(stream, verbatim, bytes);
    const bool read = !stream->failed;
    if (read)
        stream_note_end(stream, notes);
    else
        *fault = stream->fault;
    stream_close(stream);
    return read;
}
