#include "index_build/part_writer.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"
#include "console/heartbeat.h"
#include "index_build/suffixes.h"
#include "pattern/alphabet.h"

enum {
    LOOK_AHEAD = 32,
    PACKED_AT_ONCE = 4096,
    LONGEST_RUN = (1 << INDEX_RUN_BITS) - 1,
};

static uint8_t choose_fourth_base(const uint8_t *text, size_t length)
{
    size_t thymines = 0;
    size_t uracils = 0;
    for (size_t at = 0; at < length; at++) {
        thymines += ascii_upper(text[at]) == 'T';
        uracils += ascii_upper(text[at]) == 'U';
    }
    return uracils > thymines ? 'U' : 'T';
}

static void write_runs(struct page_writer *pages, const uint8_t *text, struct stored_part *part)
{
    bool packable[256] = {['A'] = true, ['C'] = true, ['G'] = true};
    packable[part->fourth_base] = true;
    part->runs = page_writer_begin_section(pages);
    for (size_t at = 0, length = 1; at < part->letters; at += length, length = 1) {
        const uint8_t letter = ascii_upper(text[at]);
        if (packable[letter])
            continue;
        while (at + length < part->letters && length < LONGEST_RUN &&
               ascii_upper(text[at + length]) == letter)
            length++;
        const struct stored_run run = {(uint32_t)at,
                                       (uint32_t)length | (uint32_t)letter << INDEX_RUN_BITS};
        page_writer_put(pages, &run, sizeof run);
        part->run_count++;
    }
}

/* Replaces the letters with two-bit codes, and sets first_rows. Any letter that is not a base gets
 * a pseudo-random code, so that a run of N does not become a long repeat. A seed may match there by
 * chance, but candidates are checked against the true letters. */
static void turn_into_codes(uint8_t *text, struct stored_part *part)
{
    uint64_t counts[4] = {0};
    uint64_t noise = part->start;
    for (size_t at = 0; at < part->sorted; at++) {
        const unsigned set = alphabet_base_sets[text[at]];
        if (set != 0 && (set & (set - 1)) == 0) {
            text[at] = (uint8_t)__builtin_ctz(set);
        } else {
            noise = noise * 6364136223846793005U + 1442695040888963407U;
            text[at] = (uint8_t)(noise >> 62);
        }
        counts[text[at]]++;
    }
    /* Row 0 is the empty suffix. */
    part->first_rows[0] = 1;
    for (size_t base = 1; base < 4; base++)
        part->first_rows[base] = part->first_rows[base - 1] + counts[base - 1];
}

static void write_packed(struct page_writer *pages, const uint8_t *codes, struct stored_part *part)
{
    part->packed = page_writer_begin_section(pages);
    for (size_t from = 0; from < part->letters; from += 4 * PACKED_AT_ONCE) {
        uint8_t packed[PACKED_AT_ONCE] = {0};
        const size_t count = size_min(part->letters - from, 4 * PACKED_AT_ONCE);
        for (size_t at = 0; at < count; at++)
            packed[at / 4] |= (uint8_t)(codes[from + at] << 2 * (at % 4));
        page_writer_put(pages, packed, size_divide_up(count, 4));
    }
}

/* Writes the Burrows-Wheeler transform. It also moves the sampled suffixes to the front of
 * `suffixes`, and returns their number. */
static size_t write_blocks(struct page_writer *pages, const uint8_t *codes, int32_t *suffixes,
                           struct stored_part *part)
{
    const size_t rows = part->sorted + 1;
    uint32_t counts[4] = {0};
    uint32_t samples = 0;
    part->blocks = page_writer_begin_section(pages);
    for (size_t first = 0; first <= rows; first += INDEX_BLOCK_ROWS) {
        struct stored_block block = {.before = {samples, counts[1], counts[2], counts[3]}};
        for (size_t row = first; row < size_min(rows, first + INDEX_BLOCK_ROWS); row++) {
            if (row + LOOK_AHEAD < part->sorted)
                __builtin_prefetch(&codes[suffixes[row + LOOK_AHEAD]]);
            const size_t suffix = row > 0 ? (size_t)suffixes[row - 1] : part->sorted;
            const uint64_t code = suffix > 0 ? codes[suffix - 1] : 0;
            const uint64_t sampled = row > 0 && suffix % INDEX_SAMPLE_RATE == 0;
            block.low_bits[row / 64 % 2] |= (code & 1) << row % 64;
            block.high_bits[row / 64 % 2] |= (code >> 1) << row % 64;
            block.sampled[row / 64 % 2] |= sampled << row % 64;
            counts[code]++;
            if (sampled)
                suffixes[samples++] = (int32_t)suffix;
            if (suffix == 0)
                part->whole_row = row;
        }
        page_writer_put(pages, &block, sizeof block);
    }
    return samples;
}

void part_write(struct page_writer *pages, uint8_t *text, struct stored_part *part,
                struct console *console)
{
    struct heartbeat heartbeat = {
        .console = console, .label = "sorting suffixes", .bytes = part->start + part->letters};
    heartbeat_start(&heartbeat);
    part->fourth_base = choose_fourth_base(text, part->letters);
    write_runs(pages, text, part);
    turn_into_codes(text, part);
    write_packed(pages, text, part);
    if (!pages->failed) {
        int32_t *const suffixes = memory_allocate(part->sorted, sizeof *suffixes);
        platform_prefer_huge_pages(suffixes, part->sorted * sizeof *suffixes);
        suffixes_sort(text, suffixes, part->sorted);
        const size_t samples = write_blocks(pages, text, suffixes, part);
        part->samples = page_writer_begin_section(pages);
        page_writer_put(pages, suffixes, samples * sizeof *suffixes);
        memory_free(suffixes);
    }
    heartbeat_stop(&heartbeat);
}
