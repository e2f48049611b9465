/* Writes the records of a SAM or BAM input as SAM, BAM or FASTQ, according to the output's name. */
#pragma once

#include "input/format/sam_header.h"
#include "input/reader.h"

enum sam_form {
    SAM_AS_SAM,
    SAM_AS_BAM,
    SAM_AS_FASTQ,
};

/* A NULL path is standard output. */
enum sam_form sam_form_of(const char *path);

void sam_form_append_header(enum sam_form form, const struct sam_header *header,
                            struct buffer *out);

/* Appends `raw`, a record of the input that `facts` describes. On a fault, nothing is appended. */
bool sam_form_append(enum sam_form form, const struct input_facts *facts, struct span raw,
                     struct buffer *out, struct fault *fault);
