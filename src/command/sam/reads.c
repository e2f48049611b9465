#include "sam/reads.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "input/format/record_parts.h"
#include "input/source/source.h"

/* Batches are large because each one may cost a scan of the whole reference. */
#define BATCH_READS ((size_t)1 << 17)
#define BATCH_BYTES (32 * MIB)

/* Far more than a pattern's limit of letters takes, however it is wrapped. */
#define LONGEST_READ_BYTES (16 * MIB)

static void close_reader(struct reads *reads)
{
    if (reads->reader != NULL)
        reader_close(reads->reader);
    reads->reader = NULL;
}

void reads_free(struct reads *reads)
{
    close_reader(reads);
    chunk_free(&reads->chunk);
    pattern_set_free(&reads->loaded);
    buffer_free(&reads->letters);
    buffer_free(&reads->text);
    buffer_free(&reads->oligo.letters);
    pattern_set_free(&reads->searched);
    buffer_free(&reads->given);
    memory_free(reads->given_ends);
}

static size_t given_start(const struct reads *reads, size_t read)
{
    return read > 0 ? reads->given_ends[read - 1] : 0;
}

struct span reads_letters(const struct reads *reads, size_t read)
{
    return (struct span){reads->given.bytes + given_start(reads, read),
                         pattern_letters(&reads->searched, read).length};
}

struct span reads_qualities(const struct reads *reads, size_t read)
{
    return span_slice(buffer_span(&reads->given),
                      given_start(reads, read) + reads_letters(reads, read).length,
                      reads->given_ends[read]);
}

static void add_read(struct reads *reads, struct span name, struct span letters,
                     struct span qualities)
{
    static const uint8_t searched_as[] = "0AC0G000T0000000";
    uint8_t *const searched = buffer_reserve(&reads->letters, 2 * letters.length);
    uint8_t *const capitals = searched + letters.length;
    for (size_t at = 0; at < letters.length; at++)
        searched[at] = searched_as[alphabet_base_sets[letters.bytes[at]]];
    for (size_t at = 0; at < letters.length && name.length == 0; at++)
        capitals[at] = ascii_upper(letters.bytes[at]);
    pattern_set_add(&reads->searched,
                    name.length > 0 ? name : (struct span){capitals, letters.length},
                    (struct span){searched, letters.length}, PATTERN_PLAIN);
    buffer_append_span(&reads->given, letters);
    buffer_append_span(&reads->given, qualities);
    reads->given_ends = memory_grow(reads->given_ends, &reads->capacity, reads->searched.count,
                                    sizeof *reads->given_ends);
    reads->given_ends[reads->searched.count - 1] = reads->given.length;
}

/* The qualities of a FASTQ record, without line ends. Empty unless there is one for each letter. */
static struct span qualities_of(struct reads *reads, const struct chunk_record *record)
{
    const struct span raw = chunk_record_raw(&reads->chunk, record);
    const uint8_t *const end = raw.bytes + raw.length;
    const uint8_t *const plus = memmem(raw.bytes, raw.length, "\n+", 2);
    const uint8_t *const first = plus ? memchr(plus + 1, '\n', (size_t)(end - plus - 1)) : NULL;
    uint8_t *const qualities = buffer_reserve(&reads->text, raw.length);
    size_t count = 0;
    for (const uint8_t *next = first; first != NULL && next < end; next++) {
        qualities[count] = *next;
        count += *next > ' ' && *next <= '~';
    }
    return (struct span){qualities, count == record->length ? count : 0};
}

static bool load_text(struct reads *reads, struct pattern_text text, struct fault *fault)
{
    const struct pattern_request request = {.texts = &text,
                                            .text_count = 1,
                                            .syntax = reads->settings->search.syntax,
                                            .alphabet = ALPHABET_DNA};
    struct notes notes = {0};
    pattern_set_free(&reads->loaded);
    reads->next_loaded = 0;
    const bool loaded = pattern_load(&request, &reads->loaded, &notes, fault);
    console_print_notes(reads->console, &notes);
    notes_free(&notes);
    return loaded;
}

static bool has_oligo_notation(struct span text)
{
    for (size_t at = 0; at < text.length; at++) {
        if (!ascii_is_letter(text.bytes[at]) &&
            (ascii_is_among(text.bytes[at], "'/+([") || text.bytes[at] >= 0x80))
            return true;
    }
    return false;
}

/* A FASTA read may be written in oligo notation, which is cleaned as in a pattern. Unlike a
 * pattern, a read may also hold letters that are no codes: it is then taken as it is, provided that
 * it has no notation. */
static bool add_fasta_read(struct reads *reads, const struct chunk_record *record,
                           struct fault *fault)
{
    const struct chunk *const chunk = &reads->chunk;
    const char *const file = reader_facts(reads->reader)->name;
    const struct span id = chunk_record_id(chunk, record);
    const struct span text = record_text(chunk, record, FORMAT_FASTA, &reads->text);
    struct span letters = span_slice(chunk->letters, record->start, record->start + record->length);
    if (oligo_clean(&reads->oligo, text, (struct oligo_style){.in_file = true}))
        letters = buffer_span(&reads->oligo.letters);
    else if (has_oligo_notation(text))
        return fault_set(fault,
                         "%s: read %.*s: '%.*s' is no nucleotide code or known notation; remove "
                         "it, or write the base that it stands for",
                         file, SPAN_SHOWN(id), SPAN_SHOWN(reads->oligo.culprit));
    if (reads->oligo.changes & OLIGO_GUESSES)
        notes_add(&reads->chunk.notes, NOTE_OLIGO_READS,
                  "%s: read %.*s has marks that could be read in two ways; --list-patterns shows "
                  "how they are",
                  file, SPAN_SHOWN(id));
    add_read(reads, id, letters, span_of_string(""));
    return true;
}

static bool add_records(struct reads *reads, struct fault *fault)
{
    const struct chunk *const chunk = &reads->chunk;
    const struct input_facts *const facts = reader_facts(reads->reader);
    for (size_t index = 0; index + chunk->last_continues < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        const struct span id = chunk_record_id(chunk, record);
        if (record->length > PATTERN_MAX_LETTERS)
            return fault_set(fault, "%s: read %.*s is over the limit of %d letters for one pattern",
                             facts->name, SPAN_SHOWN(id), PATTERN_MAX_LETTERS);
        const struct span letters =
            span_slice(chunk->letters, record->start, record->start + record->length);
        if (facts->format != FORMAT_FASTA)
            add_read(reads, id, letters,
                     facts->format == FORMAT_FASTQ ? qualities_of(reads, record)
                                                   : span_of_string(""));
        else if (!add_fasta_read(reads, record, fault))
            return false;
    }
    return true;
}

static enum read_result read_chunk(struct reads *reads, struct fault *fault)
{
    const struct input_facts *const facts = reader_facts(reads->reader);
    const struct chunk_shape shape = {
        .size = 128 * KIB, .whole_records = true, .keep_raw = true, .longest = LONGEST_READ_BYTES};
    const enum read_result result = reader_next(reads->reader, &shape, &reads->chunk, fault);
    console_print_notes(reads->console, &reads->chunk.notes);
    console_show_progress(reads->console, facts->name, reads->chunk.stored_done,
                          facts->stored_size);
    return result;
}

static bool load_list(struct reads *reads, struct fault *fault)
{
    struct buffer bytes = {0};
    enum read_result result = READ_MORE;
    while (result == READ_MORE) {
        const struct chunk *const chunk = &reads->chunk;
        result = read_chunk(reads, fault);
        buffer_append_span(&bytes, chunk->letters);
    }
    const struct pattern_text text = {.file_name = reader_facts(reads->reader)->name,
                                      .bytes = buffer_span(&bytes)};
    const bool loaded = result == READ_LAST && load_text(reads, text, fault);
    buffer_free(&bytes);
    close_reader(reads);
    return loaded;
}

static bool open_argument(struct reads *reads, struct fault *fault)
{
    const struct settings *const settings = reads->settings;
    const struct pattern_argument argument = settings->search.patterns[reads->next_argument++];
    if (!argument.is_file)
        return load_text(reads, (struct pattern_text){.bytes = span_of_string(argument.text)},
                         fault);
    const struct reader_request request = {.path = argument.text, .source = settings->source};
    reads->reader = reader_open(&request, fault);
    if (reads->reader == NULL)
        return false;
    const struct input_facts *const facts = reader_facts(reads->reader);
    if (facts->format == FORMAT_BAM)
        return foreign_refuse_bam(facts->name, fault);
    return facts->format != FORMAT_TEXT || load_list(reads, fault);
}

/* Takes one step: adds a loaded pattern or a chunk of records to the batch, or opens the next
 * argument. */
static enum read_result advance(struct reads *reads, struct fault *fault)
{
    if (reads->next_loaded < reads->loaded.count) {
        const size_t index = reads->next_loaded++;
        add_read(reads, pattern_name(&reads->loaded, index), pattern_letters(&reads->loaded, index),
                 span_of_string(""));
        return READ_MORE;
    }
    if (reads->reader != NULL) {
        const enum read_result result = read_chunk(reads, fault);
        if (!add_records(reads, fault) || result == READ_FAULT)
            return READ_FAULT;
        console_print_notes(reads->console, &reads->chunk.notes);
        if (result == READ_LAST)
            close_reader(reads);
        return READ_MORE;
    }
    if (reads->next_argument == reads->settings->search.pattern_count)
        return READ_LAST;
    return open_argument(reads, fault) ? READ_MORE : READ_FAULT;
}

enum read_result reads_next(struct reads *reads, struct fault *fault)
{
    /* DNAGREP_CHUNK also sets a batch's size, so that small test inputs make several batches. */
    const size_t size =
        reads->settings->source.piece_size != 0 ? reads->settings->source.piece_size : BATCH_BYTES;
    enum read_result result = READ_MORE;
    reads->searched.count = reads->searched.storage.length = 0;
    reads->given.length = 0;
    while (result == READ_MORE && reads->searched.count < BATCH_READS &&
           reads->searched.storage.length < size)
        result = advance(reads, fault);
    return result;
}
