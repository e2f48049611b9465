/* A part of an input, ready to be searched: many short records, or a slice of a long one.
 *
 * `letters` holds each record's letters, with their case kept, each record followed by a newline
 * that no hit can cross. Only a record that goes on in the next chunk lacks the newline. Slices of
 * one record overlap, so a chunk owns just the hits that start in [own_from, own_to); these ranges,
 * newlines included, tile the input. Any bytes in front of the first record belong to no record,
 * and are not owned. */
#pragma once

#include "base/buffer.h"
#include "base/memory.h"
#include "base/notes.h"
#include "base/sizes.h"
#include "base/span.h"

struct chunk_record {
    size_t start; /* an offset in the chunk's `letters` */
    size_t length;
    /* An offset in the chunk's `headers`. The header starts after the '>' or '@' and any spaces,
     * and does not include the line end. */
    size_t header;
    size_t header_length;
    /* The record as it was in the input, in `raw`; complete only for whole records. */
    size_t raw_start;
    size_t raw_length;
    size_t wrap;   /* letters of a circular record repeated on each side; readers leave it 0 */
    bool circular; /* as marked in GenBank or EMBL; such a record is always whole */
};

/* All zeros is an empty chunk. Its buffers are reused from one read to the next. */
struct chunk {
    /* Points into `letter_store` or, for lines of text without CRs, into `raw`. It is padded like a
     * buffer. */
    struct span letters;
    struct buffer letter_store;
    struct buffer raw;
    const uint8_t *headers; /* points into `header_store` or, for FASTQ, into `raw` */
    struct buffer header_store;

    /* Lines of text get a table of records only if the chunk has a CR, since their letters may then
     * differ from their raw bytes. Otherwise `bare_lines` is set, `letters` is whole lines, and
     * record_count is 0. */
    struct chunk_record *records;
    size_t record_count;
    size_t record_capacity;
    bool bare_lines;

    uint64_t first_number; /* of the first record or line, counting from 1 */
    uint64_t first_line;   /* the number of the line on which `raw` starts */
    uint64_t first_offset; /* how many letters of the first record precede the part held here */
    bool last_continues;   /* the last record goes on in the next chunk, or was cut by a fault */
    size_t own_from;
    size_t own_to;

    bool binary; /* for text: a NUL byte has been seen, here or earlier in the file */
    /* How much of the file has been read, before decompression; for progress. */
    uint64_t stored_done;
    struct notes notes; /* to be printed when the output reaches this chunk */
};

/* How to cut an input into chunks. It must be the same for every chunk of one reader. */
struct chunk_shape {
    size_t size;        /* bytes of input per chunk, unless a record or the margins need more */
    size_t margin;      /* letters that a slice keeps on each side of the range that it owns */
    bool whole_records; /* never slice a record */
    bool keep_raw;      /* records will be printed as they were; goes with whole_records */
    /* If not 0, a record or line with more bytes than this, a whole number of MiB, is a fault. It
     * goes with keep_raw. */
    size_t longest;
    /* Spare bytes wanted in front of a long whole record, so that a circular one can have its last
     * letters repeated there without being moved. */
    size_t room;

    /* May be NULL. Otherwise slices of a record meet only where this function allows. It returns an
     * offset in `letters` that is at or after `from` and well within the margin, or SIZE_MAX if
     * there is no such place nearby. */
    size_t (*find_cut)(const void *context, struct span letters, size_t from);
    const void *cut_context;
};

enum read_result {
    READ_MORE,  /* a chunk, and there may be more */
    READ_LAST,  /* a chunk, perhaps empty, and the input ends with it */
    READ_FAULT, /* a chunk, perhaps empty, of all that came before the fault */
    READ_LATER, /* no chunk until a task of the pool is done; only from calls documented so */
};

void chunk_free(struct chunk *chunk);

static inline void chunk_swap(struct chunk *one, struct chunk *other)
{
    const struct chunk kept = *one;
    *one = *other;
    *other = kept;
}

/* Whether the chunk meets the invariants at the top of this file; for assertions. Of its records,
 * only the last is checked. */
bool chunk_is_sound(const struct chunk *chunk);

/* Empties the chunk, but keeps its memory. */
void chunk_clear(struct chunk *chunk);

/* Returns a new last record, zeroed, that starts at the end of `letter_store`. */
static inline struct chunk_record *chunk_add_record(struct chunk *chunk)
{
    if (chunk->record_count == chunk->record_capacity)
        chunk->records = memory_grow(chunk->records, &chunk->record_capacity,
                                     chunk->record_count + 1, sizeof *chunk->records);
    struct chunk_record *const record = &chunk->records[chunk->record_count++];
    *record = (struct chunk_record){.start = chunk->letter_store.length};
    return record;
}

/* The same, with a copy of `header` in `header_store`. */
static inline struct chunk_record *chunk_add_with_header(struct chunk *chunk, struct span header)
{
    struct chunk_record *const record = chunk_add_record(chunk);
    record->header = chunk->header_store.length;
    record->header_length = header.length;
    buffer_append_span(&chunk->header_store, header);
    return record;
}

/* Makes `letter_store` the chunk's letters, all of them owned. */
void chunk_own_all(struct chunk *chunk);

/* Replaces each record's letters with its header, so that headers are searched. A last record that
 * is not complete is dropped. */
void chunk_put_headers_for_letters(struct chunk *chunk);

/* The offset of the newline that ends the record, or of the chunk's end if the record goes on. */
static inline size_t chunk_record_newline(const struct chunk_record *record)
{
    return record->start + record->length + record->wrap;
}

/* The letters of record `index`, with its newline if the record ends in this chunk. */
static inline struct span chunk_record_letters(const struct chunk *chunk, size_t index)
{
    const struct chunk_record *const record = &chunk->records[index];
    return span_slice(chunk->letters, record->start,
                      size_min(chunk_record_newline(record) + 1, chunk->letters.length));
}

/* The index of the first record from `low` on whose newline is at or after `offset`, or
 * record_count if there is none. */
size_t chunk_find_record(const struct chunk *chunk, size_t low, size_t offset);

static inline struct span chunk_record_header(const struct chunk *chunk,
                                              const struct chunk_record *record)
{
    if (record->header_length == 0)
        return (struct span){0};
    return (struct span){chunk->headers + record->header, record->header_length};
}

static inline struct span chunk_record_raw(const struct chunk *chunk,
                                           const struct chunk_record *record)
{
    return (struct span){chunk->raw.bytes + record->raw_start, record->raw_length};
}

/* The first word of the record's header; empty if it has none. */
struct span chunk_record_id(const struct chunk *chunk, const struct chunk_record *record);

/* Appends the name for a record that has no ID ("record_7"), or for a line of text ("7"). */
void chunk_append_made_up_id(struct buffer *target, uint64_t number, bool line);

/* The part of an ID by which mates and ID lists are compared: it leaves out a leading '@' or '>'
 * and a final /1 or /2. */
struct span chunk_id_stem(struct span id);
