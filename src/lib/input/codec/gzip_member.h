/* The header and trailer of a gzip member (RFC 1952), and the library calls that inflate a whole
 * member and compute its checksum. */
#pragma once

#include "base/span.h"
#include "base/word.h"

enum {
    GZIP_HEADER_SIZE = 10,
    GZIP_TRAILER_SIZE = 8,
    BGZF_HEADER_SIZE = 18,
    BGZF_LARGEST_MEMBER = 65536, /* both as stored and inflated */

    /* The flags in the header's fourth byte. */
    GZIP_FLAGS_OFFSET = 3,
    GZIP_HAS_HEADER_CRC = 2,
    GZIP_HAS_EXTRA = 4,
    GZIP_HAS_NAME = 8,
    GZIP_HAS_COMMENT = 16,
    GZIP_RESERVED_FLAGS = 0xe0,
};

/* A reserved flag may announce a field that a decoder would take for data, so it is a fault. */
#define GZIP_FLAGS_FAULT "reserved header flags are set"
#define GZIP_MAGIC "\x1f\x8b"
#define GZIP_MAGIC_AND_METHOD GZIP_MAGIC "\x08"

/* BGZF is gzip in small members, whose headers state their size. */
static inline bool gzip_starts_bgzf(struct span head)
{
    return head.length >= BGZF_HEADER_SIZE && span_starts_with(head, GZIP_MAGIC_AND_METHOD) &&
           (head.bytes[3] & GZIP_HAS_EXTRA) != 0 &&
           word_load_part(head.bytes + GZIP_HEADER_SIZE, 2) >= 6 &&
           memcmp(head.bytes + 12, "BC\2", 4) == 0;
}

/* Extends a CRC-32, which starts as 0. */
uint32_t gzip_crc(uint32_t crc, struct span bytes);

/* Inflates `member` into `target`. Returns true only if it is exactly one valid member that
 * inflates to exactly `size` bytes. `*state` starts as NULL and is reused between calls; free it
 * with gzip_member_finish. */
bool gzip_inflate_member(void **state, struct span member, uint8_t *target, size_t size);
void gzip_member_finish(void *state);
