#include "gzip_oracle.h"

#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "input/codec/gzip_member.h"
#include "input/source/file.h"
#include "input/source/layers.h"
#include "transcript.h"

#define READ_SIZE (64 * KIB)

struct unpacked {
    struct buffer bytes;
    struct fault fault; /* empty if there was none */
};

enum verdict {
    WHOLE,
    BROKEN,
    DOUBTFUL, /* zlib refuses it, but other decoders may read it */
};

/* Whether zlib's complaint is about something that other decoders may accept: a Huffman code with
 * unused bit patterns. */
static bool is_pedantic(const char *complaint)
{
    static const char *const complaints[] = {
        "invalid code lengths set", "invalid literal/lengths set", "invalid distances set"};
    for (size_t index = 0; complaint != NULL && index < COUNT_OF(complaints); index++) {
        if (strcmp(complaint, complaints[index]) == 0)
            return true;
    }
    return false;
}

static enum verdict unpack_member_with_zlib(struct span *packed, struct buffer *bytes)
{
    z_stream stream = {.next_in = (Bytef *)packed->bytes, .avail_in = (uInt)packed->length};
    int result = inflateInit2(&stream, MAX_WBITS + WITH_GZIP_WRAPPER);
    while (result == Z_OK) {
        stream.next_out = buffer_reserve(bytes, READ_SIZE);
        stream.avail_out = READ_SIZE;
        result = inflate(&stream, Z_NO_FLUSH);
        bytes->length += READ_SIZE - stream.avail_out;
    }
    *packed = span_slice(*packed, stream.total_in, packed->length);
    const enum verdict verdict = result == Z_STREAM_END    ? WHOLE
                                 : is_pedantic(stream.msg) ? DOUBTFUL
                                                           : BROKEN;
    inflateEnd(&stream);
    return verdict;
}

static enum verdict unpack_with_zlib(struct span packed, struct buffer *bytes)
{
    enum verdict verdict = unpack_member_with_zlib(&packed, bytes);
    while (verdict == WHOLE && packed.length > 0) {
        /* Padding or another codec's data may follow a member, and zlib cannot judge either. */
        verdict = packed.bytes[0] == 0x1f ? unpack_member_with_zlib(&packed, bytes) : DOUBTFUL;
    }
    return verdict;
}

static struct unpacked drain(struct stream *stream, struct random *random)
{
    struct unpacked unpacked = {0};
    for (size_t length = 1; length > 0; unpacked.bytes.length += length) {
        const size_t room = random_between(random, 1, READ_SIZE);
        length = stream_read(stream, buffer_reserve(&unpacked.bytes, room), room);
    }
    if (stream->failed)
        unpacked.fault = stream->fault;
    stream_close(stream);
    return unpacked;
}

static bool agrees_with_zlib(struct span packed, const struct unpacked *ours)
{
    struct buffer expected = {0};
    const enum verdict verdict = unpack_with_zlib(packed, &expected);
    const size_t shared = size_min(expected.length, ours->bytes.length);
    const bool alike = shared == 0 || memcmp(expected.bytes, ours->bytes.bytes, shared) == 0;
    const bool as_long = expected.length == ours->bytes.length;
    const bool failed = ours->fault.message[0] != '\0';
    buffer_free(&expected);
    CHECK(alike);
    CHECK(verdict != WHOLE || (as_long && !failed));
    CHECK(verdict != BROKEN || failed);
    return true;
}

static struct stream *open_saved(struct span packed)
{
    struct fault fault;
    char *const path = check_temporary_file();
    struct stream *const stream =
        check_save(path, packed) ? file_open(path, "input", &fault) : NULL;
    if (stream == NULL)
        abort();
    unlink(path);
    memory_free(path);
    return stream;
}

static size_t random_piece_size(struct random *random, size_t length)
{
    if (random_one_in(random, 6))
        return 0;
    return 16 + length / 400 +
           random_below(random, 1 + length / (random_one_in(random, 2) ? 4 : 40));
}

static struct unpacked unpack_somehow(struct span packed, const struct simd_kernels *kernels,
                                      struct random *random)
{
    const bool piped = random_one_in(random, 2);
    const bool alone = random_one_in(random, 4);
    struct stream *const stored =
        piped ? trickle_open(packed, 1 + packed.length / 8, random_next(random))
              : open_saved(packed);
    const struct source_options options = {
        .pool = alone ? NULL : pool_create((unsigned)random_between(random, 2, 4), NULL),
        .kernels = kernels,
        .piece_size = random_piece_size(random, packed.length),
    };
    const bool by_library =
        alone && !piped && !gzip_starts_bgzf(stream_peek(stored, BGZF_HEADER_SIZE));
    const struct unpacked unpacked =
        drain((by_library ? decoder_open : gunzip_open)(stored, 0, options), random);
    pool_free(options.pool);
    return unpacked;
}

static bool are_same(const struct unpacked *left, const struct unpacked *right)
{
    if (strcmp(left->fault.message, right->fault.message) != 0)
        return check_failed("'%s' is not '%s'", left->fault.message, right->fault.message);
    CHECK(span_equals(buffer_span(&left->bytes), buffer_span(&right->bytes)));
    return true;
}

bool gzip_reads_alike(struct span packed, uint64_t seed)
{
    struct random random = {seed};
    const struct source_options plainly = {.kernels = simd_available(0)};
    struct unpacked first =
        drain(gunzip_open(stream_of_span(packed, "input"), 0, plainly), &random);
    bool alike = agrees_with_zlib(packed, &first);
    for (size_t set = 0; alike && simd_available(set) != NULL; set++) {
        struct unpacked other = unpack_somehow(packed, simd_available(set), &random);
        alike = are_same(&first, &other);
        buffer_free(&other.bytes);
    }
    buffer_free(&first.bytes);
    return alike;
}
