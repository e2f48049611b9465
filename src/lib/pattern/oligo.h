/* Cleans an oligo or a peptide, as people write it, down to its letters. It knows nothing of files
 * or tables. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"
#include "base/span.h"
#include "pattern/motif.h"

struct oligo_style {
    _Alignas(4) bool protein; /* aligned so that the struct is passed with one load */
    bool no_iupac;
    bool in_file; /* `*` and `+` are then marks, and a leading `^` may be a cut mark */
    bool motifs;  /* the text may be a motif */
};

static inline struct motif_style oligo_motif_style(struct oligo_style style)
{
    return (struct motif_style){.protein = style.protein, .no_iupac = style.no_iupac};
}

/* Bits for what cleaning did, beyond capitalising. */
enum oligo_change {
    OLIGO_SPACES = 1,
    OLIGO_OPENING_MARK = 2,
    OLIGO_CLOSING_MARK = 4,
    OLIGO_END_MARKS = OLIGO_OPENING_MARK | OLIGO_CLOSING_MARK,
    OLIGO_REVERSED = 8,
    OLIGO_MODIFICATIONS = 16,
    OLIGO_MARKS = 32,
    OLIGO_INOSINE = 64,
    OLIGO_CUT_MARKS = 128,        /* as in G^AATTC and GGTCTC(1/5) */
    OLIGO_CUT_SLASH = 256,        /* as in G/AATTC, which could also mean G or A */
    OLIGO_LEADING_CARET = 512,    /* a cut mark or an anchor; only the rest of the file can tell */
    OLIGO_SUGARS = 1024,          /* the small letters of rGrG were dropped */
    OLIGO_LONE_SUGAR = 2048,      /* the small letter of GmATC was read as an ambiguity code */
    OLIGO_MOTIF = 4096,           /* `letters` is only the start of a motif's shortest spelling */
    OLIGO_DOUBTFUL_LABEL = 8192,  /* the dropped end of ACGTddC or ACGT-TAM could be codes */
    OLIGO_DOUBTFUL_BONDS = 16384, /* so could the dropped s of AsCsGsT or acg-s-t */
    OLIGO_BRACKETED_RUN = 32768,  /* [NNNNNN] was read as letters in a row */

    /* The changes that rest on a guess, of which the user must be told. */
    OLIGO_GUESSES = OLIGO_CUT_SLASH | OLIGO_SUGARS | OLIGO_LONE_SUGAR | OLIGO_DOUBTFUL_LABEL |
                    OLIGO_DOUBTFUL_BONDS | OLIGO_BRACKETED_RUN,
};

enum oligo_flaw {
    OLIGO_BAD_LETTER,
    OLIGO_UNKNOWN_MODIFICATION,
    OLIGO_SAME_ENDS,
    OLIGO_REPEAT_IN_BRACKET, /* typed, where it may as well be a mistyped set */
};

/* All zeros is ready for use. Free `letters` when done. */
struct oligo {
    struct buffer letters; /* capitals, 5' to 3' */
    unsigned changes;
    size_t flaws;
    enum oligo_flaw flaw; /* the first flaw */
    struct span culprit;  /* the part of the text that has that flaw */
};

/* Replaces the oligo's content. Cleaning goes on past a flaw, so that a caller can tell a typo from
 * a text that is no sequence at all. Returns whether there was no flaw. */
bool oligo_clean(struct oligo *oligo, struct span text, struct oligo_style style);

/* Parses the text as a motif, in the notations that the style allows, and returns whether it is
 * one. */
bool oligo_read_motif(struct motif *motif, struct span text, struct oligo_style style);

/* Appends the text with papers' counts in braces, as TTTVN{23} for TTTVN23, and returns whether
 * that changes it into a motif. */
bool oligo_spell_with_braces(struct span text, struct oligo_style style, struct buffer *out);

/* The length of the bracket of plain bases, such as [AT], that opens the text; 0 if none does. */
size_t oligo_bracket(struct span text, unsigned *bases);

/* The first character of the text, whole if it is UTF-8. */
struct span oligo_character(struct span text);
