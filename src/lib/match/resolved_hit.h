/* A hit with everything known about it, as every output and the library's callers see it. Nothing
 * that is given one needs to search or align again. */
#pragma once

#include <stddef.h>

#include "engine/motif/spelling.h"

/* What to work out besides positions and letters. Both take time. */
enum resolve_bits {
    RESOLVE_ALIGNMENT = 1, /* `ops`, `spelled` and `parts` */
    RESOLVE_TEXTS = 2,     /* `match` and `cigar` */
    RESOLVE_ALL = RESOLVE_ALIGNMENT | RESOLVE_TEXTS,
};

/* A named stretch within a hit. */
struct resolved_part {
    struct span name;
    uint64_t start; /* in the record */
    uint64_t end;
    uint64_t errors;
    struct span letters; /* some of the hit's */
    struct span ops;     /* empty unless it was matched to a pattern */
};

/* Letters and ops run along the forward strand, except in a translated hit, where they run along
 * the hit's strand. Letters are in the input's own case. */
struct resolved_hit {
    struct span file;
    struct span record; /* an ID, or a line's number */
    uint64_t start;     /* counting from 0 */
    uint64_t end;       /* exclusive */
    struct span strand;
    uint64_t errors;
    struct span pattern; /* its name */
    struct span match;   /* the letters as they are shown */
    struct span cigar;
    double score; /* for a kind that weighs its hits, and otherwise 0 */
    const struct resolved_part *parts;
    size_t part_count;

    uint64_t record_length; /* may be too small, unless the hit ends the record */
    uint64_t period;        /* the length of a circular record, else 0 */
    bool minus;
    bool turned;     /* the letters must be reverse-complemented to face the pattern */
    bool keeps_case; /* the letters are text */
    bool abridged;   /* a long hit of which the ends matter most */
    unsigned width;  /* positions for each letter: 3 for a residue, else 1 */
    struct span before;
    struct span letters;
    struct span after;
    struct span spelled; /* the pattern's letters that `ops` align, in its own direction */
    struct span ops;     /* one of "=XIDS" per column; empty if the kind has no alignment */
};

enum field_type {
    FIELD_NUMBER,
    FIELD_START,   /* a number that people count from 1 */
    FIELD_NAME,    /* users' text that many hits share */
    FIELD_LETTERS, /* users' text */
    FIELD_WORD,    /* our own text, which never needs escaping */
};

/* The one list of a hit's fields, in the order of the columns. Each is a member of struct
 * resolved_hit and of struct dnagrep_hit. --tsv, --json, the library and Python all go by it. */
#define HIT_FIELDS(FIELD)                                                                          \
    FIELD(file, FIELD_NAME)                                                                        \
    FIELD(record, FIELD_NAME)                                                                      \
    FIELD(start, FIELD_START)                                                                      \
    FIELD(end, FIELD_NUMBER)                                                                       \
    FIELD(strand, FIELD_WORD)                                                                      \
    FIELD(errors, FIELD_NUMBER)                                                                    \
    FIELD(pattern, FIELD_NAME)                                                                     \
    FIELD(match, FIELD_LETTERS)                                                                    \
    FIELD(cigar, FIELD_WORD)

struct field {
    const char *name;
    enum field_type type;
    size_t offset;
};

#define FIELD_OF_RESOLVED_HIT(name, type) {#name, type, offsetof(struct resolved_hit, name)},

/* In the header, so that an unrolled loop over it compiles to straight code. */
static const struct field hit_fields[] = {HIT_FIELDS(FIELD_OF_RESOLVED_HIT)};

static inline bool field_is_number(const struct field *field)
{
    return field->type == FIELD_NUMBER || field->type == FIELD_START;
}

static inline const void *field_in(const struct field *field, const struct resolved_hit *hit)
{
    return (const char *)hit + field->offset;
}

/* A number as people count it. */
static inline uint64_t field_shown_number(const struct field *field, const struct resolved_hit *hit)
{
    return *(const uint64_t *)field_in(field, hit) + (field->type == FIELD_START);
}

static inline struct span field_text(const struct field *field, const struct resolved_hit *hit)
{
    return *(const struct span *)field_in(field, hit);
}

/* The memory that a resolved hit points into, until the next is resolved. All zeros to begin with.
 */
struct resolver {
    struct trace trace;
    struct buffer residues;
    struct buffer parts;
    struct buffer part_ops;
    struct buffer match;
    struct buffer cigar;
};

void resolver_free(struct resolver *resolver);

/* Sets `match` and `cigar`. */
void resolver_spell_out(struct resolver *resolver, struct resolved_hit *hit);

/* Appends letters of the hit, or of a part or a flank, as they are shown: in the pattern's
 * direction, and in capitals unless they are text. Returns where they went. */
uint8_t *resolved_append_letters(const struct resolved_hit *hit, struct span letters,
                                 struct buffer *out);

static inline uint8_t cigar_op(struct span ops, size_t column, bool reversed)
{
    return ops.bytes[reversed ? ops.length - 1 - column : column];
}

/* Appends the ops as a CIGAR string, or "*" if there are none. */
void cigar_append(struct buffer *out, struct span ops, bool reversed);
