#include "print/sam_form.h"

#include "base/names.h"
#include "print/sam_convert.h"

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
