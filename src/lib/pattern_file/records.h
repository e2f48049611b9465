/* Pattern files in FASTA, FASTQ, GenBank or EMBL. A pattern is named by its record's ID. */
#pragma once

#include "input/format/format.h"
#include "pattern_file/loader.h"

/* The file's format, or FORMAT_TEXT if it is a list or a table. */
enum input_format pattern_records_format(struct span file);

/* Whether the file has records with sequences, as opposed to being only a list of headers. */
bool pattern_records_have_letters(struct span file);

bool pattern_records_load(struct loader *loader, enum input_format format);

/* For -P: each FASTA record is an expression, whose lines are joined. */
bool pattern_records_load_regexes(struct loader *loader);
