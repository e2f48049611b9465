/* Prints SAM. */
#pragma once

#include "mapping/place.h"
#include "mapping/reads.h"
#include "mapping/reference.h"

/* Fails if SAM cannot tell two records apart, or cannot hold one. */
bool sam_append_header(const struct reference_records *records, struct buffer *out,
                       struct notes *notes, struct fault *fault);

/* Adds a note if the name of some read of the batch must be changed. */
void sam_note_read_names(const struct read_batch *reads, struct notes *notes);

struct sam_line {
    const struct read_batch *reads;
    size_t read;
    const struct reference_records *records;
    const struct place *place; /* NULL if the read has none */
    bool secondary;
    bool tied;
};

void sam_append_line(const struct sam_line *line, struct buffer *out);
