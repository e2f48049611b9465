/* Highlighting. Colour adds no letters: without its escape codes the text is the plain output. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/span.h"

#define COLOR_FILE "\033[35m"
#define COLOR_POSITION "\033[36m"
#define COLOR_HIT "\033[1;32m"
#define COLOR_END "\033[m"

/* Bits that say what a letter is; 0 for one outside any hit. */
enum color_mark {
    MARK_HIT = 1,
    MARK_BESIDE_DELETION = 2, /* the input lacks pattern letters next to this letter */
    MARK_SUBSTITUTED = 4,
    MARK_INSERTED = 8,
};

/* Adds a hit's marks to `marks`, which has a byte for each of its `length` letters. With empty
 * `ops`, every letter is marked as a plain match. */
void color_mark_hit(uint8_t *marks, size_t length, struct span ops);

/* Whether the text starts with one of the escape codes that dnagrep writes. */
bool color_starts_code(struct span text);

/* Appends `text`, highlighted by a mark per byte; there may be fewer marks than bytes. */
void color_append(struct buffer *out, struct span text, struct span marks);
