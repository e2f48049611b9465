/* What reads are mapped to: files or an index, which can be passed over again and again. */
#pragma once

#include "base/console.h"
#include "index/index.h"
#include "input/reader.h"
#include "output/sink.h"
#include "run/settings.h"

struct reference;

/* `output` is only there to be refused as an input. Returns NULL on a fault. */
struct reference *reference_open(const struct settings *settings, const struct sink *output,
                                 struct console *console, struct fault *fault);
void reference_close(struct reference *reference);

/* NULL for files. */
struct index *reference_index(const struct reference *reference);

/* Starts a pass. A pipe is copied to a temporary file if `more_passes` may follow. */
void reference_rewind(struct reference *reference, bool more_passes);

/* As reader_next, but `first_number` counts through all files, from 0, and nothing is circular. */
enum read_result reference_next(struct reference *reference, const struct chunk_shape *shape,
                                struct chunk *chunk, struct fault *fault);

/* Each record's name and length; those of files are known once a pass has ended. */
struct reference_records {
    struct pattern_set names;
    uint64_t *lengths;
    size_t capacity;
    bool known;
};

const struct reference_records *reference_records(const struct reference *reference);
