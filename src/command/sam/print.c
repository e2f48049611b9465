/* Prints a batch as SAM. Cutting a job takes alignments from the store in order, and the jobs are
 * then formatted in parallel. */
#include <stdalign.h>
#include <stdlib.h>

#include "base/ascii.h"
#include "base/driver.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "print/table.h"
#include "sam/batch.h"

enum {
    FLAG_UNMAPPED = 4,
    FLAG_MINUS = 16,
    FLAG_SECONDARY = 256,
    QUALITY_UNKNOWN = 255,
    LONGEST_READ_NAME = 254,
    USUAL_FIELDS_SIZE = 100, /* an estimate for one line, apart from letters and qualities */
};

/* An entry in a job's list of lines. If `aligned` is set, a struct read_alignment follows the
 * entry. */
struct listed_line {
    alignas(struct read_alignment) uint32_t read;
    bool aligned;
    bool secondary;
    bool tied; /* another alignment is as good as this primary one, so MAPQ is 0 */
};

static bool suits_read_name(struct span name, size_t at)
{
    const uint8_t byte = name.bytes[at];
    return byte > ' ' && byte <= '~' && byte != '@' && (byte != '*' || name.length > 1);
}

static bool suits_record_name(struct span name, size_t at)
{
    const uint8_t byte = name.bytes[at];
    return ascii_is_alphanumeric(byte) || ascii_is_among(byte, "!#$%&+./:;?@^_|~-") ||
           (at > 0 && ascii_is_among(byte, "*="));
}

/* SAM has no escapes, so a byte that it does not allow in a name becomes an underscore. */
static inline void append_name(struct span name, bool (*suits)(struct span name, size_t at),
                               struct buffer *out)
{
    uint8_t *const target = buffer_reserve(out, name.length);
    for (size_t at = 0; at < name.length; at++)
        target[at] = suits(name, at) ? name.bytes[at] : '_';
    out->length += name.length;
}

/* Adds a note if any read of the batch has a name that must be changed to be valid SAM. */
static void note_read_names(const struct reads *reads, struct notes *notes)
{
    for (size_t read = 0; read < reads->searched.count; read++) {
        const struct span name = pattern_name(&reads->searched, read);
        bool suits = name.length <= LONGEST_READ_NAME;
        for (size_t at = 0; at < name.length; at++)
            suits &= suits_read_name(name, at);
        if (!suits) {
            notes_add(notes, NOTE_SAM_READ_NAME,
                      "SAM does not allow the read name '%.*s', so such names get _ for what it "
                      "forbids and are cut to 254 bytes; --tsv in its place keeps them",
                      SPAN_SHOWN(name));
            return;
        }
    }
}

static int compare_names(const void *left, const void *right)
{
    return span_compare(*(const struct span *)left, *(const struct span *)right);
}

/* Notes a record name that SAM changes, and fails if two non-empty records end up with the same
 * name. `cleaned` holds the names as SAM will have them, one after another. */
static bool check_names(const struct reference_records *records, struct span cleaned,
                        struct notes *notes, struct fault *fault)
{
    struct span *const names = memory_allocate(records->names.count, sizeof *names);
    size_t count = 0;
    bool changed = false;
    for (size_t at = 0; at < records->names.count; at++) {
        const struct span name = pattern_name(&records->names, at);
        names[count] = span_slice(cleaned, 0, name.length);
        cleaned = ascii_rest(cleaned, name.length);
        if (!changed && !span_equals(name, names[count])) {
            changed = true;
            notes_add(notes, NOTE_SAM_REFERENCE_NAME,
                      "SAM does not allow the record name '%.*s', so such names get _ for what it "
                      "forbids; --tsv in its place keeps them",
                      SPAN_SHOWN(name));
        }
        count += records->lengths[at] > 0;
    }
    qsort(names, count, sizeof *names, compare_names);
    bool distinct = true;
    for (size_t at = 1; distinct && at < count; at++) {
        if (span_equals(names[at - 1], names[at]))
            distinct = fault_set(fault,
                                 "two records of the reference are named %.*s, which SAM cannot "
                                 "tell apart; rename one, or use --tsv",
                                 SPAN_SHOWN(names[at]));
    }
    memory_free(names);
    return distinct;
}

static bool check_records(const struct reference_records *records, struct notes *notes,
                          struct fault *fault)
{
    struct buffer cleaned = {0};
    bool sound = true;
    for (size_t at = 0; sound && at < records->names.count; at++) {
        const struct span name = pattern_name(&records->names, at);
        append_name(name, suits_record_name, &cleaned);
        if (records->lengths[at] > INT32_MAX)
            sound = fault_set(
                fault,
                "record %.*s is over SAM's limit of 2,147,483,647 letters; split it, or use --tsv",
                SPAN_SHOWN(name));
    }
    sound = sound && check_names(records, buffer_span(&cleaned), notes, fault);
    buffer_free(&cleaned);
    return sound;
}

/* Empty records are left out, because SAM allows no length of 0. @PG omits the command line, so
 * that the output is the same bytes whatever -j is. */
bool sam_append_header(const struct reference_records *records, struct buffer *out,
                       struct notes *notes, struct fault *fault)
{
    if (!check_records(records, notes, fault))
        return false;
    buffer_append_string(out, "@HD\tVN:1.6\tSO:unsorted\tGO:query\n");
    for (size_t at = 0; at < records->names.count; at++) {
        if (records->lengths[at] == 0)
            continue;
        buffer_append_string(out, "@SQ\tSN:");
        append_name(pattern_name(&records->names, at), suits_record_name, out);
        buffer_append_string(out, "\tLN:");
        table_number(records->lengths[at], '\n', out);
    }
    buffer_append_string(out, "@PG\tID:dnagrep\tPN:dnagrep\n");
    return true;
}

/* Appends the SEQ field. U becomes T, and a byte that is no IUPAC code becomes N, as in BAM. */
static void append_letters(struct span letters, bool minus, struct buffer *out)
{
    const char *const codes = minus ? "NTGKCYSBAWRDMHVN" : "NACMGRSVTWYHKDBN";
    uint8_t *const target = buffer_reserve(out, letters.length);
    for (size_t at = 0; at < letters.length; at++)
        target[minus ? letters.length - 1 - at : at] =
            (uint8_t)codes[alphabet_base_sets[letters.bytes[at]]];
    out->length += letters.length;
    buffer_append_string(out, letters.length > 0 ? "\t" : "*\t");
}

static void append_qualities(struct span qualities, bool minus, struct buffer *out)
{
    uint8_t *const target = buffer_reserve(out, qualities.length);
    for (size_t at = 0; at < qualities.length; at++)
        target[minus ? qualities.length - 1 - at : at] = qualities.bytes[at];
    out->length += qualities.length;
    if (qualities.length == 0)
        buffer_append_byte(out, '*');
}

static void append_alignment(const struct batch *batch, const struct listed_line *line,
                             const struct read_alignment *alignment, struct buffer *out)
{
    table_number((alignment->minus ? FLAG_MINUS : 0U) | (line->secondary ? FLAG_SECONDARY : 0U),
                 '\t', out);
    append_name(pattern_name(&batch->records.names, alignment->record), suits_record_name, out);
    buffer_append_byte(out, '\t');
    table_number(alignment->start + 1, '\t', out);
    table_number(line->tied || line->secondary ? 0 : QUALITY_UNKNOWN, '\t', out);
    buffer_append_span(out, alignment_cigar(alignment));
}

/* `alignment` is NULL if the read has none. */
static void append_line(const struct batch *batch, const struct listed_line *line,
                        const struct read_alignment *alignment, struct buffer *out)
{
    const bool minus = alignment != NULL && alignment->minus;
    struct span name = pattern_name(&batch->reads.searched, line->read);
    name.length = size_min(name.length, LONGEST_READ_NAME);
    append_name(name, suits_read_name, out);
    buffer_append_string(out, name.length > 0 ? "\t" : "*\t");
    if (alignment != NULL) {
        append_alignment(batch, line, alignment, out);
    } else {
        table_number(FLAG_UNMAPPED, '\t', out);
        buffer_append_string(out, "*\t0\t0\t*");
    }
    buffer_append_string(out, "\t*\t0\t0\t");
    append_letters(reads_letters(&batch->reads, line->read), minus, out);
    append_qualities(reads_qualities(&batch->reads, line->read), minus, out);
    if (alignment != NULL) {
        buffer_append_string(out, "\tNM:i:");
        buffer_append_number(out, alignment->edits);
    }
    buffer_append_byte(out, '\n');
}

#define JOB_SIZE (256 * KIB) /* roughly the bytes of SAM that one job makes */

struct printing {
    struct batch *batch;
    uint32_t read;
    bool within_read; /* the primary line of `read` is listed, and secondary lines come next */
    bool failed;
};

struct job {
    struct buffer lines;
    struct buffer text;
};

/* Lists the current read's next line, if it has one, and returns the line's estimated size. Moves
 * on to the next read when this one has no more alignments. */
static size_t list_line(struct printing *printing, struct buffer *lines)
{
    struct alignment_store *const store = printing->batch->store;
    struct listed_line line = {.read = printing->read, .secondary = printing->within_read};
    const struct read_alignment *const alignment =
        line.secondary ? store_next(store, line.read) : store_primary(store, line.read, &line.tied);
    line.aligned = printing->within_read = alignment != NULL;
    printing->read += !line.aligned;
    printing->batch->mapped |= line.aligned;
    if (line.secondary && !line.aligned)
        return 0;
    buffer_append(lines, &line, sizeof line);
    if (line.aligned)
        buffer_append(lines, alignment, alignment_size(alignment));
    return USUAL_FIELDS_SIZE +
           2 * pattern_letters(&printing->batch->reads.searched, line.read).length;
}

static struct cut cut(void *context, void *memory, bool alone)
{
    (void)alone;
    struct printing *const printing = context;
    struct job *const job = memory;
    const size_t count = printing->batch->reads.searched.count;
    const size_t most = source_bound(&printing->batch->settings->source, JOB_SIZE);
    job->lines.length = 0;
    for (size_t size = 0;
         size < most && printing->read < count && !store_failed(printing->batch->store);)
        size += list_line(printing, &job->lines);
    return (struct cut){.result = job->lines.length > 0 ? CUT_JOB : CUT_END,
                        .more = printing->read < count};
}

static void work(void *context, void *worker, void *memory)
{
    (void)worker;
    const struct printing *const printing = context;
    struct job *const job = memory;
    job->text.length = 0;
    for (size_t at = 0; at < job->lines.length;) {
        const struct listed_line *const listed = (const void *)(job->lines.bytes + at);
        const struct read_alignment *const alignment =
            listed->aligned ? (const void *)(listed + 1) : NULL;
        append_line(printing->batch, listed, alignment, &job->text);
        at += sizeof *listed + (alignment != NULL ? alignment_size(alignment) : 0);
    }
}

static bool commit(void *context, void *worker, void *job)
{
    (void)worker;
    struct printing *const printing = context;
    printing->failed = !writer_put(
        &printing->batch->writer, buffer_span(&((struct job *)job)->text), &printing->batch->fault);
    return !printing->failed;
}

static void release(void *context, void *memory)
{
    (void)context;
    struct job *const job = memory;
    buffer_free(&job->lines);
    buffer_free(&job->text);
}

bool batch_print(struct batch *batch)
{
    struct fault *const fault = &batch->fault;
    static const struct job_kind kind = {
        .size = sizeof(struct job), .cut = cut, .work = work, .commit = commit, .release = release};
    struct printing printing = {.batch = batch};
    struct notes notes = {0};
    const bool begun = store_sound(batch->store, fault) &&
                       (!batch->first ||
                        sam_append_header(&batch->records, &batch->writer.pending, &notes, fault));
    note_read_names(&batch->reads, &notes);
    console_print_notes(batch->console, &notes);
    notes_free(&notes);
    if (begun)
        driver_run(batch->settings->source.pool, &kind, &printing);
    return begun && !printing.failed && store_sound(batch->store, fault) &&
           writer_flush(&batch->writer, fault);
}
