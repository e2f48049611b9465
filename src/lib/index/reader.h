/* Turns the candidate ranges of an index into chunks. They are like a file reader's chunks, except
 * that the text between candidates is skipped. Once a chunk has owned part of a record, that chunk
 * or a later one owns the record's newline, so that callers see the record end. */
#pragma once

#include "index/candidates.h"
#include "input/reader.h"

/* Set `index`, plan the candidates, and zero the rest. */
struct index_reader {
    struct index *index;
    struct candidate_ranges candidates;
    size_t next;       /* the index of the first stretch that is not finished */
    uint64_t position; /* everything before this text position is done */
    bool within_record;
};

/* As reader_next; records have no raw bytes. */
enum read_result index_reader_next(struct index_reader *reader, const struct chunk_shape *shape,
                                   struct chunk *chunk, struct fault *fault);

/* The facts point into the index, and last as long as it does. */
struct input_facts index_reader_facts(const struct index *index);
