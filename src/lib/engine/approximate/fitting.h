/* Fitting alignment finds a needle's hits among a few neighbouring starts, under the rules that the
 * engines leave out: anchors, and the pads of --overhang. A pad stands beyond an end of the
 * letters, and matches any needle letter that is not protected.
 *
 *     position   0 1 2 3 4 5 6
 *     text       ? ? A T C G G      two pads before, and none after
 *     needle     A G A T C          a hit at 0, which is reported as the letters ATC
 */
#pragma once

#include "base/buffer.h"
#include "base/sizes.h"
#include "base/span.h"
#include "engine/hit.h"
#include "engine/query.h"

/* Some letters of the scanned text, with the pads on each side. Positions count the pads, so the
 * first letter is at `pads_before`. */
struct padded_letters {
    struct span letters; /* anchors refer to their two ends; no hit holds a newline */
    size_t pads_before;
    size_t pads_after;
    size_t base; /* the offset in the scanned text of the first letter */
    size_t from; /* hits that start in [from, to) are wanted */
    size_t to;
};

static inline size_t padded_length(const struct padded_letters *padded)
{
    return padded->pads_before + padded->letters.length + padded->pads_after;
}

/* Returns whether the position is a pad. Sets `*letter` to the letter there, or to 0 for a pad. */
static inline bool padded_is_pad(const struct padded_letters *padded, size_t position,
                                 uint8_t *letter)
{
    const bool pad = position - padded->pads_before >= padded->letters.length;
    *letter = pad ? 0 : padded->letters.bytes[position - padded->pads_before];
    return pad;
}

/* The hit for a stretch of positions, without its pads. */
static inline struct hit padded_hit(const struct padded_letters *padded, size_t start, size_t end,
                                    uint32_t needle, uint32_t errors)
{
    return hit_of(padded->base + size_sub_or_zero(start, padded->pads_before),
                  padded->base + size_min(end - padded->pads_before, padded->letters.length),
                  needle, errors);
}

/* Appends hits in any order. Two may be equal once their pads are clipped off. `room` is working
 * memory, which the caller keeps to save allocations. */
void fitting_find(const struct query *query, const struct needle *needle,
                  const struct padded_letters *padded, struct buffer *room, struct hit_list *hits);

/* Takes exactly the letters of one hit, and reduces their pads to those
 * that the hit's alignment covers. */
void fitting_trim_pads(const struct query *query, const struct needle *needle,
                       struct padded_letters *padded, struct buffer *room);

/* Traceback tells how a needle lines up with the letters of one of its hits. This replaces `ops`
 * with one of "=XID" per column, running along the forward strand: I is a needle letter that the
 * input lacks, D an input letter that the needle lacks. The alignment has the hit's rank, with gaps
 * as far left as they go. `errors` is the hit's cost; the needle is no regex. */
void alignment_trace(const struct query *query, const struct needle *needle, struct span letters,
                     uint32_t errors, struct buffer *ops);

/* As alignment_trace, for exactly the hit's letters and the pads that the hit covers. Each pad
 * gives the op S. */
void alignment_trace_padded(const struct query *query, const struct needle *needle,
                            const struct padded_letters *padded, uint32_t errors,
                            struct buffer *ops);
