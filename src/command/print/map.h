/* --map: one record as a ruler, with tracks under it that show where each pattern's hits lie.
 *
 *     pDEMO  1,200 letters, 5 hits
 *              0         200       400       600       800       1000
 *              +---------+---------+---------+---------+---------+---------
 *     BamHI    ...............>.......................>.................... 2
 */
#pragma once

#include "print/printer.h"

/* The hits of one track that start in one stretch of the record. report/map_bins.c fills these
 * in. */
struct map_bin {
    uint64_t hits[2]; /* on + and on - */
    uint64_t start;   /* of the first hit */
    uint64_t end;     /* the furthest end of a hit; on a circle it may pass the record's length */
};

/* The hits of one pattern. The bins are in order, and none is empty. */
struct map_track {
    struct span name; /* empty for the track shared by all patterns beyond the limit */
    struct map_bin *bins;
    size_t count;
    size_t capacity;
    uint64_t hits;
};

struct map_record {
    struct span file;
    struct span id;
    uint64_t length;
    bool circular;
    const struct map_track *tracks; /* in the order of their first hits */
    size_t count;
};

struct map_style {
    size_t columns;
    bool unicode;
};

void map_print(const struct printer *printer, struct map_style style,
               const struct map_record *record, struct buffer *out);

/* Appends the text as one line, cut to fit. */
void map_print_remark(struct map_style style, struct span text, struct buffer *out);
