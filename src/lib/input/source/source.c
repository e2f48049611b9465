/* Stacks the layers that a file's first bytes call for, and refuses what cannot be read. */
#include "input/source/source.h"

#include "base/names.h"
#include "base/sizes.h"
#include "input/source/file.h"
#include "input/source/layers.h"

enum {
    MOST_COMPRESSIONS = 3, /* a browser or a pipeline may compress a file once more */
};

#define READ_SIZE (256 * KIB)
#define HEAD_SIZE (64 * KIB)
#define FOREIGN_HEAD 265 /* bytes that tell any foreign format; tar's magic lies furthest in */

_Static_assert(HEAD_SIZE >= FOREIGN_HEAD, "foreign formats are told from the head");

const char *source_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "(standard input)" : path;
}

bool source_refuse_output(const char *path, struct fault *fault)
{
    return fault_set(fault, "%s: this input is also an output; write to another file",
                     source_name(path));
}

#define MAGIC(bytes)                                                                               \
    {                                                                                              \
        (const uint8_t *)(bytes), sizeof(bytes) - 1                                                \
    }
#define VIA_SAMTOOLS "; convert it with `samtools fastq FILE | dnagrep PATTERN`"
#define TWO_BIT "a 2bit file; convert it with `twoBitToFa FILE genome.fa`"
#define LZ4 "compressed with lz4; use `lz4 -dc FILE | dnagrep PATTERN`"
#define WORKBOOK "an Excel workbook (xlsx or xls); save the sheet as CSV, and give that"

/* Formats that cannot be read are recognised so that the message can say how to convert them. */
struct foreign {
    struct span magic;
    const char *advice;
};

static const struct foreign formats[] = {
    {MAGIC("CRAM\2"), "a CRAM file" VIA_SAMTOOLS},
    {MAGIC("CRAM\3"), "a CRAM file" VIA_SAMTOOLS},
    {MAGIC("CRAM\4"), "a CRAM file" VIA_SAMTOOLS},
    {MAGIC("C'A\032"), TWO_BIT},
    {MAGIC("\032A'C"), TWO_BIT},
    {MAGIC("PK\3\4"), "a zip archive; unpack it with `unzip FILE`, or if it is an xlsx "
                      "workbook, save the sheet as CSV"},
    {MAGIC("PK\5\6"), "an empty zip archive; there is nothing to unzip"},
    {MAGIC("\320\317\021\340\241\261\032\341"), WORKBOOK},
    {MAGIC("\4\"M\030"), LZ4},
    {MAGIC("\2!L\030"), LZ4},
    {MAGIC("]\0\0"), "compressed with lzma; use `xz -dc --format=lzma FILE | dnagrep PATTERN`"},
    {MAGIC("LZIP\1"), "compressed with lzip; use `lzip -dc FILE | dnagrep PATTERN`"},
    {MAGIC("\037\235"), "a .Z file; use `gzip -dc FILE | dnagrep PATTERN`"},
    {MAGIC("7z\274\257'\034"), "a 7z archive; unpack it with `7z x FILE`"},
    {MAGIC("Rar!\032\7"), "a RAR archive; unpack it with `unrar x FILE`"},
    {MAGIC("NCBI.sra"), "an SRA archive; convert it with `fasterq-dump FILE`"},
    {MAGIC("\t\0\0\0\016SnapGene"), "a SnapGene file; export it as GenBank or FASTA"},
    {MAGIC("ABIF\0"), "an ABI trace; convert it with `seqret -osformat fasta FILE`"},
    {MAGIC(INDEX_MAGIC), "a dnagrep index; search it with --index FILE"},
};

static bool is_workbook(struct span head, const char *name)
{
    return span_starts_with(head, "PK\3\4") &&
           (name_ends_in(name, ".xlsx") || memmem(head.bytes, head.length, "xl/workbook", 11));
}

/* The oldest tar format has no magic number, so it is recognised by the file's name and by the NULs
 * that pad its header's fields. */
static bool is_tar(struct span head, const char *name)
{
    const size_t mark = 257;
    if (head.length < FOREIGN_HEAD || memchr(head.bytes, 0, mark) == NULL)
        return false;
    return memcmp(head.bytes + mark, "ustar", 5) == 0 || name_ends_in(name, ".tar") ||
           name_ends_in(name, ".tar.gz") || name_ends_in(name, ".tgz");
}

bool foreign_refuse_bam(const char *name, struct fault *fault)
{
    return fault_set(
        fault,
        "%s: this is a BAM file, which can only be searched; for its reads as patterns, "
        "convert it with `samtools fastq`",
        name);
}

/* Fails, with advice, if `head` is the start of a file in one of these formats. */
static bool foreign_check(struct span head, const char *name, struct fault *fault)
{
    if (is_tar(head, name))
        return fault_set(fault,
                         "%s: this is a tar archive; unpack it with `tar xf FILE`, and search the "
                         "folder with -r",
                         name);
    for (const struct foreign *format = formats; format < formats + COUNT_OF(formats); format++) {
        const size_t length = size_min(head.length, format->magic.length);
        if (span_equals((struct span){head.bytes, length}, format->magic))
            return fault_set(fault, "%s: this is %s", name,
                             is_workbook(head, name) ? WORKBOOK : format->advice);
    }
    return true;
}

/* Refuses contents that would otherwise be searched as binary text and seem to have no match: a
 * foreign format, too many layers of compression, or a compressed file whose start is corrupt. */
static bool check_contents(struct stream *stream, bool decompressed, struct fault *fault)
{
    const char *const name = stream->origin->name;
    if (decoder_codec_at(stream) != NULL)
        return fault_set(fault, "%s: this is compressed over %d times; unpack it first", name,
                         MOST_COMPRESSIONS);
    const struct span head = stream_peek_head(stream, HEAD_SIZE);
    if (head.length == 0 && stream->failed) {
        *fault = stream->fault;
        return false;
    }
    if (!foreign_check(head, name, fault))
        return false;
    if (!decompressed && name_says_compressed(name) && memchr(head.bytes, 0, head.length) != NULL)
        return fault_set(fault,
                         "%s: byte 0: this is named like a compressed file, but does not start as "
                         "gzip, zstd, xz or bzip2 does; it is corrupt",
                         name);
    return true;
}

struct stream *source_decode(struct stream *stream, struct source_options options,
                             struct fault *fault)
{
    size_t compressions = 0;
    for (; compressions < MOST_COMPRESSIONS && decoder_codec_at(stream) != NULL; compressions++)
        stream = decoder_add_layer(stream, options);
    if (foreign_is_bam(stream_peek_line(stream, sizeof BAM_MAGIC)))
        return stream;
    stream = encoding_open(stream);
    if ((options.takes_foreign && decoder_codec_at(stream) == NULL) ||
        check_contents(stream, compressions > 0, fault))
        return line_ends_open(stream);
    stream_close(stream);
    return NULL;
}

static void read_all(struct stream *stream, const struct source_limits *limits,
                     struct buffer *bytes)
{
    const size_t start = bytes->length;
    bool over = stream->origin->size > limits->size;
    if (!over)
        buffer_reserve(bytes, (size_t)stream->origin->size + 1);
    for (size_t length = 1; length > 0 && !over;) {
        uint8_t *const target =
            buffer_reserve(bytes, bytes->length < bytes->capacity ? 1 : READ_SIZE);
        length = stream_read(stream, target, size_min(bytes->capacity - bytes->length, READ_SIZE));
        bytes->length += length;
        over = bytes->length - start > limits->size;
        if (limits->check != NULL && !limits->check(limits->context, buffer_span(bytes), stream))
            break;
    }
    if (over)
        stream_fail(stream, "this list is over the limit of %zu bytes", limits->size);
}

bool source_read_file(const char *path, const struct source_limits *limits, struct buffer *bytes,
                      struct notes *notes, struct fault *fault)
{
    const struct source_options options = {.kernels = simd_available(0)};
    struct stream *const file = file_open(path, source_name(path), fault);
    struct stream *const stream = file != NULL ? source_decode(file, options, fault) : NULL;
    if (stream == NULL)
        return false;
    if (foreign_is_bam(stream_peek(stream, 0))) {
        stream_close(stream);
        return foreign_refuse_bam(source_name(path), fault);
    }
    read_all(stream, limits != NULL ? limits : &(struct source_limits){.size = SIZE_MAX / 2},
             bytes);
    const bool read = !stream->failed;
    if (read)
        stream_note_end(stream, notes);
    else
        *fault = stream->fault;
    stream_close(stream);
    return read;
}
