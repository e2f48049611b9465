#include "index/index.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"

/* Whether `count` items of `size` bytes at `offset` lie within the file, and start at an aligned
 * offset as every section must. */
static bool section_fits(const struct stored_end *end, uint64_t offset, uint64_t count, size_t size)
{
    return offset % INDEX_ALIGNMENT == 0 && offset <= end->size &&
           count <= (end->size - offset) / size;
}

static bool part_fits(const struct stored_end *end, const struct stored_part *part)
{
    return part->letters > 0 && part->letters <= part->sorted && part->sorted < INT32_MAX &&
           (part->fourth_base == 'T' || part->fourth_base == 'U') &&
           section_fits(end, part->packed, size_divide_up(part->letters, 4), 1) &&
           section_fits(end, part->runs, part->run_count, sizeof(struct stored_run)) &&
           section_fits(end, part->blocks, (part->sorted + 1) / INDEX_BLOCK_ROWS + 1,
                        sizeof(struct stored_block)) &&
           section_fits(end, part->samples, size_divide_up(part->sorted, INDEX_SAMPLE_RATE),
                        sizeof(uint32_t));
}

static bool read_directory(struct index *index)
{
    const struct stored_end *const end = &index->end;
    if (end->record_count >= end->size || end->letters / 4 > end->size ||
        !section_fits(end, end->records, end->record_count + 1, sizeof(struct stored_record)) ||
        !section_fits(end, end->names, 0, 1) ||
        !section_fits(end, end->parts, end->part_count, sizeof *index->parts))
        return false;
    index->parts = memory_allocate(end->part_count, sizeof *index->parts);
    pages_copy(&index->pages, end->parts, end->part_count * sizeof *index->parts, index->parts);
    uint64_t letters = 0;
    for (const struct stored_part *part = index->parts; part < index->parts + end->part_count;
         part++) {
        if (part->start != letters || !part_fits(end, part))
            return false;
        letters += part->letters;
    }
    return letters == end->letters && (letters == 0) == (end->record_count == 0);
}

static struct stored_record entry_of(struct index *index, uint64_t entry)
{
    const struct stored_record *const record =
        pages_at(&index->pages, index->end.records + entry * sizeof *record);
    return *record;
}

static void append_name(struct index *index, uint64_t entry, struct buffer *name)
{
    const uint64_t from = entry > 0 ? entry_of(index, entry - 1).name_end & ~INDEX_CIRCULAR : 0;
    const uint64_t to = entry_of(index, entry).name_end & ~INDEX_CIRCULAR;
    if (from > to || to > index->end.size - index->end.names) {
        pages_reject(&index->pages, "names");
        return;
    }
    pages_copy(&index->pages, index->end.names + from, to - from, buffer_reserve(name, to - from));
    name->length += to - from;
}

void index_append_name(struct index *index, uint64_t number, struct buffer *name)
{
    append_name(index, number + 1, name);
}

static bool read_end(struct index *index, struct fault *fault)
{
    const uint64_t size = index->pages.count * INDEX_PAGE;
    pages_copy(&index->pages, size - sizeof index->end, sizeof index->end, &index->end);
    if (index->end.mark != INDEX_END_MARK || index->end.size != size)
        pages_reject(&index->pages, "last page, or truncated");
    else if (!read_directory(index))
        pages_reject(&index->pages, "directory");
    else
        append_name(index, 0, &index->source_name);
    buffer_append_byte(&index->source_name, 0);
    return index_sound(index, fault);
}

struct index *index_open(const char *path, struct fault *fault)
{
    struct index *index = memory_zeroed(1, sizeof *index);
    if (pages_open(&index->pages, path, fault) && read_end(index, fault))
        return index;
    index_close(index);
    return NULL;
}

void index_close(struct index *index)
{
    if (index == NULL)
        return;
    pages_close(&index->pages);
    buffer_free(&index->source_name);
    memory_free(index->parts);
    memory_free(index);
}

/* Marks the index corrupt, and returns a stand-in record that spans the whole text, so that loops
 * over records come to an end. */
static struct index_record reject_record(struct index *index)
{
    pages_reject(&index->pages, "table of records");
    return (struct index_record){.newline = index->end.letters - 1};
}

struct index_record index_record(struct index *index, uint64_t number)
{
    if (number >= index->end.record_count)
        return reject_record(index);
    const uint64_t start = entry_of(index, number).end;
    const struct stored_record entry = entry_of(index, number + 1);
    if (start >= entry.end || entry.end > index->end.letters)
        return reject_record(index);
    return (struct index_record){.number = number,
                                 .start = start,
                                 .newline = entry.end - 1,
                                 .circular = (entry.name_end & INDEX_CIRCULAR) != 0};
}

struct index_record index_record_at(struct index *index, uint64_t position)
{
    uint64_t low = 0;
    for (uint64_t high = index->end.record_count; high - low > 1;) {
        const uint64_t middle = low + (high - low) / 2;
        if (entry_of(index, middle).end <= position)
            low = middle;
        else
            high = middle;
    }
    const struct index_record record = index_record(index, low);
    return record.start <= position && position <= record.newline ? record : reject_record(index);
}

enum {
    PACKED_AT_ONCE = 32768,
};

struct index_run index_run(struct index *index, const struct stored_part *part, uint64_t number)
{
    const struct stored_run *const run = pages_at(&index->pages, part->runs + number * sizeof *run);
    const uint64_t from = part->start + run->start;
    return (struct index_run){.from = from,
                              .to = from + run->length_and_letter % (1U << INDEX_RUN_BITS),
                              .letter = (uint8_t)(run->length_and_letter >> INDEX_RUN_BITS)};
}

/* Turns two packed bytes into eight letters. Each code is spread to a byte of its own, which
 * becomes 'A', plus 'C' - 'A' for the low bit and 'G' - 'A' for the high bit. If both bits are set,
 * `both_bits_extra` is added to reach T or U. */
static inline uint64_t unpack_eight(const uint8_t *packed, uint64_t both_bits_extra)
{
    const uint64_t ones = WORD_OF(1);
    uint64_t codes = packed[0] | (uint64_t)packed[1] << 32;
    codes = (codes | codes << 12) & 0x000f000f000f000fU;
    codes = (codes | codes << 6) & 3 * ones;
    const uint64_t low = codes & ones;
    const uint64_t high = codes >> 1 & ones;
    return 'A' * ones + ('C' - 'A') * low + ('G' - 'A') * high + both_bits_extra * (low & high);
}

/* Unpacks [from, to), counted from the part's start. It may write up to eight bytes past the
 * end. */
static void unpack(struct index *index, const struct stored_part *part, size_t from, size_t to,
                   uint8_t *target)
{
    const uint64_t extra = part->fourth_base + 'A' - 'C' - 'G';
    uint8_t packed[PACKED_AT_ONCE + 2];
    while (from < to) {
        const size_t skipped = from % 4;
        const size_t count = size_min(to - from, 4 * PACKED_AT_ONCE - skipped);
        const size_t size = size_divide_up(skipped + count, 4);
        pages_copy(&index->pages, part->packed + from / 4, size, packed);
        packed[size] = 0;
        word_store(target, unpack_eight(packed, extra) >> 8 * skipped);
        for (size_t at = 2; at < size; at += 2)
            word_store(target + 4 * at - skipped, unpack_eight(packed + at, extra));
        from += count;
        target += count;
    }
}

static void overlay_runs(struct index *index, const struct stored_part *part, uint64_t from,
                         uint64_t to, uint8_t *target)
{
    uint64_t number = 0;
    for (uint64_t high = part->run_count; number < high;) {
        const uint64_t middle = number + (high - number) / 2;
        if (index_run(index, part, middle).to <= from)
            number = middle + 1;
        else
            high = middle;
    }
    for (; number < part->run_count; number++) {
        const struct index_run run = index_run(index, part, number);
        const uint64_t first = size_max(run.from, from);
        if (first >= to)
            return;
        memset(target + (first - from), run.letter, size_sub_or_zero(size_min(run.to, to), first));
    }
}

/* Unpacks the two-bit codes, and then writes the runs of other letters over them. */
void index_extract(struct index *index, uint64_t from, uint64_t to, struct buffer *letters)
{
    letters->length = 0;
    buffer_reserve(letters, to - from);
    for (const struct stored_part *part = index->parts; from < to; part++) {
        const uint64_t end = size_min(to, part->start + part->letters);
        if (from >= end)
            continue;
        uint8_t *const target = letters->bytes + letters->length;
        unpack(index, part, from - part->start, end - part->start, target);
        overlay_runs(index, part, from, end, target);
        letters->length += end - from;
        from = end;
    }
}
