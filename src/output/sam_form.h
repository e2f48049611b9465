/* The form in which an output takes the records of SAM or BAM, which its name decides. */
#pragma once

#include "input/format/sam_header.h"
#include "input/reader.h"

enum sam_form {
    SAM_AS_SAM,
    SAM_AS_BAM,
    SAM_AS_FASTQ,
};

/* NULL is standard output. */
enum sam_form sam_form_of(const char *path);

void sam_form_append_header(enum sam_form form, const struct sam_header *header,
                            struct buffer *out);

/* `raw` is a record of that input. On a fault, nothing is appended. */
bool sam_form_append(enum sam_form form, const struct input_facts *facts, struct span raw,
                     struct buffer *out, struct fault *fault);
