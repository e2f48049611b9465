/* The formats that can be read. */
#pragma once

enum input_format {
    FORMAT_AUTO,
    FORMAT_FASTA,
    FORMAT_FASTQ,
    FORMAT_GENBANK,
    FORMAT_EMBL,
    FORMAT_TEXT,
};
