/* Formats the header and the lines of SAM. */
#pragma once

#include "sam/place.h"
#include "sam/reads.h"
#include "sam/reference.h"

/* Fails if two records would have the same name in SAM, or if a record is too long for SAM. */
bool sam_append_header(const struct reference_records *records, struct buffer *out,
                       struct notes *notes, struct fault *fault);

/* Adds a note if any read of the batch has a name that must be changed to be valid SAM. */
void sam_note_read_names(const struct read_batch *reads, struct notes *notes);

struct sam_line {
    const struct read_batch *reads;
    size_t read;
    const struct reference_records *records;
    const struct place *place; /* NULL if the read has none */
    bool secondary;
    bool tied; /* another place is as good as this primary one, so MAPQ is 0 */
};

void sam_append_line(const struct sam_line *line, struct buffer *out);
