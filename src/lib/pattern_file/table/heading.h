/* The words that head a table's columns, and that label a primer as forward or reverse. */
#pragma once

#include "base/span.h"

/* What a heading says about its column. The order matters: from ROLE_LABEL on, a later role is
 * preferred as the column of names. */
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

/* Bits for what a heading says that its column's sequences are. Two columns of different kinds are
 * no pair. */
enum oligo_kind {
    KIND_BARCODE = 1,
    KIND_PRIMER = 2,
    KIND_PROBE = 4,
    KIND_GUIDE = 8,
    KIND_TARGET = 16, /* what is searched, rather than searched for: an amplicon, a context */
    KIND_LABEL = 32,  /* a code that stands for the sequence beside it */
};

enum column_role heading_role(struct span heading);
unsigned heading_kinds(struct span heading);

/* Whether the heading calls its column a reverse complement: RC, RevComp. */
bool heading_says_complement(struct span heading);

/* Whether the heading has a word that a table of samples uses in another sense: site, DNA. */
bool heading_may_describe_sample(struct span heading);

/* Whether the cell has any word that headings use. */
bool heading_is_known(struct span cell);

/* Whether the heading has a word for a kind of oligo, such as "primer". */
bool heading_names_subject(struct span heading);

/* Whether the cell says only what kind of oligo its row holds: primer, barcode. */
bool heading_is_kind(struct span cell);

/* Whether the heading says that its sequences run 3' to 5', as "Sequence (3'-5')" does. */
bool heading_announces_reversal(struct span heading);

/* Drops the colon that often follows a name or a label. */
struct span heading_without_colon(struct span cell);

/* "_F" or "_R" if the cell is one word for a primer's side, such as Forward; else NULL. */
const char *heading_side(struct span cell);

/* Papers put "F:" or "Reverse:" before a primer. This takes such a label off the cell and returns
 * "_F" or "_R", or returns NULL if there is none. */
const char *heading_take_side(struct span *cell);
