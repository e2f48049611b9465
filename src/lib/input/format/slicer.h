/* Cuts formats whose records may be of any length into chunks. A format's grammar says where
 * records open and close and appends their letters; the slicer carries a long record, with its
 * margins, from one chunk to the next. */
#pragma once

#include "input/format/parser.h"

struct slicer;

struct grammar {
    /* Parses from the parser's `at` until it needs more input, fails, or slicer_stops returns true.
     * If it needs more input, it may leave only an unfinished line unparsed. `line_name` and
     * `longest_line` give the name and the limit for such a line, for the message if it is too
     * long. */
    void (*advance)(struct slicer *slicer);
    const char *line_name;
    size_t longest_line;

    void (*end)(struct slicer *slicer); /* called at the input's end, unless a fault came first */
};

/* The first member of the state of each format that has a grammar. */
struct slicer {
    struct parser parser;
    bool open;    /* the chunk's last record has not closed */
    bool filled;  /* the chunk has its share of input */
    bool stopped; /* the chunk ends before a record's start, and the next chunk takes that record */

    /* What the next chunk repeats of the open record: its header and its last letters.
     * `tail_offset` is where those start in the record, and `tail_owned_from` is the first of them
     * that the next chunk owns. */
    struct buffer header;
    struct buffer tail;
    uint64_t tail_offset;
    size_t tail_owned_from;
};

/* The `parse` and `release` of a parser_kind that has a grammar. */
bool slicer_parse(struct parser *parser);
void slicer_release(struct parser *parser);

/* For a helper whose piece starts within a record. The helper cannot know the letters that its
 * slice must repeat, so this leaves room for them at the front of its chunk. */
void slicer_assume_open(struct slicer *helper);
/* Puts the open record's tail and header into the helper's chunk, and then ends that chunk as a
 * slice. Returns false, and changes nothing, if no record is open or the chunk is too short. */
bool slicer_join_open(struct slicer *slicer, const struct slicer *helper);

/* A grammar calls this where a record would start. If it returns true, the chunk is full and
 * `advance` must return. */
bool slicer_stops(struct slicer *slicer);

/* Start and end a record. `raw_start` and `raw_end` are offsets in the chunk's `raw`. */
struct chunk_record *slicer_open(struct slicer *slicer, struct span header, size_t raw_start);
void slicer_close(struct slicer *slicer, size_t raw_end);
