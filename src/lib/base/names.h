/* What a file's name says of its contents. Case does not count. */
#pragma once

#include <stdbool.h>

enum named_as {
    NAMED_OTHER,
    NAMED_FASTA,
    NAMED_FASTQ,
    NAMED_GENBANK, /* GenBank or EMBL */
};

bool name_ends_in(const char *path, const char *ending);
bool name_says_compressed(const char *path);

/* These two ignore a compression ending such as .gz, so reads.fq.gz is NAMED_FASTQ. */
bool name_has_format_ending(const char *path, const char *ending);
enum named_as name_says_format(const char *path);
