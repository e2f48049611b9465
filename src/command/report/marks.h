/* The colour of each letter of a record or line, gathered from its hits as they come. */
#pragma once

#include "input/format/record_parts.h"
#include "report/report.h"

/* All zeros is a record without marks. */
struct record_marks {
    struct buffer letters; /* an enum color_mark per letter, up to the last hit's end */
    uint64_t errors;       /* of the hit that the last marks came from */
    uint64_t length;       /* of the record */
};

/* Where hits overlap, the one with fewer errors shows. */
void record_marks_add(struct record_marks *marks, struct report *report,
                      const struct excerpt *excerpt);

/* Appends a FASTA or FASTQ record, or a line, in colour. The marks apply to its letters or, with
 * `on_header`, to its header. Apart from the escape codes, the bytes are those of the input. `room`
 * is scratch space. */
void record_marks_print(const struct record_marks *marks, const struct raw_record *record,
                        bool on_header, struct buffer *room, struct buffer *out);
