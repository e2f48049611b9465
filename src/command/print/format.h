/* The interface of an output that prints hits. */
#pragma once

#include "match/resolved_hit.h"

struct printer;

enum {
    FORMAT_LONGEST_PLAIN_NAME = 255, /* as BED allows */
};

struct format {
    void (*print_heading)(struct buffer *out); /* or NULL */
    void (*print)(struct printer *printer, const struct resolved_hit *hit, struct buffer *out);
    unsigned wanted; /* resolve_bits */
    bool colored;    /* in colour, it needs the alignment too */
    bool flanks;
};

extern const struct format format_default;
extern const struct format format_only_matching;
extern const struct format format_align;
extern const struct format format_tsv;
extern const struct format format_json;
extern const struct format format_bed;
extern const struct format format_fasta;
