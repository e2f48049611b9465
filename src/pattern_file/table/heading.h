/* The words that head a table's columns, and that label a primer as forward or reverse. */
#pragma once

#include "base/span.h"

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

enum column_role heading_role(struct span heading);

/* Whether any word of the heading is one for an oligo, such as "primer". */
bool heading_names_subject(struct span heading);

/* Whether the cell says only what kind of oligo its row holds: forward, primer, barcode. */
bool heading_is_kind(struct span cell);

/* As "Sequence (3'-5')" does. */
bool heading_announces_reversal(struct span heading);

/* Names and labels are often followed by one. */
struct span heading_without_colon(struct span cell);

/* "_F" or "_R" if the cell is one word for a primer's side, such as Forward; else NULL. */
const char *heading_side(struct span cell);

/* Papers put "F:" or "Reverse:" before a primer. Takes that off, and returns as heading_side does.
 */
const char *heading_take_side(struct span *cell);
