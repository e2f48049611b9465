/* An entry is a piece, its hits, then its spans, padded so that the next entry is aligned. The
 * stored pointers mean nothing, and are set anew on the way out. */
#include "report/spool.h"

#include <errno.h>
#include <stdalign.h>

#include "base/sizes.h"
#include "base/temporary.h"

#define USUAL_BLOCK_SIZE (8 * MIB)

static void fail(struct report *report)
{
    report_check(report, temporary_fail("the hits of --best", errno, &report->fault));
}

static bool write_block(struct spool *spool)
{
    const size_t length = spool->block.length;
    spool->block.length = 0;
    if (spool->file == NULL)
        spool->file = temporary_open();
    return spool->file != NULL && fwrite(&length, sizeof length, 1, spool->file) == 1 &&
           fwrite(spool->block.bytes, 1, length, spool->file) == length;
}

static bool read_block(struct spool *spool)
{
    size_t length = 0;
    spool->block.length = 0;
    if (fread(&length, sizeof length, 1, spool->file) != 1)
        return false;
    spool->block.length = fread(buffer_reserve(&spool->block, length), 1, length, spool->file);
    return spool->block.length == length;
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
    if (spool->block.length >= full && !write_block(spool))
        fail(report);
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
    if (spool->file == NULL) {
        replay_block(&spool->block, step, take);
    } else if (write_block(spool) && fseek(spool->file, 0, SEEK_SET) == 0) {
        while (!report->done && read_block(spool))
            replay_block(&spool->block, step, take);
        if (ferror(spool->file))
            fail(report);
    } else {
        fail(report);
    }
    spool_clear(spool);
}

void spool_clear(struct spool *spool)
{
    /* Its contents are no longer wanted, so a failure loses nothing. */
    if (spool->file != NULL)
        (void)fclose(spool->file);
    spool->file = NULL;
    spool->block.length = 0;
}

void spool_free(struct spool *spool)
{
    spool_clear(spool);
    buffer_free(&spool->block);
}
