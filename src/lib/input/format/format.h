/* The formats that can be read. */
#pragma once

enum input_format {
    FORMAT_AUTO,
    FORMAT_FASTA,
    FORMAT_FASTQ,
    FORMAT_GENBANK,
    FORMAT_EMBL,
    FORMAT_SAM,
    FORMAT_TEXT,
    FORMAT_BAM, /* always recognised by its magic number, so --input has no word for it */
};
