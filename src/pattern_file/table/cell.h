/* What a table's cell looks like: a sequence, perhaps with a typo, or something else. Many
 * words are spelt in nucleotide codes (STD, Strand, BamHI), so being valid proves little. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern/oligo.h"

enum {
    CELL_SHORTEST_SITE = 4,
    CELL_SHORTEST_TELLING_SITE = 6, /* few words are spelt in so many bases */
    CELL_SHORTEST_PRIMER = 10,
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

/* Whether the cell is bases, and enough of them to be a barcode or a restriction site. */
static inline bool cell_is_site(struct cell_verdict seen)
{
    return seen.grade >= CELL_LIKELY && seen.flaws == 0 && seen.letters >= CELL_SHORTEST_SITE &&
           seen.bases * 5 >= seen.letters * 4;
}

/* Takes the first run of letters off the text, and what comes before it. */
struct span cell_take_letters(struct span *text);

/* Whether the text has a certain sequence of bases, perhaps in groups. */
bool cell_has_run_of_bases(struct span text);

/* Whether a certain sequence lies anywhere within the text. */
bool cell_hides_sequence(struct oligo *oligo, struct span text, struct oligo_style style);

/* Whether some word of the text is at least that long, valid, and mostly bases, as GAATTC is. */
bool cell_hides_site(struct oligo *oligo, struct span text, struct oligo_style style,
                     size_t shortest);

/* Whether the cell has more words than a name and its sequence would. */
bool cell_is_prose(struct span cell);

/* Whether the cell says that it has nothing to say: NA, n.d., TBD. */
bool cell_is_placeholder(struct span cell);

/* Whether the cell is a number, perhaps with a unit, or a term of an order form: 59.1, 25nm, HPLC.
 */
bool cell_is_measure(struct span cell);

/* Whether cleaned letters are too few, or too seldom plain bases, to be taken on trust among
 * primers: they may be a name or a remark that is spelt in codes. */
bool cell_is_wordlike(struct span letters);
