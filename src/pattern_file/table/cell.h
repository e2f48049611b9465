/* What a table's cell looks like: a sequence, perhaps with a typo, or a word of a heading. Many
 * words are spelt in nucleotide codes (STD, Strand, BamHI), so being valid proves little. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern/oligo.h"

enum {
    CELL_SHORTEST_SITE = 4,
    CELL_SHORTEST_TELLING_SITE = 6, /* few words are spelt in so many bases */
    CELL_SHORTEST_CERTAIN = 12,
};

enum cell_grade {
    CELL_EMPTY,
    CELL_TEXT,
    CELL_POSSIBLE, /* valid, but short or mostly ambiguity codes */
    CELL_LIKELY,   /* mostly bases; it may have a typo */
    CELL_CERTAIN,  /* too long a run of bases to be anything else; it may have a typo */
};

struct cell_verdict {
    enum cell_grade grade;
    size_t letters;
    size_t bases; /* the letters that speak for a sequence: in dna A, C, G, T, U and N */
    size_t flaws;
};

/* `oligo` is working room, and is left holding the cleaned cell. */
struct cell_verdict cell_judge(struct oligo *oligo, struct span cell, struct oligo_style style);

/* Whether a certain sequence lies anywhere within the text. */
bool cell_hides_sequence(struct oligo *oligo, struct span text, struct oligo_style style);

/* Whether some word of the text is at least that long, valid, and mostly bases, as GAATTC is. */
bool cell_hides_site(struct oligo *oligo, struct span text, struct oligo_style style,
                     size_t shortest);

/* Names and labels are often followed by one. */
struct span cell_without_colon(struct span cell);

/* "_F" or "_R" if the cell is one word for a primer's side, such as Forward; else NULL. */
const char *cell_side(struct span cell);

/* Papers put "F:" or "Reverse:" before a primer. Takes that off, and returns as cell_side does. */
const char *cell_take_side(struct span *cell);

/* Whether the cell has more words than a name and its sequence would. */
bool cell_is_prose(struct span cell);

/* Whether the cell says that it has nothing to say: NA, n.d., TBD. */
bool cell_is_placeholder(struct span cell);

/* Whether cleaned letters are too few, or too seldom plain bases, to be taken on trust among
 * primers: they may be a name or a remark that is spelt in codes. */
bool cell_is_wordlike(struct span letters);

/* What a heading says of its column. Later roles are better names. */
enum column_role {
    ROLE_NONE,
    ROLE_OTHER, /* a length, a scale, a pool */
    ROLE_FORWARD,
    ROLE_REVERSE,
    ROLE_SEQUENCE,
    ROLE_LABEL,   /* "Gene", "Plate name" */
    ROLE_SUBJECT, /* "Primer": either its name or its sequence */
    ROLE_ID,
    ROLE_NAME,
};

enum column_role cell_role(struct span heading);

/* As "Sequence (3'-5')" does. */
bool cell_announces_reversal(struct span heading);
