/* Cuts formats whose records may be of any length into chunks. A format's grammar says where
 * records open and close and appends their letters; the slicer carries a long record, with its
 * margins, from one chunk to the next. */
#pragma once

#include "input/format/parser.h"

struct slicer;

struct grammar {
    /* Parses on from `at` until it needs more input, has failed, or is told that the chunk is full.
     * It leaves unparsed only an unfinished line, which the next two describe. */
    void (*advance)(struct slicer *slicer);
    const char *line_name;
    size_t longest_line;

    void (*end)(struct slicer *slicer); /* of the input, if that came without a fault */
};

/* The first member of such a format's state. */
struct slicer {
    struct parser parser;
    const struct grammar *grammar;
    bool open;    /* the chunk's last record has not closed */
    bool filled;  /* the chunk has its share of input */
    bool stopped; /* at the start of a record, which the next chunk takes */

    /* What the next chunk repeats of the open record. */
    struct buffer header;
    struct buffer tail;
    uint64_t tail_offset;
    size_t tail_owned_from;
};

/* As parser_create, for a kind that parses with slicer_parse. */
void *slicer_create(struct parser_start start, const struct parser_kind *kind,
                    const struct grammar *grammar);
bool slicer_parse(struct parser *parser);
void slicer_release(struct parser *parser);

/* For a helper whose piece starts within a record: leaves room for what the slice must repeat. */
void slicer_assume_open(struct slicer *helper);
/* Fills that room, and slices the helper's chunk. Returns false, and changes nothing, if the chunk
 * is too short for that. */
bool slicer_join_open(struct slicer *slicer, const struct slicer *helper);

/* To be asked where a record would start; if so, `advance` must return. */
bool slicer_stops(struct slicer *slicer);

/* Offsets are in `raw`. */
struct chunk_record *slicer_open(struct slicer *slicer, struct span header, size_t raw_start);
void slicer_close(struct slicer *slicer, size_t raw_end);
