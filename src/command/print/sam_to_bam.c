/* Writes a line of SAM as a BAM record, with every field and tag. */
#include "print/sam_convert.h"

#include "base/ascii.h"
#include "base/sizes.h"

#include <stdlib.h>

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

const char *sam_append_as_bam(const struct sam_record *record, const struct sam_header *header,
                              struct buffer *out)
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
