/* Turns a file, or two files of mates, into chunks. One thread at a time may use a reader. */
#pragma once

#include "base/fault.h"
#include "input/chunk.h"
#include "input/format/detect.h"
#include "input/format/format.h"
#include "input/source/copy.h"
#include "input/source/source.h"
#include "input/source/stream.h"

struct reader;

struct reader_request {
    const char *path;      /* "-" is standard input; must outlive the reader */
    const char *mate_path; /* NULL, or the second file of a pair */
    bool interleaved;
    /* Results are awaited before the input ends, so a pipe that pauses is judged by what it has
     * sent. Otherwise a pipe is read exactly as a file is. */
    bool prompt;
    enum input_format format;
    struct source_options source;
    /* May be NULL; once it is set, waiting for a pipe ends in a fault. */
    const atomic_bool *cancelled;
    struct source_copy *copy; /* may be NULL; keeps `path`'s bytes if it must be read again */
    enum gap_policy gaps;
    bool headers_only; /* the letters will not be looked at, and need no notes */
    /* Lines of the file in front of the stream, if that starts in the middle. */
    uint64_t lines_before;
};

/* What the first bytes of an input reveal about it. */
struct input_facts {
    const char *name;
    /* Set for mates, also interleaved ones. Chunks then hold whole pairs, first mate first, and
     * their records are numbered by pair. */
    const char *mate_name;
    enum input_format format;
    enum input_format mate_format; /* of a second file that has records, else FORMAT_AUTO */
    bool empty;                    /* no record at all; the format then means nothing */
    bool protein;             /* FASTA, GenBank or EMBL whose first letters look like amino acids */
    bool bare_dna;            /* text that looks like DNA without a header */
    bool cut_fastq;           /* text that starts as FASTQ does, but ends before any + line */
    enum lookalike lookalike; /* for text, the sequence format that it resembles */
    uint64_t stored_size;     /* the file's size before decompression; 0 if unknown */
    bool drops_gaps;
    struct sam_header *header; /* of SAM or BAM, else NULL; it lasts as long as the reader */
};

struct reader *reader_open(const struct reader_request *request, struct fault *fault);
/* As reader_open, for a stream of decoded bytes, which the reader takes over. The request's paths
 * are not used. */
struct reader *reader_of_stream(struct stream *stream, const struct reader_request *request,
                                struct fault *fault);

const struct input_facts *reader_facts(const struct reader *reader);

/* Fails unless the input is records of DNA, naming the `option` that needs them. With `surely_dna`,
 * records that look like protein are accepted too. */
bool reader_expect_dna_records(const struct input_facts *facts, const char *option, bool surely_dna,
                               struct fault *fault);

/* Overwrites `chunk`. Must not be called again after READ_LAST or READ_FAULT. */
enum read_result reader_next(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault);

/* As reader_next, but returns READ_LATER instead of waiting for a task. */
enum read_result reader_poll(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault);

void reader_close(struct reader *reader);
