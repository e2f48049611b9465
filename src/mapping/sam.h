/* Prints SAM. */
#pragma once

#include "mapping/place.h"
#include "mapping/reads.h"
#include "mapping/reference.h"

/* Fails if two records have one name, which SAM cannot tell apart. */
bool sam_append_header(const struct reference_records *records, struct buffer *out,
                       struct fault *fault);

struct sam_line {
    const struct read_batch *reads;
    size_t read;
    const struct reference_records *records;
    const struct place *place; /* NULL if the read has none */
    bool secondary;
    bool tied;
};

void sam_append_line(const struct sam_line *line, struct buffer *out);
