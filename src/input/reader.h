/* Turns a file, or two files of mates, into chunks. One thread at a time may use a reader. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/message.h"
#include "input/chunk.h"
#include "input/format/format.h"
#include "input/format/gaps.h"
#include "input/format/lookalike.h"
#include "input/source/copy.h"
#include "input/source/options.h"
#include "input/source/stream.h"

struct reader;

struct reader_request {
    const char *path;      /* "-" is standard input; must outlive the reader */
    const char *mate_path; /* NULL, or the second file of a pair */
    bool interleaved;
    enum input_format format;
    struct source_options source;
    const atomic_bool *cancelled; /* may be NULL; once it is set, a silent pipe is a fault */
    struct source_copy *copy;     /* may be NULL; for a first file that will be read again */
    enum gap_policy gaps;
    bool headers_only;     /* the letters will not be looked at, and need no notes */
    uint64_t lines_before; /* in the file, if the stream starts in its middle */
};

/* What the first bytes told. */
struct input_facts {
    const char *name;
    const char *mate_name; /* set for mates, interleaved too: chunks then hold whole pairs, first
                              mate first, and their records are numbered by pair */
    enum input_format format;
    bool empty;               /* no record at all; the format then means nothing */
    bool protein;             /* FASTA, GenBank or EMBL whose first letters look like amino acids */
    bool bare_dna;            /* text that looks like DNA without a header */
    enum lookalike lookalike; /* of text */
    uint64_t stored_size;     /* 0 if unknown */
    bool drops_gaps;
    struct sam_header *header; /* of SAM or BAM, else NULL; it lasts as long as the reader */
};

struct reader *reader_open(const struct reader_request *request, struct fault *fault);
/* The same for a stream of decoded bytes, which it takes over; the request's paths are unused. */
struct reader *reader_of_stream(struct stream *stream, const struct reader_request *request,
                                struct fault *fault);

const struct input_facts *reader_facts(const struct reader *reader);

/* Fails, naming the `option` that needs them, unless the input is records of DNA. */
bool reader_expect_dna_records(const struct input_facts *facts, const char *option, bool surely_dna,
                               struct fault *fault);

/* Overwrites `chunk`. Must not be called again after READ_LAST or READ_FAULT. */
enum read_result reader_next(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault);

/* The same, but rather than wait for a task it gives READ_LATER. */
enum read_result reader_poll(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault);

void reader_close(struct reader *reader);
