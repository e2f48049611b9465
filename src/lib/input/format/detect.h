/* Tells a file's format from its first bytes and, failing that, its name. For text, it also tells
 * which sequence format that resembles. */
#pragma once

#include "base/names.h"
#include "base/span.h"
#include "input/format/format.h"

struct detection {
    enum input_format format;
    bool settled;   /* more bytes could not change the format */
    bool pending;   /* a record seems to have started, but more bytes must confirm it */
    bool blank;     /* nothing but blank lines and comments */
    bool cut_fastq; /* text that would be FASTQ, had it not ended before the + line */
    size_t skipped; /* bytes of title and comments above the first record */
    size_t skipped_lines;
};

/* Detects the format from `head`, the file's first bytes; `whole` says that they are the entire
 * file. If `wanted` is not FORMAT_AUTO, only that format's first record is looked for. */
struct detection detect_format(struct span head, bool whole, enum input_format wanted,
                               enum named_as name);

/* Whether a detection from the first `length` bytes stands, because it is settled or because no
 * more is held in memory for it. A header counts for nothing, up to the limit on its length. */
bool detect_is_final(struct detection detection, size_t length);

/* Whether the line is surely sequence, as opposed to a title or other prose. */
bool detect_sequence_line(struct span line);

/* Whether text is nearly all bases. */
bool detect_bare_dna(struct span text);

/* Formats that hold sequences, but are searched as lines of text. */
enum lookalike {
    LOOKALIKE_NONE,
    LOOKALIKE_SAM,
    LOOKALIKE_GFF, /* it may have sequences at its end */
    LOOKALIKE_GFA,
    LOOKALIKE_CLUSTAL,
    LOOKALIKE_STOCKHOLM,
    LOOKALIKE_PHYLIP,
    LOOKALIKE_NEXUS,
    LOOKALIKE_MSF,
    LOOKALIKE_MAF,
    LOOKALIKE_MEGA,
};

#define LOOKALIKE_GFF_FASTA "##FASTA"

/* `head` is the start of the file. */
enum lookalike lookalike_detect(struct span head);

const char *lookalike_name(enum lookalike format);
