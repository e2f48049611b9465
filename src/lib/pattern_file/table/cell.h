/* Judges whether a table's cell is a sequence, perhaps with a typo, or something else. Many words
 * are spelt entirely in nucleotide codes (STD, Strand, BamHI), so valid letters prove little. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern/oligo.h"

/* Lengths, in letters. A site is a short sequence, such as a restriction site or a barcode. */
enum {
    CELL_SHORTEST_LIKELY = 3,
    CELL_SHORTEST_SITE = 4,
    CELL_SHORTEST_TELLING_SITE = 6, /* few words are this long and made only of bases */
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
    size_t bases; /* letters typical of a sequence: A, C, G, T, U and N, or capitals in protein */
    size_t flaws;
    bool motif; /* plainly one, so it is no heading, though R-x-[RK]-R holds the word R */
};

/* `oligo` is working room, and is left holding the cleaned cell. */
struct cell_verdict cell_judge(struct oligo *oligo, struct span cell, struct oligo_style style);

/* Whether the cell is bases, and enough of them to be a barcode or a restriction site. */
static inline bool cell_is_site(struct cell_verdict seen)
{
    return seen.grade >= CELL_LIKELY && seen.flaws == 0 && seen.letters >= CELL_SHORTEST_SITE &&
           seen.bases * 5 >= seen.letters * 4;
}

/* As span_equals, for a cell and the one above it, but false if that is empty. Where two such cells
 * differ, it is mostly in their last bytes. */
static inline bool cell_repeats(struct span cell, struct span above)
{
    size_t at = cell.length;
    if (at == 0 || at != above.length)
        return false;
    while (at > 0 && cell.bytes[at - 1] == above.bytes[at - 1])
        at--;
    return at == 0;
}

/* Returns the first run of letters in the text, and advances the text past it. */
struct span cell_take_letters(struct span *text);

/* Whether the text has at least CELL_SHORTEST_CERTAIN bases together, perhaps split into groups. */
bool cell_has_run_of_bases(struct span text);

/* Whether the text, or any part of it, is certainly a sequence. */
bool cell_hides_sequence(struct oligo *oligo, struct span text, struct oligo_style style);

/* Whether some word of the text has at least `shortest` letters, is valid, and is mostly bases, as
 * GAATTC is. Always false for protein. */
bool cell_hides_site(struct oligo *oligo, struct span text, struct oligo_style style,
                     size_t shortest);

/* Whether the cell has more words than a name and its sequence would. */
bool cell_is_prose(struct span cell);

/* Whether the cell stands for a missing value: NA, n.d., TBD. */
bool cell_is_placeholder(struct span cell);

/* Whether the cell is a number, perhaps with a unit, or an order form's term: 59.1, 25nm, HPLC. */
bool cell_is_measure(struct span cell);

/* Whether cleaned letters are so few, or so rich in ambiguity codes, that among primers they may be
 * a name or a remark that happens to be spelt in codes. */
bool cell_is_wordlike(struct span letters);

/* Nearly every cell of a long table is plain letters or plainly no sequence. Both show at a glance,
 * many times as fast as cleaning the cell would tell. Sets the verdict and returns true for those.
 */
bool cell_glance(struct span cell, struct oligo_style style, struct cell_verdict *seen);
