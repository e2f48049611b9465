#include "input/source/foreign.h"

#include "base/names.h"
#include "base/sizes.h"

#define MAGIC(bytes)                                                                               \
    {                                                                                              \
        (const uint8_t *)(bytes), sizeof(bytes) - 1                                                \
    }
#define VIA_SAMTOOLS "; convert it with `samtools fastq FILE | dnagrep PATTERN`"
#define TWO_BIT "a 2bit file; convert it with `twoBitToFa FILE genome.fa`"
#define LZ4 "compressed with lz4; use `lz4 -dc FILE | dnagrep PATTERN`"
#define WORKBOOK "an Excel workbook (xlsx or xls); save the sheet as CSV, and give that"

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

bool foreign_check(struct span head, const char *name, struct fault *fault)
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
