/* Cuts long records into overlapping slices, so that memory stays small and each hit is found once.
 *
 * A chunk that ends within a record does not own its last `margin` letters: they are there so that
 * a hit that starts before them can be seen whole. The next chunk begins with a copy of the tail,
 * which is those letters and the `margin` letters before them, and it owns from where the previous
 * chunk stopped.
 *
 * For example, with a margin of 2 and a record of 20 letters (owned letters are in capitals):
 *
 *     record    a b c d e f g h i j k l m n o p q r s t
 *     chunk 1   A B C D E F G H i j                       first_offset 0,  owns [0, 8)
 *     chunk 2               g h I J K L M N O P q r       first_offset 6,  owns [2, 10)
 *     chunk 3                               o p Q R S T   first_offset 14, owns [2, 7)
 *
 * Chunk 3 also owns the newline that ends the record.
 *
 * Invariants:
 *
 * - The owned ranges of successive chunks tile the input.
 * - Every owned letter has `margin` letters on each side in its chunk, or else all that the record
 *   has on that side. Only a fault can cut that short.
 * - Every slice repeats the record's header.
 * - A circular record is never sliced, nor is any record if the shape asks for whole records. The
 *   chunk then grows until the record ends. */
#include "input/format/slicer.h"

#include <assert.h>

enum {
    READS_PER_CHUNK = 16,
};

static struct chunk_record *last_record(const struct chunk *chunk)
{
    return &chunk->records[chunk->record_count - 1];
}

struct chunk_record *slicer_open(struct slicer *slicer, struct span header, size_t raw_start)
{
    struct chunk_record *const record = chunk_add_with_header(slicer->parser.chunk, header);
    record->raw_start = raw_start;
    slicer->parser.number++;
    slicer->parser.after_gap = false;
    slicer->open = true;
    return record;
}

static void measure_record(const struct slicer *slicer, const struct chunk *chunk, size_t raw_end)
{
    struct chunk_record *const record = last_record(chunk);
    record->length = chunk->letter_store.length - record->start;
    if (slicer->parser.shape->keep_raw)
        record->raw_length = raw_end - record->raw_start;
}

void slicer_close(struct slicer *slicer, size_t raw_end)
{
    struct chunk *const chunk = slicer->parser.chunk;
    if (!slicer->open)
        return;
    measure_record(slicer, chunk, raw_end);
    buffer_append_byte(&chunk->letter_store, '\n');
    slicer->open = false;
}

bool slicer_stops(struct slicer *slicer)
{
    slicer->stopped = slicer->filled && slicer->parser.chunk->record_count > 0;
    return slicer->stopped;
}

static void resume(struct slicer *slicer, struct chunk *chunk)
{
    chunk->first_number = slicer->parser.number - slicer->open;
    slicer->filled = false;
    slicer->stopped = false;
    if (!slicer->open)
        return;
    chunk_add_with_header(chunk, buffer_span(&slicer->header));
    buffer_append_span(&chunk->letter_store, buffer_span(&slicer->tail));
    chunk->first_offset = slicer->tail_offset;
    chunk->own_from = slicer->tail_owned_from;
}

static void finish(const struct slicer *slicer, struct chunk *chunk)
{
    chunk_own_all(chunk);
    chunk->headers = chunk->header_store.bytes;
    chunk->last_continues = slicer->open;
    if (slicer->open)
        measure_record(slicer, chunk, slicer->parser.at);
}

/* Whether the chunk may end here, in the middle of a record. A chunk with no other record must own
 * enough letters to be worth repeating the margins and the header. */
static bool can_slice(const struct slicer *slicer, const struct chunk *chunk)
{
    const struct chunk_shape *const shape = slicer->parser.shape;
    if (shape->whole_records || !slicer->open || last_record(chunk)->circular)
        return false;
    return chunk->record_count > 1 || chunk->letter_store.length - chunk->own_from >
                                          2 * shape->margin + last_record(chunk)->header_length;
}

/* Ends the chunk within the open record, and saves what the next chunk must repeat. */
static void slice(struct slicer *slicer, struct chunk *chunk)
{
    const size_t margin = slicer->parser.shape->margin;
    finish(slicer, chunk);
    const struct chunk_record *const record = last_record(chunk);
    chunk->own_to = size_max(record->start, size_sub_or_zero(chunk->letters.length, margin));
    const size_t kept = size_max(record->start, size_sub_or_zero(chunk->own_to, margin));
    slicer->tail_offset =
        (chunk->record_count == 1 ? chunk->first_offset : 0) + kept - record->start;
    slicer->tail_owned_from = chunk->own_to - kept;
    slicer->tail.length = 0;
    buffer_append_span(&slicer->tail, span_slice(chunk->letters, kept, chunk->letters.length));
    slicer->header.length = 0;
    buffer_append_span(&slicer->header, chunk_record_header(chunk, record));
    /* If this chunk owns none of the record, the next chunk repeats all its letters, so it is left
     * out here. It must stay if raw bytes are kept, because those are not repeated. */
    if (chunk->own_to == record->start && !slicer->parser.shape->keep_raw) {
        chunk->letters.length = record->start;
        chunk->record_count--;
        chunk->last_continues = false;
    }
}

/* Reads more input for a chunk that cannot end yet. It reads little at first, since whatever lies
 * past the record's end must be copied to the next chunk, and more as the record grows. */
static bool read_on(struct slicer *slicer, struct chunk *chunk)
{
    struct parser *const parser = &slicer->parser;
    const struct span rest = parser_rest(parser);
    const size_t size = parser->shape->size;
    if (!parser->shape->keep_raw) {
        memmove(chunk->raw.bytes, rest.bytes, rest.length);
        chunk->raw.length = rest.length;
        parser->at = 0;
    }
    slicer->filled = true;
    if (parser->shape->longest != 0 && chunk->raw.length > parser->shape->longest + size)
        return parser_fail_limit(parser, "record", parser->shape->longest);
    if (rest.length > size / READS_PER_CHUNK)
        return parser_extend(parser, parser->kind->grammar->line_name,
                             parser->kind->grammar->longest_line);
    const size_t so_far = slicer->open ? chunk->letter_store.length - last_record(chunk)->start : 0;
    parser_fill(parser, size_max(size / READS_PER_CHUNK + 1, size_min(so_far, size)));
    return true;
}

bool slicer_parse(struct parser *parser)
{
    struct slicer *const slicer = (struct slicer *)parser;
    struct chunk *const chunk = parser->chunk;
    resume(slicer, chunk);
    do {
        parser->kind->grammar->advance(slicer);
        if (parser->failed || slicer->stopped)
            break;
        if (parser->ended) {
            if (parser_sees_end(parser))
                parser->kind->grammar->end(slicer);
            break;
        }
        if (can_slice(slicer, chunk)) {
            slice(slicer, chunk);
            return true;
        }
    } while (read_on(slicer, chunk));
    finish(slicer, chunk);
    return slicer->stopped;
}

void slicer_release(struct parser *parser)
{
    struct slicer *const slicer = (struct slicer *)parser;
    buffer_free(&slicer->header);
    buffer_free(&slicer->tail);
}

void slicer_assume_open(struct slicer *helper)
{
    const size_t room = 2 * helper->parser.shape->margin;
    helper->open = true;
    helper->tail.length = 0;
    memset(buffer_reserve(&helper->tail, room), '\n', room);
    helper->tail.length = helper->tail_owned_from = room;
}

bool slicer_join_open(struct slicer *slicer, const struct slicer *helper)
{
    struct chunk *const chunk = helper->parser.chunk;
    struct chunk_record *const first = &chunk->records[0];
    if (!slicer->open || (chunk->record_count == 1 &&
                          first->length <= 2 * helper->tail.length + slicer->header.length))
        return false;
    assert(slicer->tail.length <= helper->tail.length);
    first->start = helper->tail.length - slicer->tail.length;
    first->length -= first->start;
    if (slicer->tail.length > 0)
        memcpy(chunk->letter_store.bytes + first->start, slicer->tail.bytes, slicer->tail.length);
    first->header = chunk->header_store.length;
    first->header_length = slicer->header.length;
    buffer_append_span(&chunk->header_store, buffer_span(&slicer->header));
    chunk->first_number = slicer->parser.number - 1;
    chunk->first_offset = slicer->tail_offset;
    chunk->own_from = first->start + slicer->tail_owned_from;
    slicer->parser.at = helper->parser.at;
    slice(slicer, chunk);
    return true;
}
