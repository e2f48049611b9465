#include "transcript.h"

#include "base/sizes.h"

#define NAME "input"

/* The record that is being put together from slices. */
struct assembly {
    struct transcript *transcript;
    const struct chunk_shape *shape;
    bool mates;
    uint64_t finished; /* the number of complete records */
    struct buffer letters;
    size_t owned; /* how many of `letters` the slices so far own */
};

void transcript_free(struct transcript *transcript)
{
    buffer_free(&transcript->records);
    buffer_free(&transcript->raw);
    notes_free(&transcript->notes);
}

void transcript_add(struct transcript *transcript, struct span header, struct span letters,
                    bool circular)
{
    buffer_append_span(&transcript->records, header);
    buffer_append_string(&transcript->records, circular ? "\ncircular\n" : "\n");
    buffer_append_span(&transcript->records, letters);
    buffer_append_byte(&transcript->records, '\n');
}

static size_t first_start(const struct chunk *chunk)
{
    return chunk->record_count > 0 ? chunk->records[0].start : chunk->own_from;
}

/* Checks that a slice repeats the overlapping letters of the slice before it, and that its own
 * range starts where the previous one ended. */
static bool resumes(struct assembly *assembly, const struct chunk *chunk)
{
    const size_t offset = (size_t)chunk->first_offset;
    CHECK(chunk->first_number == assembly->finished / (assembly->mates ? 2 : 1) + 1);
    const size_t start = first_start(chunk);
    CHECK(offset + chunk->own_from - start == assembly->owned);
    CHECK(offset == 0 || chunk->own_from - start >= assembly->shape->margin);
    const size_t repeated = assembly->letters.length - offset;
    CHECK(start + repeated <= chunk->letters.length &&
          (repeated == 0 || assembly->letters.bytes != NULL));
    CHECK(repeated == 0 ||
          span_equals(span_slice(buffer_span(&assembly->letters), offset, offset + repeated),
                      span_slice(chunk->letters, start, start + repeated)));
    assembly->letters.length = offset;
    return true;
}

static void finish_record(struct assembly *assembly, struct span header, bool circular)
{
    transcript_add(assembly->transcript, header, buffer_span(&assembly->letters), circular);
    assembly->finished++;
    assembly->letters.length = 0;
    assembly->owned = 0;
}

static bool take_lines(struct assembly *assembly, struct span lines)
{
    while (lines.length > 0) {
        const uint8_t *const newline = memchr(lines.bytes, '\n', lines.length);
        CHECK(newline != NULL);
        const size_t length = (size_t)(newline - lines.bytes);
        buffer_append(&assembly->letters, lines.bytes, length);
        finish_record(assembly, (struct span){0}, false);
        if (assembly->shape->keep_raw)
            buffer_append(&assembly->transcript->raw, lines.bytes, length + 1);
        lines = span_slice(lines, length + 1, lines.length);
    }
    return true;
}

static bool take_records(struct assembly *assembly, const struct chunk *chunk, bool more)
{
    size_t at = first_start(chunk);
    for (size_t index = 0; index < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        const bool open = chunk->last_continues && index + 1 == chunk->record_count;
        CHECK(record->start == at);
        at += record->length + !open;
        CHECK(at <= chunk->letters.length && (open || chunk->letters.bytes[at - 1] == '\n'));
        buffer_append(&assembly->letters, chunk->letters.bytes + record->start, record->length);
        if (open && more) {
            CHECK(!assembly->shape->whole_records && !record->circular);
            CHECK(chunk->own_to >= record->start && chunk->own_to + assembly->shape->margin <= at);
            assembly->owned = assembly->letters.length - (at - chunk->own_to);
            return true;
        }
        finish_record(assembly, chunk_record_header(chunk, record), record->circular);
        if (assembly->shape->keep_raw && !open)
            buffer_append(&assembly->transcript->raw, chunk->raw.bytes + record->raw_start,
                          record->raw_length);
    }
    CHECK(at == chunk->letters.length && at == chunk->own_to);
    return true;
}

bool transcript_read(struct transcript *transcript, struct reader *reader,
                     const struct chunk_shape *shape)
{
    if (reader == NULL)
        return true;
    const struct input_facts *const facts = reader_facts(reader);
    struct assembly assembly = {transcript, shape, .mates = facts->mate_name != NULL};
    struct chunk chunk = {0};
    bool sound = true;
    transcript->format = facts->format;
    transcript->protein = facts->protein;
    for (enum read_result result = READ_MORE; sound && result == READ_MORE;) {
        struct fault fault;
        result = reader_next(reader, shape, &chunk, &fault);
        if (result == READ_FAULT)
            transcript->fault = fault;
        notes_move(&transcript->notes, &chunk.notes);
        sound = resumes(&assembly, &chunk) &&
                (chunk.bare_lines ? take_lines(&assembly, chunk.letters)
                                  : take_records(&assembly, &chunk, result == READ_MORE));
    }
    buffer_free(&assembly.letters);
    chunk_free(&chunk);
    reader_close(reader);
    return sound;
}

struct chunk_shape transcript_random_shape(struct random *random)
{
    struct chunk_shape shape = {.size = 64, .keep_raw = random_one_in(random, 3)};
    shape.size += random_below(random, random_one_in(random, 4) ? 4000 : 100);
    shape.margin = random_below(random, random_one_in(random, 4) ? 300 : 10);
    shape.whole_records = shape.keep_raw || random_one_in(random, 5);
    shape.room = random_below(random, 3);
    return shape;
}

struct trickle {
    struct stream stream;
    struct stream_origin origin;
    struct random random;
    size_t most;
    bool silent;
};

static size_t read_trickle(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct trickle *const trickle = (struct trickle *)stream;
    const size_t length = random_between(&trickle->random, 1, trickle->most);
    trickle->silent = random_one_in(&trickle->random, 4);
    return stream_read(stream->inner, target, size_min(capacity, length));
}

/* Simulates a short pause. It outlasts a brief wait, which ends a chunk early, but not a long one,
 * such as the wait for enough bytes to tell the format. */
static bool is_ready(struct stream *stream, int milliseconds)
{
    return !((struct trickle *)stream)->silent || milliseconds > 100;
}

struct stream *trickle_open(struct span bytes, size_t most, uint64_t seed)
{
    static const struct stream_kind kind = {.read = read_trickle, .ready = is_ready};
    struct trickle *trickle = stream_create(&kind, stream_of_span(bytes, NAME), sizeof *trickle);
    trickle->origin.name = NAME;
    trickle->origin.hurried = seed % 2 == 1;
    trickle->stream.origin = &trickle->origin;
    trickle->random.state = seed;
    trickle->most = most;
    return &trickle->stream;
}

static bool are_same(const struct transcript *left, const struct transcript *right, bool with_raw)
{
    CHECK(left->format == right->format && left->protein == right->protein);
    CHECK(strcmp(left->fault.message, right->fault.message) == 0);
    CHECK(span_equals(buffer_span(&left->records), buffer_span(&right->records)));
    CHECK(span_equals(buffer_span(&left->notes.entries), buffer_span(&right->notes.entries)));
    CHECK(!with_raw || span_equals(buffer_span(&left->raw), buffer_span(&right->raw)));
    return true;
}

bool transcript_is_stable(struct span bytes, enum input_format format, uint64_t seed)
{
    const struct chunk_shape at_once = {bytes.length + 1, .whole_records = true, .keep_raw = true};
    struct reader_request request = {.format = format, .source.kernels = simd_available(0)};
    struct random random = {seed};
    struct transcript first = {0};
    bool stable = transcript_read(
        &first, reader_of_stream(stream_of_span(bytes, NAME), &request, &first.fault), &at_once);
    request.source.pool = random_pool(&random);
    for (size_t set = 0; stable && (request.source.kernels = simd_available(set)) != NULL; set++) {
        const struct chunk_shape shape = transcript_random_shape(&random);
        struct stream *const stream = random_one_in(&random, 2)
                                          ? trickle_open(bytes, 1 + bytes.length / 8, seed + set)
                                          : stream_of_span(bytes, NAME);
        struct transcript other = {0};
        stable =
            transcript_read(&other, reader_of_stream(stream, &request, &other.fault), &shape) &&
            are_same(&first, &other, shape.keep_raw);
        transcript_free(&other);
    }
    pool_free(request.source.pool);
    transcript_free(&first);
    return stable;
}
