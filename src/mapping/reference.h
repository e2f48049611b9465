/* What reads are mapped to: files or an index, which can be passed over again and again. */
#pragma once

#include "index/index.h"
#include "input/chunk.h"
#include "input/source/copy.h"
#include "output/sink.h"
#include "run/settings.h"

/* Each record's name and length; those of files are known once a pass has ended. */
struct reference_records {
    struct pattern_set names;
    uint64_t *lengths;
    size_t capacity;
    bool known;
};

/* All zeros to begin with. */
struct reference {
    struct index *index; /* NULL for files */
    struct source_copies copies;
    struct reference_records records;
};

/* `output` is only there to be refused as an input. */
bool reference_open(struct reference *reference, const struct settings *settings,
                    const struct sink *output, struct console *console, struct fault *fault);
void reference_close(struct reference *reference);

/* For the first pass over files: lists the records that end in the chunk, and gives it a note if
 * one is circular. */
void reference_add_records(struct reference *reference, struct chunk *chunk);
