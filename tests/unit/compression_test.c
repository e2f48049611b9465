/* Reads back gzip written by zlib and BGZF written by a sink, whole, cut short and corrupted. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "files/sink.h"
#include "gzip_oracle.h"
#include "input/source/source.h"
#include "transcript.h"

enum {
    MAGIC_SIZE = 2,
};

struct sample {
    struct buffer plain;
    struct buffer packed;
};

static void sample_free(struct sample *sample)
{
    buffer_free(&sample->plain);
    buffer_free(&sample->packed);
}

/* Appends random bases, or noise that does not compress, and returns what it appended. A sample
 * starts with a NUL in its first line, so that the source takes it as binary and leaves its line
 * ends alone. */
static struct span add_plain(struct sample *sample, struct random *random, size_t length)
{
    struct buffer *const plain = &sample->plain;
    const size_t start = plain->length;
    const bool noise = random_one_in(random, 3);
    if (start == 0)
        buffer_append(plain, "noise\0 or bases\n", 16);
    uint8_t *const bytes = buffer_reserve(plain, length);
    for (size_t at = 0; at < length; at++)
        bytes[at] =
            noise ? (uint8_t)random_next(random) : (uint8_t) "ACGT"[random_next(random) % 4];
    plain->length += length;
    return span_slice(buffer_span(plain), start, plain->length);
}

static void add_gzip_member(struct sample *sample, struct random *random, size_t length)
{
    const struct span plain = add_plain(sample, random, length);
    uint8_t field[] = "a name, a comment or an extra field";
    gz_header header = {.hcrc = random_one_in(random, 2)};
    header.extra = random_one_in(random, 2) ? field : NULL;
    header.extra_len = (uInt)random_below(random, sizeof field);
    header.name = random_one_in(random, 2) ? field : NULL;
    header.comment = random_one_in(random, 2) ? field : NULL;
    const size_t room = 2 * plain.length + KIB;
    z_stream stream = {
        .next_in = (Bytef *)plain.bytes,
        .avail_in = (uInt)plain.length,
        .next_out = buffer_reserve(&sample->packed, room),
        .avail_out = (uInt)room,
    };
    if (deflateInit2(&stream, (int)random_below(random, 3), Z_DEFLATED,
                     MAX_WBITS + WITH_GZIP_WRAPPER, (int)random_between(random, 1, 8),
                     Z_DEFAULT_STRATEGY) != Z_OK ||
        deflateSetHeader(&stream, &header) != Z_OK || deflate(&stream, Z_FINISH) != Z_STREAM_END)
        abort();
    sample->packed.length += stream.total_out;
    deflateEnd(&stream);
}

static char *temporary_gzip_path(void)
{
    char *const unique = check_temporary_file();
    struct buffer path = {0};
    buffer_append_format(&path, "%s.gz", unique);
    buffer_append_byte(&path, '\0');
    unlink(unique);
    memory_free(unique);
    return (char *)path.bytes;
}

static void add_bgzf(struct sample *sample, struct random *random, size_t length)
{
    struct span left = add_plain(sample, random, length);
    char *const path = temporary_gzip_path();
    struct fault fault;
    struct pool *const pool = random_pool(random);
    struct sink *const sink = sink_open(path, true, pool, &fault);
    bool written = sink != NULL;
    while (written && left.length > 0) {
        const size_t part = random_between(random, 1, left.length);
        written = sink_write(sink, span_slice(left, 0, part), &fault);
        left = span_slice(left, part, left.length);
    }
    if (!written || !sink_commit(sink, &fault))
        abort();
    sink_close(sink);
    pool_free(pool);
    const size_t room = length + length / 100 + KIB;
    FILE *const file = fopen(path, "rb");
    if (file == NULL)
        abort();
    sample->packed.length += fread(buffer_reserve(&sample->packed, room), 1, room, file);
    (void)fclose(file);
    unlink(path);
    memory_free(path);
}

/* Serves the bytes either like a pipe, or like a file that claims to be large enough to be decoded
 * on several threads. */
static struct stream *packed_stream(struct random *random, struct span packed)
{
    if (random_one_in(random, 2)) {
        const size_t most = random_between(random, 1, 4 + packed.length / 50);
        return trickle_open(packed, most, random_next(random));
    }
    struct stream *const stream = stream_of_span(packed, "input");
    stream->origin->size = 1024 * MIB;
    return stream;
}

struct outcome {
    bool failed;
    bool prefix; /* the bytes that were read are a prefix of the original */
    size_t length;
    bool noted;
};

static struct outcome read_back(const struct sample *sample, struct random *random)
{
    struct fault fault;
    struct stream *const packed = packed_stream(random, buffer_span(&sample->packed));
    const struct source_options options = {
        random_pool(random), simd_available(0),
        random_below(random, 2) * random_between(random, 1 + sample->packed.length / 100, 64 * KIB),
        false};
    struct stream *const stream = source_decode(packed, options, &fault);
    struct buffer got = {0};
    for (size_t length = stream != NULL; length > 0; got.length += length) {
        const size_t room = random_between(random, 1, 1 + sample->plain.length / 4);
        length = stream_read(stream, buffer_reserve(&got, room), room);
    }
    const struct span start = {sample->plain.bytes, size_min(got.length, sample->plain.length)};
    const struct outcome outcome = {stream == NULL || stream->failed,
                                    span_equals(buffer_span(&got), start), got.length,
                                    stream != NULL && stream->origin->lacks_end_marker};
    stream_close(stream);
    pool_free(options.pool);
    buffer_free(&got);
    return outcome;
}

static size_t random_length(struct random *random)
{
    if (random_one_in(random, 40))
        return random_below(random, 3 * MIB);
    return random_one_in(random, 5)
               ? 0
               : random_below(random, random_one_in(random, 8) ? 200 * KIB : 2 * KIB);
}

static void add_member(struct sample *sample, struct random *random)
{
    const size_t length = random_length(random);
    (random_one_in(random, 2) ? add_bgzf : add_gzip_member)(sample, random, length);
}

static bool joined_members_read_back(struct random *random)
{
    struct sample sample = {0};
    for (size_t count = random_between(random, 1, 4); count > 0; count--)
        add_member(&sample, random);
    const struct outcome outcome = read_back(&sample, random);
    const size_t length = sample.plain.length;
    sample_free(&sample);
    CHECK(!outcome.failed && outcome.prefix && outcome.length == length);
    return true;
}

static bool cut_at_any_byte_is_a_fault(struct random *random)
{
    struct sample sample = {0};
    const size_t length = random_below(random, 150);
    (random_one_in(random, 2) ? add_bgzf : add_gzip_member)(&sample, random, length);
    struct outcome outcome = {.failed = true, .prefix = true};
    while (outcome.failed && outcome.prefix && --sample.packed.length > 0) {
        outcome = read_back(&sample, random);
        outcome.failed |= outcome.noted;
    }
    sample_free(&sample);
    CHECK(outcome.failed && outcome.prefix);
    return true;
}

static bool cut_spares_earlier_members(struct random *random)
{
    struct sample sample = {0};
    add_member(&sample, random);
    const struct sample first = sample;
    add_gzip_member(&sample, random, random_length(random));
    sample.packed.length =
        random_between(random, first.packed.length + 1, sample.packed.length - 1);
    const struct outcome outcome = read_back(&sample, random);
    sample_free(&sample);
    CHECK(outcome.failed && outcome.prefix && outcome.length >= first.plain.length);
    return true;
}

/* A change can be harmless, since a reader ignores some bytes, such as the time stamp. */
static bool corruption_is_a_fault_or_harmless(struct random *random)
{
    struct sample sample = {0};
    add_member(&sample, random);
    const size_t at = random_between(random, MAGIC_SIZE, sample.packed.length - 1);
    sample.packed.bytes[at] ^= (uint8_t)random_between(random, 1, UINT8_MAX);
    const struct outcome outcome = read_back(&sample, random);
    const size_t length = sample.plain.length;
    sample_free(&sample);
    CHECK(outcome.failed || (outcome.prefix && outcome.length == length));
    return true;
}

int main(void)
{
    static const struct property properties[] = {
        {"joined gzip and BGZF members read back", joined_members_read_back, 150},
        {"a cut at any byte is a fault, or between BGZF blocks a note", cut_at_any_byte_is_a_fault,
         20},
        {"a cut spares the members before it", cut_spares_earlier_members, 60},
        {"a changed byte is a fault, or harmless", corruption_is_a_fault_or_harmless, 200},
    };
    return check_properties(properties, COUNT_OF(properties));
}
