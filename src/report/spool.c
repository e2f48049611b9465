/* An entry is a piece, its hits, then its spans, padded so that the next entry is aligned. The
 * stored pointers mean nothing, and are set anew on the way out. */
#include "report/spool.h"

#include <stdalign.h>

#include "base/sizes.h"

#define USUAL_BLOCK_SIZE (8 * MIB)

static void check(const struct spool *spool, struct report *report)
{
    report_check(report, spill_check(&spool->spill, "the hits of --best", &report->fault));
}

static void write_block(struct spool *spool)
{
    const size_t length = spool->block.length;
    spill_write(&spool->spill, (struct span){(const uint8_t *)&length, sizeof length});
    spill_write(&spool->spill, buffer_span(&spool->block));
    spool->block.length = 0;
}

/* Moves `offset` on to the next. */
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
    return size_divide_up(offset, alignof(struct piece)) * alignof(struct piece);
}

static void store(struct buffer *block, const struct piece *piece)
{
    static const uint8_t padding[alignof(struct piece)] = {0};
    buffer_append(block, piece, sizeof *piece);
    buffer_append(block, piece->hits, piece->count * sizeof *piece->hits);
    buffer_append_span(block, piece->letters);
    buffer_append_span(block, piece->id);
    buffer_append_span(block, piece->raw[0]);
    buffer_append_span(block, piece->raw[1]);
    buffer_append(block, padding, aligned(block->length) - block->length);
}

/* Returns the offset of the next entry. */
static size_t load(const struct buffer *block, size_t offset, struct piece *piece)
{
    memcpy(piece, block->bytes + offset, sizeof *piece);
    offset += sizeof *piece;
    piece->hits = (const void *)(block->bytes + offset);
    offset += piece->count * sizeof *piece->hits;
    struct span *const spans[] = {&piece->letters, &piece->id, &piece->raw[0], &piece->raw[1]};
    for (size_t index = 0; index < COUNT_OF(spans); index++) {
        spans[index]->bytes = block->bytes + offset;
        offset += spans[index]->length;
    }
    return aligned(offset);
}

/* Narrows `part` to the hits from `first` on that are cheaper to store together than apart. */
static void take_cluster(const struct piece *piece, size_t first, size_t flank, struct piece *part)
{
    const size_t from = size_less(piece->hits[first].start - piece->base, flank);
    size_t to = from;
    size_t next = first;
    for (; next < piece->count; next++) {
        const size_t start = piece->hits[next].start - piece->base;
        const size_t end = piece->hits[next].end - piece->base;
        if (size_less(start, flank) > to + sizeof *piece)
            break;
        to = size_max(to, end + size_min(flank, piece->letters.length - end));
    }
    part->hits = &piece->hits[first];
    part->count = next - first;
    part->letters = span_slice(piece->letters, from, to);
    part->base = piece->base + from;
}

void spool_add(struct spool *spool, struct report *report, const struct piece *piece)
{
    size_t stored = 0;
    do {
        struct piece part = *piece;
        part.letters.length = 0;
        if (piece->count > 0)
            take_cluster(piece, stored, report->recipe.flank, &part);
        stored += part.count;
        part.last = piece->last && stored == piece->count;
        part.closes = piece->closes && part.last;
        if (!part.closes || !report->recipe.uses_raw)
            memset(part.raw, 0, sizeof part.raw);
        store(&spool->block, &part);
    } while (stored < piece->count);
    const size_t full = spool->block_size != 0 ? spool->block_size : USUAL_BLOCK_SIZE;
    if (spool->block.length >= full) {
        write_block(spool);
        check(spool, report);
    }
}

static void replay_block(const struct buffer *block, struct step *step,
                         void (*take)(struct step *step, const struct piece *piece))
{
    for (size_t offset = 0; offset < block->length && !step->report->done;) {
        struct piece piece;
        offset = load(block, offset, &piece);
        take(step, &piece);
    }
}

void spool_replay(struct spool *spool, struct step *step,
                  void (*take)(struct step *step, const struct piece *piece))
{
    struct report *const report = step->report;
    if (spool->spill.length == 0) {
        replay_block(&spool->block, step, take);
    } else {
        write_block(spool);
        for (uint64_t offset = 0;
             !report->done && offset < spool->spill.length && read_block(spool, &offset);)
            replay_block(&spool->block, step, take);
        check(spool, report);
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
