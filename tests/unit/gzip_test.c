/* Tests our gzip decoder on every shape of stream that zlib can be made to write. */
#include <stdlib.h>
#include <zlib.h>

#include "base/sizes.h"
#include "check.h"
#include "gzip_oracle.h"

enum {
    MAGIC_SIZE = 2,
    WINDOW = 32768,
};

struct style {
    int level;
    int memory_level; /* a low one gives tiny blocks */
    int strategy;
    size_t most_between_flushes;
};

static struct style random_style(struct random *random)
{
    static const int strategies[] = {Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE, Z_FILTERED};
    struct style style = {(int)random_below(random, 7), 1, Z_DEFAULT_STRATEGY, SIZE_MAX - 1};
    if (random_one_in(random, 3))
        style.memory_level = (int)random_between(random, 2, 9);
    if (random_one_in(random, 4))
        style.strategy = strategies[random_below(random, COUNT_OF(strategies))];
    if (random_one_in(random, 3))
        style.most_between_flushes = random_between(random, 50, 5000);
    return style;
}

static void deflate_part(z_stream *stream, struct span part, int flush, struct buffer *packed)
{
    const size_t room = 2 * part.length + 128 * KIB;
    stream->next_in = (Bytef *)part.bytes;
    stream->avail_in = (uInt)part.length;
    stream->next_out = buffer_reserve(packed, room);
    stream->avail_out = (uInt)room;
    if (deflate(stream, flush) != (flush == Z_FINISH ? Z_STREAM_END : Z_OK))
        abort();
    packed->length += room - stream->avail_out;
}

static void add_member(struct buffer *packed, struct span plain, struct style style,
                       struct random *random)
{
    static const int flushes[] = {Z_BLOCK, Z_PARTIAL_FLUSH, Z_SYNC_FLUSH, Z_FULL_FLUSH};
    z_stream stream = {0};
    if (deflateInit2(&stream, style.level, Z_DEFLATED, MAX_WBITS + WITH_GZIP_WRAPPER,
                     style.memory_level, style.strategy) != Z_OK)
        abort();
    for (size_t length;
         (length = random_between(random, 1, style.most_between_flushes)) < plain.length;
         plain = span_slice(plain, length, plain.length))
        deflate_part(&stream, span_slice(plain, 0, length),
                     flushes[random_below(random, COUNT_OF(flushes))], packed);
    deflate_part(&stream, plain, Z_FINISH, packed);
    deflateEnd(&stream);
}

/* Writes a copy of earlier bytes, from nearby or from anywhere in deflate's window. The caller adds
 * `length` to the buffer's length. */
static void add_repeat(struct buffer *plain, size_t length, struct random *random)
{
    const size_t reach = size_min(plain->length, random_one_in(random, 2) ? 40 : WINDOW);
    const size_t distance = random_between(random, 1, reach);
    uint8_t *const target = buffer_reserve(plain, length);
    for (size_t at = 0; at < length; at++)
        target[at] = *(target + at - distance);
}

/* Makes some byte values far rarer than others, so that they get the longest Huffman codes. */
static void add_skewed(uint8_t *target, size_t length, struct random *random)
{
    for (size_t at = 0; at < length; at++) {
        const uint64_t bits = random_next(random) | (uint64_t)1 << 15;
        target[at] = (uint8_t)(16 * (uint64_t)__builtin_ctzll(bits) + (bits >> 60));
    }
}

static struct buffer random_plain(struct random *random, size_t wanted)
{
    struct buffer plain = {0};
    const size_t longest = random_one_in(random, 4) ? 20 * KIB : 300;
    for (size_t length; plain.length < wanted; plain.length += length) {
        length = size_min(random_between(random, 1, longest), wanted - plain.length);
        if (plain.length > 0 && random_one_in(random, 2))
            add_repeat(&plain, length, random);
        else if (random_one_in(random, 4))
            add_skewed(buffer_reserve(&plain, length), length, random);
        else
            random_letters(random, "ACGTACGTN\n", buffer_reserve(&plain, length), length);
    }
    buffer_reserve(&plain, 0);
    return plain;
}

static struct buffer random_gzip(struct random *random)
{
    struct buffer packed = {0};
    const size_t members = random_one_in(random, 2) ? 1 : random_between(random, 2, 60);
    const size_t most = (random_one_in(random, 8) ? 400 * KIB : 40 * KIB) / members;
    for (size_t member = 0; member < members; member++) {
        struct buffer plain =
            random_plain(random, random_one_in(random, 9) ? 0 : random_below(random, most));
        add_member(&packed, buffer_span(&plain), random_style(random), random);
        buffer_free(&plain);
    }
    return packed;
}

static bool is_read_alike(struct buffer packed, struct random *random)
{
    const bool alike = gzip_reads_alike(buffer_span(&packed), random_next(random));
    buffer_free(&packed);
    return alike;
}

static bool any_stream_is_read(struct random *random)
{
    return is_read_alike(random_gzip(random), random);
}

/* A gzip stream stored inside another is full of false starts: each of its blocks and members looks
 * like a place where a piece of the outer stream could begin. */
static bool stored_gzip_is_read(struct random *random)
{
    struct buffer inner = random_gzip(random);
    struct buffer packed = random_one_in(random, 2) ? random_gzip(random) : (struct buffer){0};
    struct style style = random_style(random);
    style.level = random_one_in(random, 4) ? style.level : Z_NO_COMPRESSION;
    add_member(&packed, buffer_span(&inner), style, random);
    buffer_free(&inner);
    return is_read_alike(packed, random);
}

/* At this ratio a piece inflates to more than it has room for, and must stop in the middle of a
 * block. */
static bool thousandfold_ratio_is_read(struct random *random)
{
    struct buffer plain = random_plain(random, random_between(random, 1, 30));
    struct buffer packed = {0};
    const size_t length = random_between(random, 6 * MIB, 12 * MIB);
    add_repeat(&plain, length, random);
    plain.length += length;
    const struct style style = {4, (int)random_between(random, 3, 8), Z_DEFAULT_STRATEGY,
                                SIZE_MAX - 1};
    add_member(&packed, buffer_span(&plain), style, random);
    buffer_free(&plain);
    return is_read_alike(packed, random);
}

static bool cut_stream_fails_alike(struct random *random)
{
    struct buffer packed = random_gzip(random);
    packed.length = random_between(random, 1, random_one_in(random, 4) ? 19 : packed.length - 1);
    return is_read_alike(packed, random);
}

static bool corrupt_stream_fails_alike(struct random *random)
{
    struct buffer packed = random_gzip(random);
    for (size_t count = random_between(random, 1, 3); count > 0; count--)
        packed.bytes[random_between(random, MAGIC_SIZE, packed.length - 1)] ^=
            (uint8_t)(1 << random_below(random, 8));
    return is_read_alike(packed, random);
}

int main(void)
{
    static const struct property properties[] = {
        {"stored, fixed and tiny blocks and many members read as in zlib", any_stream_is_read, 200},
        {"a gzip stored inside a gzip reads as in zlib", stored_gzip_is_read, 80},
        {"a thousandfold ratio reads as in zlib", thousandfold_ratio_is_read, 6},
        {"a cut stream gives the same bytes and fault on any threads", cut_stream_fails_alike, 150},
        {"a corrupt stream gives the same bytes and fault on any threads",
         corrupt_stream_fails_alike, 300},
    };
    return check_properties(properties, COUNT_OF(properties));
}
