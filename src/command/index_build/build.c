/* Writes an index file in one pass over the input; docs/index-format.md gives the layout.
 *
 * The text is all the records' letters, with a newline after each record. It collects in a buffer
 * until there is enough for a part, which sort_and_write then sorts and writes. Parts are cut by
 * length alone, even within a record. So that a seed that crosses a border is still found, each
 * part also sorts the first INDEX_LONGEST_SEED (128) letters of the next. The tables of records,
 * names and parts stay in memory, and are written last.
 *
 * For example, with part_letters = 1000, records of 1,499 and 599 letters make a text of 2,100:
 *
 *     part   start   letters   sorted
 *     0      0       1000      1128
 *     1      1000    1000      1100     (the text ends 100 letters after this part)
 *     2      2000    100       100
 *
 * The table of records holds the ends 0, 1500 and 2100; its first entry names the input file.
 *
 * Invariants:
 *
 * - The parts tile the text, and `text` holds its last letters, those that are in no part yet.
 * - Until the input ends, a part is written only once the 128 letters after it have been read.
 * - Chunks are read with no margin, so they do not overlap. A record enters the table with the
 *   chunk in which it ends.
 * - The output is committed only after everything has been written without a fault. */
#include "index_build/build.h"

#include "base/ascii.h"
#include "base/buffer.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"
#include "files/writer.h"
#include "index/layout.h"
#include "index/pages.h"
#include "index_build/suffixes.h"
#include "input/source/source.h"
#include "pattern/alphabet.h"

struct builder {
    const struct index_request *request;
    struct stored_end end;
    struct buffer text; /* letters that are not in any part yet */
    struct buffer records;
    struct buffer names;
    struct buffer parts;

    /* The contents go out as pages with checksums. After a fault nothing is written. */
    struct writer writer;
    struct fault *fault;
    bool failed;
    uint64_t offset;
    uint8_t page[INDEX_PAGE];
};

static void seal_page(struct builder *builder)
{
    const uint32_t checksum = page_checksum(builder->offset / INDEX_PAGE - 1, builder->page);
    buffer_append(&builder->writer.pending, builder->page, INDEX_PAGE);
    buffer_append(&builder->writer.pending, &checksum, sizeof checksum);
    if (writer_is_full(&builder->writer))
        builder->failed = !writer_flush(&builder->writer, builder->fault);
}

static void put(struct builder *builder, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length && !builder->failed;) {
        const size_t used = builder->offset % INDEX_PAGE;
        const size_t size = size_min(length - done, INDEX_PAGE - used);
        memcpy(builder->page + used, (const uint8_t *)bytes + done, size);
        done += size;
        builder->offset += size;
        if (builder->offset % INDEX_PAGE == 0)
            seal_page(builder);
    }
}

/* Writes zeros until `room_left` bytes remain before a multiple of `unit`. */
static void pad(struct builder *builder, size_t unit, size_t room_left)
{
    static const uint8_t zeros[INDEX_PAGE] = {0};
    put(builder, zeros, (0 - builder->offset - room_left) % unit);
}

/* Pads with zeros up to a new section, and returns its offset. */
static uint64_t begin_section(struct builder *builder)
{
    pad(builder, INDEX_ALIGNMENT, 0);
    return builder->offset;
}

/* Fills in the size and the mark of `end`, writes it at the end of the last page, and commits the
 * file. */
static bool write_end(struct builder *builder, struct stored_end end)
{
    pad(builder, INDEX_PAGE, sizeof end);
    end.size = builder->offset + sizeof end;
    end.mark = INDEX_END_MARK;
    put(builder, &end, sizeof end);
    return !builder->failed && writer_commit(&builder->writer, builder->fault);
}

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

static void write_runs(struct builder *builder, const uint8_t *text, struct stored_part *part)
{
    bool packable[256] = {['A'] = true, ['C'] = true, ['G'] = true};
    packable[part->fourth_base] = true;
    part->runs = begin_section(builder);
    for (size_t at = 0, length = 1; at < part->letters; at += length, length = 1) {
        const uint8_t letter = ascii_upper(text[at]);
        if (packable[letter])
            continue;
        while (at + length < part->letters && length < LONGEST_RUN &&
               ascii_upper(text[at + length]) == letter)
            length++;
        const struct stored_run run = {.start = (uint32_t)at,
                                       .length_and_letter =
                                           (uint32_t)length | (uint32_t)letter << INDEX_RUN_BITS};
        put(builder, &run, sizeof run);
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

static void write_packed(struct builder *builder, const uint8_t *codes, struct stored_part *part)
{
    part->packed = begin_section(builder);
    for (size_t from = 0; from < part->letters; from += 4 * PACKED_AT_ONCE) {
        uint8_t packed[PACKED_AT_ONCE] = {0};
        const size_t count = size_min(part->letters - from, 4 * PACKED_AT_ONCE);
        for (size_t at = 0; at < count; at++)
            packed[at / 4] |= (uint8_t)(codes[from + at] << 2 * (at % 4));
        put(builder, packed, size_divide_up(count, 4));
    }
}

/* Writes the Burrows-Wheeler transform. It also moves the sampled suffixes to the front of
 * `suffixes`, and returns their number. */
static size_t write_blocks(struct builder *builder, const uint8_t *codes, int32_t *suffixes,
                           struct stored_part *part)
{
    const size_t rows = part->sorted + 1;
    uint32_t counts[4] = {0};
    uint32_t samples = 0;
    part->blocks = begin_section(builder);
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
        put(builder, &block, sizeof block);
    }
    return samples;
}

/* Writes a part's letters, and their FM-index. The caller sets the part's `start`, `letters` and
 * `sorted`, and zeroes the rest, which this fills in. `text` holds `sorted` letters, and is
 * overwritten. Sorting allocates four bytes a letter. */
static void sort_and_write(struct builder *builder, uint8_t *text, struct stored_part *part)
{
    struct console *const console = builder->request->console;
    console_start_heartbeat(console, "sorting suffixes", part->start + part->letters);
    part->fourth_base = choose_fourth_base(text, part->letters);
    write_runs(builder, text, part);
    turn_into_codes(text, part);
    write_packed(builder, text, part);
    if (!builder->failed) {
        int32_t *const suffixes = memory_allocate(part->sorted, sizeof *suffixes);
        platform_prefer_huge_pages(suffixes, part->sorted * sizeof *suffixes);
        suffixes_sort(text, suffixes, part->sorted);
        const size_t samples = write_blocks(builder, text, suffixes, part);
        part->samples = begin_section(builder);
        put(builder, suffixes, samples * sizeof *suffixes);
        memory_free(suffixes);
    }
    console_stop_heartbeat(console);
}

static void add_record(struct builder *builder, uint64_t end, struct span name, bool circular)
{
    buffer_append_span(&builder->names, name);
    const struct stored_record record = {
        .end = end, .name_end = builder->names.length | (circular ? INDEX_CIRCULAR : 0)};
    buffer_append(&builder->records, &record, sizeof record);
    builder->end.circular_count += circular;
}

static void write_part(struct builder *builder)
{
    struct buffer *const text = &builder->text;
    const size_t letters = size_min(text->length, builder->request->part_letters);
    struct stored_part part = {
        .start = builder->end.letters - text->length,
        .letters = letters,
        .sorted = size_min(text->length, letters + INDEX_LONGEST_SEED),
    };
    /* Save the letters that the next part needs too, as sort_and_write overwrites all that it
     * sorts. */
    uint8_t shared[INDEX_LONGEST_SEED];
    memcpy(shared, text->bytes + letters, part.sorted - letters);
    sort_and_write(builder, text->bytes, &part);
    memcpy(text->bytes + letters, shared, part.sorted - letters);
    text->length -= letters;
    memmove(text->bytes, text->bytes + letters, text->length);
    buffer_append(&builder->parts, &part, sizeof part);
    builder->end.part_count++;
}

static void add_chunk(struct builder *builder, const struct chunk *chunk)
{
    for (size_t index = 0; index + chunk->last_continues < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        add_record(builder, builder->end.letters + record->start + record->length + 1,
                   chunk_record_id(chunk, record), record->circular);
        builder->end.record_count++;
    }
    buffer_append_span(&builder->text, chunk->letters);
    builder->end.letters += chunk->letters.length;
    while (builder->text.length >= builder->request->part_letters + INDEX_LONGEST_SEED)
        write_part(builder);
}

static bool read_input(struct builder *builder, struct reader *reader)
{
    const struct chunk_shape shape = {.size = 128 * KIB};
    const struct input_facts *const facts = reader_facts(reader);
    struct console *const console = builder->request->console;
    struct chunk chunk = {0};
    enum read_result result = READ_MORE;
    add_record(builder, 0, span_of_string(facts->name), false);
    while (result == READ_MORE && !builder->failed) {
        result = reader_next(reader, &shape, &chunk, builder->fault);
        console_print_notes(console, &chunk.notes);
        console_show_progress(console, facts->name, chunk.stored_done, facts->stored_size);
        if (result != READ_FAULT)
            add_chunk(builder, &chunk);
    }
    chunk_free(&chunk);
    return result == READ_LAST;
}

static uint64_t write_section(struct builder *builder, const struct buffer *section)
{
    const uint64_t offset = begin_section(builder);
    put(builder, section->bytes, section->length);
    return offset;
}

static bool write_index(struct builder *builder, struct reader *reader)
{
    struct stored_start start = {.version = INDEX_VERSION};
    memcpy(start.magic, INDEX_MAGIC, sizeof start.magic);
    put(builder, &start, sizeof start);
    if (!read_input(builder, reader))
        return false;
    while (builder->text.length > 0)
        write_part(builder);
    builder->end.records = write_section(builder, &builder->records);
    builder->end.names = write_section(builder, &builder->names);
    builder->end.parts = write_section(builder, &builder->parts);
    return write_end(builder, builder->end);
}

static struct sink *open_output(const struct index_request *request, const char *path,
                                struct fault *fault)
{
    struct sink *const sink = sink_open(path, false, NULL, fault);
    if (sink == NULL || (!sink_is_file(sink, request->input.path) && !sink_is_terminal(sink)))
        return sink;
    fault_set(fault, "%s: this output is %s; write the index to another file", path,
              sink_is_terminal(sink) ? "a terminal" : "also the input");
    sink_close(sink);
    return NULL;
}

bool index_build(const struct index_request *request, struct fault *fault)
{
    static const char option[] = "--build-index";
    struct reader *const reader =
        suffixes_available(option, fault) ? reader_open(&request->input, fault) : NULL;
    if (reader == NULL)
        return false;
    struct builder builder = {.request = request, .fault = fault};
    struct buffer usual_path = {0};
    buffer_append_string(&usual_path, request->input.path);
    buffer_append(&usual_path, ".dgx", sizeof ".dgx");
    if (reader_expect_dna_records(reader_facts(reader), option, request->surely_dna, fault))
        builder.writer.sink = open_output(
            request, request->out_path != NULL ? request->out_path : (char *)usual_path.bytes,
            fault);
    const bool built = builder.writer.sink != NULL && write_index(&builder, reader);
    writer_close(&builder.writer);
    buffer_free(&usual_path);
    buffer_free(&builder.text);
    buffer_free(&builder.records);
    buffer_free(&builder.names);
    buffer_free(&builder.parts);
    reader_close(reader);
    return built;
}
