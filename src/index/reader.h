/* Turns the candidate ranges of an index into chunks, as a reader would give them but for the gaps.
 * A record that is entered is always ended. */
#pragma once

#include "index/candidates.h"
#include "input/reader.h"

/* Set `index`, plan the candidates, and zero the rest. */
struct index_reader {
    struct index *index;
    struct candidate_ranges candidates;
    size_t next;       /* stretch */
    uint64_t position; /* all before it is done */
    bool within_record;
};

/* As reader_next; records have no raw bytes. */
enum read_result index_reader_next(struct index_reader *reader, const struct chunk_shape *shape,
                                   struct chunk *chunk, struct fault *fault);

/* They last as long as the index. */
struct input_facts index_reader_facts(const struct index *index);
