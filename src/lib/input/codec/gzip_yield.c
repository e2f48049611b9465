#include "input/codec/gzip_yield.h"

#include <zlib.h>

#include "input/codec/gzip_member.h"

static size_t member_count(const struct gzip_yield *yield)
{
    return yield->member_ends.length / sizeof(struct member_end);
}

static const struct member_end *member_at(const struct gzip_yield *yield, size_t index)
{
    return (const struct member_end *)(const void *)yield->member_ends.bytes + index;
}

/* The yield's bytes that belong to member `index`. An index equal to member_count gives the bytes
 * after the last trailer, whose member goes on in the next yield. */
static struct span member_bytes(const struct gzip_yield *yield, size_t index)
{
    const struct span all =
        span_slice(buffer_span(&yield->bytes), yield->first, yield->bytes.length);
    return span_slice(all, index > 0 ? member_at(yield, index - 1)->at - INFLATE_WINDOW : 0,
                      index < member_count(yield) ? member_at(yield, index)->at - INFLATE_WINDOW
                                                  : all.length);
}

static void run(void *task)
{
    struct gzip_yield *const yield = task;
    if (yield->symbol_count > 0) {
        yield->kernels->resolve_symbols(
            (const uint16_t *)(void *)yield->symbols.bytes + INFLATE_WINDOW, yield->symbol_count,
            yield->meanings.bytes,
            buffer_reserve_huge(&yield->bytes, yield->symbols.capacity / sizeof(uint16_t)));
        yield->bytes.length = yield->symbol_count;
    }
    buffer_reserve(&yield->bytes, 0);
    yield->crcs.length = 0;
    for (size_t index = 0; index <= member_count(yield); index++) {
        const uint32_t crc = gzip_crc(0, member_bytes(yield, index));
        buffer_append(&yield->crcs, &crc, sizeof crc);
    }
}

static void release(void *task)
{
    struct gzip_yield *const yield = task;
    buffer_free(&yield->symbols);
    buffer_free(&yield->member_ends);
    buffer_free(&yield->bytes);
    buffer_free(&yield->crcs);
}

const struct task_kind gzip_yield_kind = {URGENCY_RESOLVE, false, sizeof(struct gzip_yield), run,
                                          release};

void gzip_yield_check(struct gzip_yield *yield, struct member_sum *sum)
{
    const uint32_t *const crcs = (const void *)yield->crcs.bytes;
    yield->checked = true;
    for (size_t index = 0;; index++) {
        const struct span bytes = member_bytes(yield, index);
        sum->crc = sum->crc == 0
                       ? crcs[index]
                       : (uint32_t)crc32_combine(sum->crc, crcs[index], (z_off_t)bytes.length);
        sum->size += (uint32_t)bytes.length;
        if (index == member_count(yield))
            return;
        const struct member_end *const end = member_at(yield, index);
        if (sum->crc != end->crc || sum->size != end->size) {
            yield->bytes.length = (size_t)(bytes.bytes - yield->bytes.bytes) + bytes.length;
            yield->fault_offset = end->offset;
            return;
        }
        *sum = (struct member_sum){0};
    }
}
