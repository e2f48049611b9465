/* Converts records between BAM and SAM, with every field and tag. The parsers check little more
 * than the read, so the other fields may still be malformed. Each conversion returns NULL on
 * success. Otherwise it returns a description of the flaw, and may have appended part of the
 * record. */
#include "print/sam_form.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/names.h"
#include "base/sizes.h"
#include "input/format/sam_record.h"

/* BAM's CIGAR field holds at most BAM_MOST_CIGAR_OPS ops. A longer CIGAR goes into a CG tag, and
 * the field gets a placeholder of two ops: a soft clip of the whole read, and a skip of the
 * reference letters that the alignment covers. */
enum {
    BAM_MOST_CIGAR_OPS = UINT16_MAX,
    BAM_OP_SKIP = 3,
    BAM_OP_CLIP = 4,
};

/* The size of a number of that type in a tag, or 0 if it is no such type. */
static inline size_t bam_number_size(uint8_t type)
{
    return type == 'c' || type == 'C'                  ? 1
           : type == 's' || type == 'S'                ? 2
           : type == 'i' || type == 'I' || type == 'f' ? 4
                                                       : 0;
}

static void print_signed(struct buffer *out, int64_t number)
{
    buffer_append(out, "-", number < 0);
    buffer_append_number(out, (uint64_t)(number < 0 ? -number : number));
}

static void print_field(struct buffer *out, int64_t number)
{
    buffer_append_byte(out, '\t');
    print_signed(out, number);
}

static void print_reference(struct buffer *out, const struct sam_header *header, int32_t number)
{
    buffer_append_byte(out, '\t');
    buffer_append_span(out, number >= 0 ? header->by_number[number].name : span_of_string("*"));
}

/* The size of the first tag in `tags`, or 0 if there is none or it is corrupt. */
static size_t tag_size(struct span tags)
{
    const uint8_t type = ascii_at(tags, 2);
    size_t size = type == 'A' ? 1 : type == 'd' ? sizeof(double) : bam_number_size(type);
    if (type == 'Z' || type == 'H') {
        const uint8_t *const end = memchr(tags.bytes + 3, 0, tags.length - 3);
        size = end != NULL ? (size_t)(end - tags.bytes) - 2 : 0;
    } else if (type == 'B' && tags.length >= 8 && bam_number_size(tags.bytes[3]) > 0) {
        size = 5 + bam_number_size(tags.bytes[3]) * word_load_part(tags.bytes + 4, 4);
    }
    return size > 0 && 3 + size <= tags.length ? 3 + size : 0;
}

static void print_value(struct buffer *out, uint8_t type, const uint8_t *bytes)
{
    const size_t size = bam_number_size(type);
    float narrow = 0;
    double wide = 0;
    if (type == 'f' || type == 'd') {
        memcpy(type == 'f' ? (void *)&narrow : &wide, bytes,
               type == 'f' ? sizeof narrow : sizeof wide);
        buffer_append_format(out, "%g", type == 'f' ? (double)narrow : wide);
        return;
    }
    const int64_t number = word_load_part(bytes, size);
    const int64_t range = (int64_t)1 << 8 * size;
    print_signed(out, ascii_is_lower(type) && number >= range / 2 ? number - range : number);
}

static void print_tag(struct buffer *out, struct span tag)
{
    const uint8_t type = tag.bytes[2];
    const uint8_t lead[] = {
        '\t', tag.bytes[0], tag.bytes[1], ':', ascii_is_among(type, "cCsSI") ? 'i' : type, ':'};
    buffer_append(out, lead, sizeof lead);
    if (ascii_is_among(type, "AZH")) {
        buffer_append_span(out, span_slice(tag, 3, tag.length - (type != 'A')));
    } else if (type != 'B') {
        print_value(out, type, tag.bytes + 3);
    } else {
        buffer_append_byte(out, tag.bytes[3]);
        for (size_t at = 8; at < tag.length; at += bam_number_size(tag.bytes[3])) {
            buffer_append_byte(out, ',');
            print_value(out, tag.bytes[3], tag.bytes + at);
        }
    }
}

/* Returns the CG tag if the CIGAR field is only a placeholder for it (see BAM_MOST_CIGAR_OPS), and
 * otherwise an empty span. */
static struct span find_long_cigar(const struct bam_record *record)
{
    if (record->cigar.length == 0 || word_load_part(record->cigar.bytes, 4) !=
                                         ((uint64_t)record->read.length << 4 | BAM_OP_CLIP))
        return (struct span){0};
    for (struct span tags = record->tags; tag_size(tags) > 0;
         tags = ascii_rest(tags, tag_size(tags))) {
        if (span_starts_with(tags, "CGBI"))
            return span_slice(tags, 0, tag_size(tags));
    }
    return (struct span){0};
}

static bool print_cigar(struct buffer *out, struct span cigar)
{
    buffer_append_string(out, cigar.length > 0 ? "\t" : "\t*");
    for (size_t at = 0; at < cigar.length; at += 4) {
        const uint32_t op = word_load_part(cigar.bytes + at, 4);
        if (op % 16 >= sizeof BAM_CIGAR_OPS - 1)
            return false;
        buffer_append_number(out, op / 16);
        buffer_append_byte(out, (uint8_t)BAM_CIGAR_OPS[op % 16]);
    }
    return true;
}

static bool print_read(struct buffer *out, struct sam_read read)
{
    read.flag = 0; /* keeps the letters of a reversed read as they are stored */
    buffer_append_byte(out, '\t');
    sam_read_append_letters(&read, out);
    buffer_append_string(out, read.qualities != NULL ? "\t" : "\t*");
    if (read.qualities == NULL)
        return true;
    uint8_t *const target = buffer_reserve(out, read.length);
    bool printable = true;
    for (size_t at = 0; at < read.length; at++) {
        target[at] = (uint8_t)(read.qualities[at] + '!');
        printable &= read.qualities[at] <= '~' - '!';
    }
    out->length += read.length;
    return printable;
}

static const char *bam_append_as_sam(const struct bam_record *record,
                                     const struct sam_header *header, struct buffer *out)
{
    const struct span long_cigar = find_long_cigar(record);
    buffer_append_span(out, record->read.name);
    print_field(out, record->read.flag);
    print_reference(out, header, record->reference);
    print_field(out, (int64_t)record->position + 1);
    print_field(out, record->mapping_quality);
    if (!print_cigar(out, long_cigar.length > 0 ? ascii_rest(long_cigar, 8) : record->cigar))
        return "has an unknown op in its CIGAR";
    if (record->mate_reference >= 0 && record->mate_reference == record->reference)
        buffer_append_string(out, "\t=");
    else
        print_reference(out, header, record->mate_reference);
    print_field(out, (int64_t)record->mate_position + 1);
    print_field(out, record->template_length);
    if (!print_read(out, record->read))
        return "has a quality over 93, which SAM cannot hold";
    for (struct span tags = record->tags; tags.length > 0;) {
        const size_t size = tag_size(tags);
        if (size == 0)
            return "has a corrupt tag";
        if (tags.bytes != long_cigar.bytes)
            print_tag(out, span_slice(tags, 0, size));
        tags = ascii_rest(tags, size);
    }
    buffer_append_byte(out, '\n');
    return NULL;
}

enum {
    LONGEST_NAME = 254,
    LONGEST_OP = (1 << 28) - 1,
    LONGEST_REAL = 64,
};

/* The fields that BAM holds as numbers. */
struct numbers {
    int32_t reference;
    int32_t mate_reference;
    int64_t position; /* both count from 1, as in SAM */
    int64_t mate_position;
    int64_t mapping_quality;
    int64_t template_length;
    size_t ops;
    uint64_t covered; /* letters of the reference */
};

static bool is_just(struct span field, char sign)
{
    return field.length == 1 && field.bytes[0] == (uint8_t)sign;
}

/* Counts the ops and what they cover, and appends them if there is an `out`. */
static bool read_cigar(struct span cigar, struct numbers *numbers, struct buffer *out)
{
    numbers->ops = numbers->covered = 0;
    for (struct span rest = is_just(cigar, '*') ? ascii_rest(cigar, 1) : cigar; rest.length > 0;
         numbers->ops++) {
        const size_t digits = ascii_skip(rest, 0, "0123456789");
        const uint8_t op = ascii_at(rest, digits);
        int64_t length = 0;
        if (!sam_parse_number(span_slice(rest, 0, digits), 0, LONGEST_OP, &length) ||
            !ascii_is_among(op, BAM_CIGAR_OPS))
            return false;
        numbers->covered += ascii_is_among(op, "MDN=X") ? (uint64_t)length : 0;
        if (out != NULL)
            bam_append(out,
                       (uint64_t)length << 4 | strcspn(BAM_CIGAR_OPS, (const char[]){(char)op, 0}),
                       4);
        rest = ascii_rest(rest, digits + 1);
    }
    return true;
}

static const char *read_numbers(const struct span *fields, const struct sam_header *header,
                                struct numbers *numbers)
{
    const struct span mate = fields[is_just(fields[SAM_RNEXT], '=') ? SAM_RNAME : SAM_RNEXT];
    numbers->reference = sam_header_find(header, fields[SAM_RNAME]);
    numbers->mate_reference = sam_header_find(header, mate);
    if ((numbers->reference < 0 && !is_just(fields[SAM_RNAME], '*')) ||
        (numbers->mate_reference < 0 && !is_just(mate, '*')))
        return "names a reference that has no @SQ line in the header";
    if (!sam_parse_number(fields[SAM_POS], 0, INT32_MAX, &numbers->position) ||
        !sam_parse_number(fields[SAM_PNEXT], 0, INT32_MAX, &numbers->mate_position) ||
        !sam_parse_number(fields[SAM_MAPQ], 0, UINT8_MAX, &numbers->mapping_quality) ||
        !sam_parse_number(fields[SAM_TLEN], INT32_MIN, INT32_MAX, &numbers->template_length))
        return "has a POS, MAPQ, PNEXT or TLEN that is no number within BAM's range";
    if (fields[SAM_QNAME].length > LONGEST_NAME)
        return "has a name of over 254 characters";
    return read_cigar(fields[SAM_CIGAR], numbers, NULL) ? NULL : "has a malformed CIGAR";
}

/* The smallest bin of BAM's index that holds the alignment. Each level has eight times the bins of
 * the one above, down to 16,384 letters each, and they are numbered from the top. */
static uint64_t bin_of(const struct numbers *numbers, unsigned flag)
{
    const uint64_t covered = (flag & SAM_UNMAPPED) != 0 ? 1 : size_max(numbers->covered, 1);
    const uint64_t first = (uint64_t)numbers->position - 1;
    unsigned shift = 14;
    uint64_t bins_above = 4681;
    if (numbers->position == 0)
        return bins_above - 1;
    for (; bins_above > 0 && first >> shift != (first + covered - 1) >> shift; shift += 3)
        bins_above /= 8;
    return bins_above > 0 ? bins_above + (first >> shift) : 0;
}

static void append_read(const struct sam_read *read, struct buffer *out)
{
    for (size_t at = 0; at < read->length; at += 2) {
        const uint8_t second = at + 1 < read->length ? sam_letter_code(read->letters[at + 1]) : 0;
        buffer_append_byte(out, (uint8_t)(sam_letter_code(read->letters[at]) << 4 | second));
    }
    for (size_t at = 0; at < read->length; at++)
        buffer_append_byte(out, read->qualities != NULL ? (uint8_t)(read->qualities[at] - '!')
                                                        : BAM_NO_QUALITY);
}

static bool append_real(struct span text, uint8_t type, struct buffer *out)
{
    char digits[LONGEST_REAL] = "";
    char *end = NULL;
    if (text.length == 0 || text.length >= sizeof digits)
        return false;
    memcpy(digits, text.bytes, text.length);
    const double wide = strtod(digits, &end);
    const float narrow = strtof(digits, NULL);
    buffer_append(out, type == 'f' ? (const void *)&narrow : &wide,
                  type == 'f' ? sizeof narrow : sizeof wide);
    return end == digits + text.length;
}

static bool append_value(struct span text, uint8_t type, struct buffer *out)
{
    const int64_t range = (int64_t)1 << 8 * bam_number_size(type);
    const int64_t low = ascii_is_lower(type) ? -range / 2 : 0;
    int64_t number = 0;
    if (type == 'f' || type == 'd')
        return append_real(text, type, out);
    if (!sam_parse_number(text, low, low + range - 1, &number))
        return false;
    bam_append(out, (uint64_t)number, bam_number_size(type));
    return true;
}

/* Appends a tag's integer in the smallest type that holds it. The type letter is the last byte of
 * `out`, and is overwritten. */
static bool append_integer(struct span text, struct buffer *out)
{
    for (const char *type = ascii_at(text, 0) == '-' ? "csi" : "CSI"; *type != 0; type++) {
        out->bytes[out->length - 1] = (uint8_t)*type;
        if (append_value(text, (uint8_t)*type, out))
            return true;
    }
    return false;
}

static bool append_array(struct span text, struct buffer *out)
{
    const struct span type = span_take_field(&text, ',');
    if (type.length != 1 || bam_number_size(type.bytes[0]) == 0)
        return false;
    buffer_append_span(out, type);
    const size_t count_at = out->length;
    uint32_t count = 0;
    for (bam_append(out, 0, sizeof count); text.length > 0; count++) {
        if (!append_value(span_take_field(&text, ','), type.bytes[0], out))
            return false;
    }
    memcpy(out->bytes + count_at, &count, sizeof count);
    return true;
}

static bool append_tag(struct span tag, struct buffer *out)
{
    if (ascii_at(tag, 2) != ':' || ascii_at(tag, 4) != ':' ||
        memchr(tag.bytes, 0, tag.length) != NULL)
        return false;
    const uint8_t type = tag.bytes[3];
    const struct span value = ascii_rest(tag, 5);
    buffer_append(out, (const uint8_t[]){tag.bytes[0], tag.bytes[1], type}, 3);
    if (type == 'i' || type == 'B')
        return (type == 'i' ? append_integer : append_array)(value, out);
    if (type == 'f' || type == 'd')
        return append_real(value, type, out);
    buffer_append_span(out, value);
    buffer_append(out, "", type != 'A');
    return type == 'Z' || type == 'H' || (type == 'A' && value.length == 1);
}

static void append_fixed_part(const struct sam_read *read, const struct numbers *numbers,
                              struct buffer *out)
{
    bam_append(out, 0, 4); /* the record's size, filled in at the end */
    bam_append(out, (uint64_t)numbers->reference, 4);
    bam_append(out, (uint64_t)(numbers->position - 1), 4);
    bam_append(out, read->name.length + 1, 1);
    bam_append(out, (uint64_t)numbers->mapping_quality, 1);
    bam_append(out, bin_of(numbers, read->flag), 2);
    bam_append(out, numbers->ops > BAM_MOST_CIGAR_OPS ? 2 : numbers->ops, 2);
    bam_append(out, read->flag, 2);
    bam_append(out, read->length, 4);
    bam_append(out, (uint64_t)numbers->mate_reference, 4);
    bam_append(out, (uint64_t)(numbers->mate_position - 1), 4);
    bam_append(out, (uint64_t)numbers->template_length, 4);
    buffer_append_span(out, read->name);
    buffer_append_byte(out, 0);
}

static const char *sam_append_as_bam(const struct sam_record *record,
                                     const struct sam_header *header, struct buffer *out)
{
    const size_t start = out->length;
    struct numbers numbers;
    const char *const flaw = read_numbers(record->fields, header, &numbers);
    if (flaw != NULL)
        return flaw;
    append_fixed_part(&record->read, &numbers, out);
    if (numbers.ops <= BAM_MOST_CIGAR_OPS) {
        read_cigar(record->fields[SAM_CIGAR], &numbers, out);
    } else {
        bam_append(out, (uint64_t)record->read.length << 4 | BAM_OP_CLIP, 4);
        bam_append(out, numbers.covered << 4 | BAM_OP_SKIP, 4);
    }
    append_read(&record->read, out);
    for (struct span tags = record->tags; tags.length > 0;) {
        if (!append_tag(span_take_field(&tags, '\t'), out))
            return "has a malformed tag";
    }
    if (numbers.ops > BAM_MOST_CIGAR_OPS) {
        buffer_append_string(out, "CGBI");
        bam_append(out, numbers.ops, 4);
        read_cigar(record->fields[SAM_CIGAR], &numbers, out);
    }
    const uint32_t size = (uint32_t)(out->length - start - sizeof size);
    memcpy(out->bytes + start, &size, sizeof size);
    return NULL;
}

enum sam_form sam_form_of(const char *path)
{
    if (path != NULL && name_ends_in(path, ".bam"))
        return SAM_AS_BAM;
    return path != NULL && name_says_format(path) == NAMED_FASTQ ? SAM_AS_FASTQ : SAM_AS_SAM;
}

void sam_form_append_header(enum sam_form form, const struct sam_header *header, struct buffer *out)
{
    if (form == SAM_AS_BAM)
        sam_header_append_binary(header, out);
    else if (form == SAM_AS_SAM)
        buffer_append_span(out, buffer_span(&header->text));
}

/* This function and the next parse a record and set `*read`. If `form` is the other of SAM and BAM,
 * they also append the converted record. They return NULL, or the record's flaw. */
static const char *append_bam(enum sam_form form, const struct sam_header *header, struct span raw,
                              struct sam_read *read, struct buffer *out)
{
    struct bam_record record = {0};
    const char *const flaw = bam_record_parse(raw.bytes, header->reference_count, &record);
    if (flaw == NULL && record.read.qualities[0] == BAM_NO_QUALITY)
        record.read.qualities = NULL;
    *read = record.read;
    return flaw == NULL && form == SAM_AS_SAM ? bam_append_as_sam(&record, header, out) : flaw;
}

static const char *append_sam(enum sam_form form, const struct sam_header *header, struct span raw,
                              struct sam_read *read, struct buffer *out)
{
    struct sam_record record = {0};
    const char *const flaw = sam_record_parse(raw, &record);
    *read = record.read;
    return flaw == NULL && form == SAM_AS_BAM ? sam_append_as_bam(&record, header, out) : flaw;
}

bool sam_form_append(enum sam_form form, const struct input_facts *facts, struct span raw,
                     struct buffer *out, struct fault *fault)
{
    const bool binary = facts->format == FORMAT_BAM;
    const size_t start = out->length;
    struct sam_read read;
    if (form == (binary ? SAM_AS_BAM : SAM_AS_SAM)) {
        buffer_append_span(out, raw);
        buffer_append(out, "\n", !binary && raw.bytes[raw.length - 1] != '\n');
        return true;
    }
    const char *const flaw =
        (binary ? append_bam : append_sam)(form, facts->header, raw, &read, out);
    if (flaw != NULL) {
        out->length = start;
        return fault_set(fault, "%s: record %.*s %s; it cannot be written as %s", facts->name,
                         SPAN_SHOWN(read.name), flaw, binary ? "SAM" : "BAM");
    }
    if (form == SAM_AS_FASTQ)
        sam_read_append_fastq(&read, out);
    return true;
}
