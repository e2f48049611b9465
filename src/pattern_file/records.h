/* Pattern files in FASTA or FASTQ. A pattern is named by the first word of its header. */
#pragma once

#include "pattern_file/loader.h"

enum record_form {
    RECORDS_NONE,
    RECORDS_FASTA,
    RECORDS_FASTQ,
};

enum record_form pattern_records_form(struct span file);

/* Whether the first header is followed by letters, as it is not in a list of headers. */
bool pattern_records_have_letters(struct span file);

bool pattern_records_load(struct loader *loader, enum record_form form);
