/* The interface of an output that prints hits, and a hit as such an output sees it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/span.h"

struct printer;

enum {
    FORMAT_LONGEST_PLAIN_NAME = 255, /* as BED allows */
};

/* Letters, ops and marks run along the forward strand, except in a translated hit, where they run
 * along the hit's strand. Letters are in the input's own case. */
struct shown_hit {
    struct span file;
    struct span record; /* an ID, or a line's number */
    uint64_t start;     /* counting from 0 */
    uint64_t end;       /* exclusive */
    uint64_t period;    /* the length of a circular record, else 0 */
    uint32_t errors;
    bool minus;
    bool turned; /* the letters must be reverse-complemented to face the pattern */
    bool amplicon;
    bool translated; /* the letters are residues, and the positions those of their codons */
    bool plain;      /* file, record and name need no escaping, quoting or cutting */
    struct span name;
    struct span pattern; /* as given, so in its own direction; empty for an amplicon */
    struct span before;
    struct span letters;
    struct span after;
    struct span ops;   /* one of "=XIDS" per column; empty for a regex or amplicon, or if unused */
    struct span marks; /* an enum color_mark for each letter, if it was traced in colour */
};

/* When a format needs its hits aligned, which fills in `ops` and, in colour, `marks`. */
enum format_trace {
    TRACE_NEVER,
    TRACE_IN_COLOR,
    TRACE_ALWAYS,
};

struct format {
    const char *heading; /* or NULL */
    enum format_trace trace;
    bool flanks;
    void (*print)(struct printer *printer, const struct shown_hit *hit, struct buffer *out);
};

extern const struct format format_default;
extern const struct format format_only_matching;
extern const struct format format_align;
extern const struct format format_tsv;
extern const struct format format_json;
extern const struct format format_bed;
extern const struct format format_fasta;
