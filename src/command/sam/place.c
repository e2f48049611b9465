#include "sam/place.h"

#include <stdalign.h>

#include "base/sizes.h"
#include "engine/approximate/alignment.h"
#include "match/resolved_hit.h"

size_t place_size(const struct place *place)
{
    return size_divide_up(sizeof *place + place->cigar_length, alignof(struct place)) *
           alignof(struct place);
}

/* Counts SAM's NM as samtools does: an ambiguity code in the reference is a difference, even where
 * it matches the read. */
static uint32_t count_edits(struct span ops, const uint8_t *letters)
{
    uint32_t edits = 0;
    for (size_t at = 0; at < ops.length; letters += ops.bytes[at++] != 'I') {
        const unsigned set = alphabet_base_sets[*letters];
        edits += ops.bytes[at] != '=' || (set & (set - 1)) != 0;
    }
    return edits;
}

void place_append(struct buffer *list, const struct query *query, const struct hit *hit,
                  const uint8_t *text, struct place where, struct buffer *ops)
{
    static const uint8_t padding[alignof(struct place)] = {0};
    const struct needle *const needle = query_needle(query, hit->id);
    const struct span letters = {text + hit->start, hit->end - hit->start};
    const size_t first = list->length;
    alignment_trace(query, needle, letters, hit->errors, ops);
    buffer_append(list, &where, sizeof where);
    cigar_append(list, buffer_span(ops), false);
    where.errors = hit->errors;
    where.edits = count_edits(buffer_span(ops), letters.bytes);
    where.minus = needle->minus;
    where.cigar_length = (list->length - first - sizeof where) & INT32_MAX;
    memcpy(list->bytes + first, &where, sizeof where);
    buffer_append(list, padding, first + place_size(&where) - list->length);
}
