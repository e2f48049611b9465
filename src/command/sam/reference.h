/* The reference that reads are mapped to: files or an index, which may be scanned once per
 * batch. */
#pragma once

#include "files/sink.h"
#include "index/index.h"
#include "input/chunk.h"
#include "input/source/copy.h"
#include "run/settings.h"

/* Each record's name and length, for the SAM header. An index has them from the start, but for
 * files they are `known` only after the first pass. */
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

/* Fails if one of the inputs is the same file as `output`, which has no other use here. */
bool reference_open(struct reference *reference, const struct settings *settings,
                    const struct sink *output, struct console *console, struct fault *fault);
void reference_close(struct reference *reference);

/* Call this for each chunk of the first pass over files. It lists the records that end in the
 * chunk, and adds a note to the chunk if any of them is circular. */
void reference_add_records(struct reference *reference, struct chunk *chunk);
