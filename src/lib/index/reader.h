/* Reads an index as an input. Its *candidates* are the stretches of its text in which hits can
 * start; if seeding would cost more than a scan, the whole text is one stretch. They are turned
 * into chunks like a file reader's, except that the text between candidates is skipped. Once a
 * chunk has owned part of a record, that chunk or a later one owns the record's newline, so that
 * callers see the record end. */
#pragma once

#include "engine/query.h"
#include "index/index.h"
#include "input/reader.h"

struct stretch {
    uint64_t from;
    uint64_t to;
};

/* The stretches are sorted and do not touch. All zeros is an empty list. */
struct candidate_ranges {
    struct stretch *stretches;
    size_t count;
    size_t capacity;
    bool seeded;
};

/* Fills an empty list. If `query` is NULL, the whole text is a candidate. */
void candidates_plan(struct candidate_ranges *candidates, struct index *index,
                     const struct query *query);
void candidates_describe(const struct candidate_ranges *candidates, const struct index *index,
                         struct buffer *text);
void candidates_free(struct candidate_ranges *candidates);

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
