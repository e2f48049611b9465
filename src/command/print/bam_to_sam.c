/* Writes a BAM record as a line of SAM, with every field and tag. */
#include "print/sam_convert.h"

#include "base/ascii.h"

static void append_signed(struct buffer *out, int64_t number)
{
    buffer_append(out, "-", number < 0);
    buffer_append_number(out, (uint64_t)(number < 0 ? -number : number));
}

static void append_field(struct buffer *out, int64_t number)
{
    buffer_append_byte(out, '\t');
    append_signed(out, number);
}

static void append_reference(struct buffer *out, const struct sam_header *header, int32_t number)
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

static void append_value(struct buffer *out, uint8_t type, const uint8_t *bytes)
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
    append_signed(out, ascii_is_lower(type) && number >= range / 2 ? number - range : number);
}

static void append_tag(struct buffer *out, struct span tag)
{
    const uint8_t type = tag.bytes[2];
    const uint8_t lead[] = {
        '\t', tag.bytes[0], tag.bytes[1], ':', ascii_is_among(type, "cCsSI") ? 'i' : type, ':'};
    buffer_append(out, lead, sizeof lead);
    if (ascii_is_among(type, "AZH")) {
        buffer_append_span(out, span_slice(tag, 3, tag.length - (type != 'A')));
    } else if (type != 'B') {
        append_value(out, type, tag.bytes + 3);
    } else {
        buffer_append_byte(out, tag.bytes[3]);
        for (size_t at = 8; at < tag.length; at += bam_number_size(tag.bytes[3])) {
            buffer_append_byte(out, ',');
            append_value(out, tag.bytes[3], tag.bytes + at);
        }
    }
}

/* Returns the CG tag if the CIGAR field is only a placeholder for it (see sam_convert.h), and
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

static bool append_cigar(struct buffer *out, struct span cigar)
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

static bool append_read(struct buffer *out, struct sam_read read)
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

const char *bam_append_as_sam(const struct bam_record *record, const struct sam_header *header,
                              struct buffer *out)
{
    const struct span long_cigar = find_long_cigar(record);
    buffer_append_span(out, record->read.name);
    append_field(out, record->read.flag);
    append_reference(out, header, record->reference);
    append_field(out, (int64_t)record->position + 1);
    append_field(out, record->mapping_quality);
    if (!append_cigar(out, long_cigar.length > 0 ? ascii_rest(long_cigar, 8) : record->cigar))
        return "has an unknown op in its CIGAR";
    if (record->mate_reference >= 0 && record->mate_reference == record->reference)
        buffer_append_string(out, "\t=");
    else
        append_reference(out, header, record->mate_reference);
    append_field(out, (int64_t)record->mate_position + 1);
    append_field(out, record->template_length);
    if (!append_read(out, record->read))
        return "has a quality over 93, which SAM cannot hold";
    for (struct span tags = record->tags; tags.length > 0;) {
        const size_t size = tag_size(tags);
        if (size == 0)
            return "has a corrupt tag";
        if (tags.bytes != long_cigar.bytes)
            append_tag(out, span_slice(tags, 0, size));
        tags = ascii_rest(tags, size);
    }
    buffer_append_byte(out, '\n');
    return NULL;
}
