/* An open index, and the records and letters that it stores. A position counts through all records,
 * with a newline after each. Any thread may use the index. A corrupt file gives wrong answers
 * instead of failing a call, so ask index_sound before trusting a result. */
#pragma once

#include "base/buffer.h"
#include "index/pages.h"

struct index {
    struct pages pages;
    struct stored_end end;
    struct stored_part *parts;
    struct buffer source_name; /* the name of the file that was indexed, ending in a NUL */
};

struct index_record {
    uint64_t number; /* from 0 */
    uint64_t start;
    uint64_t newline;
    bool circular;
};

/* `path` must outlive the index. Returns NULL on a fault. */
struct index *index_open(const char *path, struct fault *fault);
void index_close(struct index *index);

static inline bool index_sound(struct index *index, struct fault *fault)
{
    return pages_sound(&index->pages, fault);
}

struct index_record index_record(struct index *index, uint64_t number);

/* The record that holds `position`, which must be below `end.letters`. */
struct index_record index_record_at(struct index *index, uint64_t position);
void index_append_name(struct index *index, uint64_t number, struct buffer *name);

/* Replaces `letters` with those in [from, to), in capitals. */
void index_extract(struct index *index, uint64_t from, uint64_t to, struct buffer *letters);

/* A run of one letter that the two-bit codes cannot express, such as N or a newline. */
struct index_run {
    uint64_t from;
    uint64_t to;
    uint8_t letter;
};

struct index_run index_run(struct index *index, const struct stored_part *part, uint64_t number);
