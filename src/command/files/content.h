/* What an output holds. Records of two formats never share an output, and an output whose name
 * promises something else than it holds gets a note. */
#pragma once

#include "base/fault.h"
#include "base/notes.h"
#include "input/format/format.h"

enum content {
    CONTENT_NONE,
    /* Results that are not records. They may share an output with anything. */
    CONTENT_RESULTS, /* hit lines, tables, counts, names or pictures */
    CONTENT_JSON,
    CONTENT_BED,
    /* Records. */
    CONTENT_LINES, /* of text, as in the input */
    CONTENT_FASTA,
    CONTENT_FASTQ,
    CONTENT_GENBANK,
    CONTENT_EMBL,
    CONTENT_SAM,
    CONTENT_BAM,
};

static inline bool content_is_records(enum content content)
{
    return content >= CONTENT_LINES;
}

/* Stands before an output, and judges only the bytes that really come. So an input of another
 * format is harmless if nothing in it is selected. All zeros lets everything pass. */
struct content_check {
    enum content *held;     /* what the output has been given; outputs to one device share it */
    enum content coming[2]; /* what the current input gives it, from first and from second mates */
    const char *inputs[2];  /* their files' names, which last until the input ends */
};

/* What the records of an input are when they are written to `path`, which may be NULL. */
enum content content_of_records(enum input_format format, const char *path);

/* Call this before bytes are written. Fails if the output holds records of another format. */
bool content_admit(const struct content_check *check, const char *output, struct fault *fault);

/* Whether the name allows this content. A NULL path, or an unknown ending, allows any. */
bool content_is_promised(enum content content, const char *path);

/* Notes it if `path`, which may be NULL, promises other content. `advice` ends the note. */
void content_note_name(enum content content, const char *path, const char *advice,
                       struct notes *notes);
