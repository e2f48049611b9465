/* Each entry in a block is a struct excerpt, then its hits and their parts, then the bytes of its
 * spans, padded so that the next entry is aligned. The pointers in a stored excerpt are stale;
 * load() points them into the block. */
#include "select/spool.h"

#include <stdalign.h>

#include "base/sizes.h"

#define BLOCK_SIZE (8 * MIB)

static void check(const struct spool *spool, struct chain *chain)
{
    chain_check(chain, spill_check(&spool->spill, "the hits of --best", &chain->fault));
}

static void write_block(struct spool *spool)
{
    const size_t length = spool->block.length;
    spill_write(&spool->spill, (struct span){(const uint8_t *)&length, sizeof length});
    spill_write(&spool->spill, buffer_span(&spool->block));
    spool->block.length = 0;
}

/* Reads the block at `*offset` of the file, and moves `*offset` to the next block. */
static bool read_block(struct spool *spool, uint64_t *offset)
{
    size_t length = 0;
    spool->block.length = 0;
    if (!spill_read(&spool->spill, *offset, sizeof length, &spool->block))
        return false;
    memcpy(&length, spool->block.bytes, sizeof length);
    spool->block.length = 0;
    *offset += sizeof length + length;
    return spill_read(&spool->spill, *offset - length, length, &spool->block);
}

static size_t aligned(size_t offset)
{
    return size_divide_up(offset, alignof(struct excerpt)) * alignof(struct excerpt);
}

static void store(struct buffer *block, const struct excerpt *excerpt)
{
    static const uint8_t padding[alignof(struct excerpt)] = {0};
    buffer_append(block, excerpt, sizeof *excerpt);
    const struct hit *const hits = excerpt->hits;
    for (uint32_t index = 0, parts = 0; index < excerpt->count; parts += hits[index++].part_count) {
        struct hit hit = hits[index];
        hit.first_part = parts;
        buffer_append(block, &hit, sizeof hit);
    }
    for (size_t index = 0; index < excerpt->count; index++) {
        if (hits[index].part_count > 0)
            buffer_append(block, excerpt->parts + hits[index].first_part,
                          hits[index].part_count * sizeof *hits);
    }
    buffer_append_span(block, excerpt->letters);
    buffer_append_span(block, excerpt->id);
    buffer_append_span(block, excerpt->raw[0]);
    buffer_append_span(block, excerpt->raw[1]);
    buffer_append(block, padding, aligned(block->length) - block->length);
}

/* Returns the offset of the next entry. */
static size_t load(const struct buffer *block, size_t offset, struct excerpt *excerpt)
{
    memcpy(excerpt, block->bytes + offset, sizeof *excerpt);
    offset += sizeof *excerpt;
    excerpt->hits = (const void *)(block->bytes + offset);
    excerpt->parts = excerpt->hits + excerpt->count;
    const size_t parts =
        excerpt->count > 0 ? excerpt->parts[-1].first_part + excerpt->parts[-1].part_count : 0;
    offset += (excerpt->count + parts) * sizeof *excerpt->hits;
    struct span *const spans[] = {&excerpt->letters, &excerpt->id, &excerpt->raw[0],
                                  &excerpt->raw[1]};
    for (size_t index = 0; index < COUNT_OF(spans); index++) {
        spans[index]->bytes = block->bytes + offset;
        offset += spans[index]->length;
    }
    return aligned(offset);
}

/* Narrows `part` to a cluster of hits that starts with hit `first`, and the letters around them.
 * The cluster ends where the letters up to the next hit would take more room than a new entry's
 * struct excerpt. */
static void take_cluster(const struct excerpt *excerpt, size_t first, size_t flank,
                         struct excerpt *part)
{
    const size_t from = size_sub_or_zero(excerpt->hits[first].start - excerpt->base, flank);
    size_t to = from;
    size_t next = first;
    for (; next < excerpt->count; next++) {
        const size_t start = excerpt->hits[next].start - excerpt->base;
        const size_t end = excerpt->hits[next].end - excerpt->base;
        if (size_sub_or_zero(start, flank) > to + sizeof *excerpt)
            break;
        to = size_max(to, end + size_min(flank, excerpt->letters.length - end));
    }
    part->hits = &excerpt->hits[first];
    part->count = next - first;
    part->letters = span_slice(excerpt->letters, from, to);
    part->base = excerpt->base + from;
}

void spool_add(struct spool *spool, struct chain *chain, const struct excerpt *excerpt)
{
    size_t stored = 0;
    do {
        struct excerpt part = *excerpt;
        part.letters.length = 0;
        if (excerpt->count > 0)
            take_cluster(excerpt, stored, chain->needs.flank, &part);
        stored += part.count;
        part.last = excerpt->last && stored == excerpt->count;
        part.closes = excerpt->closes && part.last;
        if (!part.closes || !chain->needs.raw)
            memset(part.raw, 0, sizeof part.raw);
        store(&spool->block, &part);
    } while (stored < excerpt->count);
    if (spool->block.length >= BLOCK_SIZE) {
        write_block(spool);
        check(spool, chain);
    }
}

static void replay_block(const struct buffer *block, struct step *step,
                         void (*take)(struct step *step, struct excerpt *excerpt))
{
    for (size_t offset = 0; offset < block->length && !step->chain->done;) {
        struct excerpt excerpt;
        offset = load(block, offset, &excerpt);
        take(step, &excerpt);
    }
}

void spool_replay(struct spool *spool, struct step *step,
                  void (*take)(struct step *step, struct excerpt *excerpt))
{
    struct chain *const chain = step->chain;
    if (spool->spill.length == 0) {
        replay_block(&spool->block, step, take);
    } else {
        write_block(spool);
        for (uint64_t offset = 0;
             !chain->done && offset < spool->spill.length && read_block(spool, &offset);)
            replay_block(&spool->block, step, take);
        check(spool, chain);
    }
    spool_clear(spool);
}

void spool_clear(struct spool *spool)
{
    spill_clear(&spool->spill);
    spool->block.length = 0;
}

void spool_free(struct spool *spool)
{
    spool_clear(spool);
    buffer_free(&spool->block);
}
