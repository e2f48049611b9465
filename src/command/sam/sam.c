#include "sam/sam.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "print/table.h"

enum {
    FLAG_UNMAPPED = 4,
    FLAG_MINUS = 16,
    FLAG_SECONDARY = 256,
    QUALITY_UNKNOWN = 255,
    LONGEST_READ_NAME = 254,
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

void sam_note_read_names(const struct read_batch *reads, struct notes *notes)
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

static void append_place(const struct sam_line *line, struct buffer *out)
{
    const struct place *const place = line->place;
    table_number((place->minus ? FLAG_MINUS : 0U) | (line->secondary ? FLAG_SECONDARY : 0U), '\t',
                 out);
    append_name(pattern_name(&line->records->names, place->record), suits_record_name, out);
    buffer_append_byte(out, '\t');
    table_number(place->start + 1, '\t', out);
    table_number(line->tied || line->secondary ? 0 : QUALITY_UNKNOWN, '\t', out);
    buffer_append_span(out, place_cigar(place));
}

void sam_append_line(const struct sam_line *line, struct buffer *out)
{
    const bool minus = line->place != NULL && line->place->minus;
    struct span name = pattern_name(&line->reads->searched, line->read);
    name.length = size_min(name.length, LONGEST_READ_NAME);
    append_name(name, suits_read_name, out);
    buffer_append_string(out, name.length > 0 ? "\t" : "*\t");
    if (line->place != NULL) {
        append_place(line, out);
    } else {
        table_number(FLAG_UNMAPPED, '\t', out);
        buffer_append_string(out, "*\t0\t0\t*");
    }
    buffer_append_string(out, "\t*\t0\t0\t");
    append_letters(read_batch_letters(line->reads, line->read), minus, out);
    append_qualities(read_batch_qualities(line->reads, line->read), minus, out);
    if (line->place != NULL) {
        buffer_append_string(out, "\tNM:i:");
        buffer_append_number(out, line->place->edits);
    }
    buffer_append_byte(out, '\n');
}
