/* Stores the alignments of a batch's reads. Alignments are added in the order of the reference, and
 * taken out grouped by read. Beyond `most_bytes` they wait in a temporary file. Only one thread at
 * a time may use the store, except through store_wanted. */
#pragma once

#include "base/buffer.h"
#include "engine/hit.h"
#include "engine/query.h"

/* Where one read lies on the reference. In a list, each alignment is followed by the text of its
 * CIGAR, which is padded so that the next starts on a word boundary. */
struct read_alignment {
    uint64_t record;
    uint64_t start;
    uint32_t read;
    uint32_t errors; /* the alignment's cost, weighted by --costs */
    uint32_t edits;  /* SAM's NM */
    uint32_t cigar_length : 31;
    uint32_t minus : 1;
};

static inline struct span alignment_cigar(const struct read_alignment *alignment)
{
    return (struct span){(const uint8_t *)(alignment + 1), alignment->cigar_length};
}

/* The bytes that the alignment takes in a list, with its CIGAR and padding. */
size_t alignment_size(const struct read_alignment *alignment);

/* Aligns a hit in `text`, and appends its alignment to the list. `where` supplies the alignment's
 * `record`, `start` and `read`. `ops` is working memory. */
void alignment_append(struct buffer *list, const struct query *query, const struct hit *hit,
                      const uint8_t *text, struct read_alignment where, struct buffer *ops);

struct alignment_store;

/* With `only_best`, a read keeps only its alignments with the fewest errors. */
struct alignment_store *store_create(size_t read_count, bool only_best, size_t most_bytes);
void store_free(struct alignment_store *store);

/* Whether an alignment with this many errors would be kept. Any thread may call this: a read's best
 * only improves, so an alignment that is not wanted now never will be. */
bool store_wanted(const struct alignment_store *store, uint32_t read, uint32_t errors);
/* Adds each wanted alignment of the list, with `first_record` added to its record number. */
void store_add_list(struct alignment_store *store, struct span list, uint64_t first_record);

/* Once all alignments are added, take them out for each read in ascending order. store_primary
 * returns the first of the read's best alignments, or NULL if it has none, and sets `*tied` if
 * another is as good. If there is a primary, call store_next for the others until it returns NULL.
 * Each result is valid until the next call. */
const struct read_alignment *store_primary(struct alignment_store *store, uint32_t read,
                                           bool *tied);
const struct read_alignment *store_next(struct alignment_store *store, uint32_t read);

/* Whether the temporary file has had an error. store_sound reports that as a fault. */
bool store_failed(const struct alignment_store *store);
bool store_sound(const struct alignment_store *store, struct fault *fault);
