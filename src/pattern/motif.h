/* Motifs: rows of letters and classes of letters, each repeated a bounded number of times, with an
 * optional anchor at each end. Three notations give the one structure:
 *
 *     like a regex   ^TTGACAN{15,19}TATAAT   C.{2,4}C[LIVM]   CxxC
 *     PROSITE's      <M-x(2,4)-{P}-[ST].
 *     a paper's      (CAG)4   CCA(N)9TGG   N20NGG
 */
#pragma once

#include "base/buffer.h"

enum {
    MOTIF_STOP = 26, /* bits 0 to 25 of a class are A to Z, and this one is `*` */
    MOTIF_MOST_SPELLINGS = 100000,
};

/* Where IUPAC codes have their meaning, a class is always one code. */
struct motif_element {
    uint32_t letters;
    uint32_t least;
    uint32_t most;
};

/* All zeros is an empty one. Neighbouring elements have different classes. */
struct motif {
    struct motif_element *elements;
    size_t count;
    size_t capacity;
    bool opens; /* ^ */
    bool closes;
    uint64_t shortest; /* these three stop growing far above any limit */
    uint64_t longest;
    uint64_t spellings;
};

enum motif_notation {
    MOTIF_LIKE_REGEX,
    MOTIF_PROSITE,
    MOTIF_PAPER,
};

struct motif_style {
    bool protein;
    bool no_iupac;
};

/* Replaces the motif, and returns whether all of the text is one in that notation. White space does
 * not count, nor do hyphens in dna. */
bool motif_parse(struct motif *motif, struct span text, enum motif_notation notation,
                 struct motif_style style);
void motif_free(struct motif *motif);

/* Turns a motif of dna into its reverse complement. */
void motif_turn(struct motif *motif);

/* The element's letter, or '.' for a class of several. */
uint8_t motif_letter(const struct motif_element *element);

/* Whether it has one spelling and no class of several letters, and so is a plain pattern. */
bool motif_is_plain(const struct motif *motif);

/* Append it without its anchors: like a regex, or as its shortest spelling, cut to `most` letters.
 */
void motif_append(const struct motif *motif, struct motif_style style, struct buffer *out);
void motif_append_spelling(const struct motif *motif, size_t most, struct buffer *out);
