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

/* A class of letters, repeated `least` to `most` times. In dna without --no-iupac, the class is
 * always a single IUPAC code: [AG] is stored as R. */
struct motif_element {
    uint32_t letters;
    uint32_t least;
    uint32_t most;
};

/* All zeros is an empty motif. Neighbouring elements have different classes. A spelling is one
 * choice of a length for each repeat. */
struct motif {
    struct motif_element *elements;
    size_t count;
    size_t capacity;
    bool opens;        /* it starts with the anchor ^ */
    bool closes;       /* it ends with the anchor $ */
    uint64_t shortest; /* these three saturate at PATTERN_MAX_LETTERS + 1 */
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

/* Parses the text into `motif`, and returns whether the whole text is a motif in that notation.
 * White space is ignored, and so are hyphens in dna. */
bool motif_parse(struct motif *motif, struct span text, enum motif_notation notation,
                 struct motif_style style);
void motif_free(struct motif *motif);

/* Turns a motif of dna into its reverse complement. */
void motif_turn(struct motif *motif);

/* The element's letter, or '.' for a class of several. */
uint8_t motif_letter(const struct motif_element *element);

/* Whether the motif has one spelling and no class of several letters, and so is a plain pattern. */
bool motif_is_plain(const struct motif *motif);

/* Both append the motif without its anchors. The first writes it like a regex, and the second
 * writes at most `most` letters of its shortest spelling. */
void motif_append(const struct motif *motif, struct motif_style style, struct buffer *out);
void motif_append_spelling(const struct motif *motif, size_t most, struct buffer *out);
