#include "match/resolved_hit.h"

#include "base/put.h"
#include "base/word.h"

/* The length of the run of equal ops that starts at column `from`. Compares eight ops at a time. */
static size_t run_length(struct span ops, size_t from, bool reversed)
{
    const uint8_t op = cigar_op(ops, from, reversed);
    size_t to = from;
    for (; to + sizeof(uint64_t) <= ops.length; to += sizeof(uint64_t)) {
        const uint64_t others =
            word_load(ops.bytes + (reversed ? ops.length - to - sizeof(uint64_t) : to)) ^
            WORD_OF(op);
        if (others != 0)
            return to - from +
                   (size_t)(reversed ? __builtin_clzll(others) : __builtin_ctzll(others)) / 8;
    }
    /* Fewer than eight ops are left. The last eight overlap ops that are known to be in the run, so
     * one comparison shows whether the run reaches the end. */
    if (ops.length >= sizeof(uint64_t) && to > from &&
        word_load(ops.bytes + (reversed ? 0 : ops.length - sizeof(uint64_t))) == WORD_OF(op))
        return ops.length - from;
    while (to < ops.length && cigar_op(ops, to, reversed) == op)
        to++;
    return to - from;
}

void cigar_append(struct buffer *out, struct span ops, bool reversed)
{
    if (ops.length == 0)
        buffer_append_byte(out, '*');
    for (size_t from = 0, length = 0; from < ops.length; from += length) {
        length = run_length(ops, from, reversed);
        buffer_end_at(out, put_byte(put_number(buffer_reserve(out, PUT_NUMBER_ROOM), length),
                                    cigar_op(ops, from, reversed)));
    }
}

void resolver_free(struct resolver *resolver)
{
    trace_free(&resolver->trace);
    buffer_free(&resolver->residues);
    buffer_free(&resolver->parts);
    buffer_free(&resolver->part_ops);
    buffer_free(&resolver->match);
    buffer_free(&resolver->cigar);
}

uint8_t *resolved_append_letters(const struct resolved_hit *hit, struct span letters,
                                 struct buffer *out)
{
    uint8_t *const target = buffer_reserve(out, letters.length);
    out->length += letters.length;
    if (hit->turned)
        alphabet_reverse_complement(letters.bytes, letters.length, target);
    else if (hit->keeps_case)
        memcpy(target, letters.bytes, letters.length);
    else
        word_flip_case(letters.bytes, letters.length, 'a', target);
    return target;
}

void resolver_spell_out(struct resolver *resolver, struct resolved_hit *hit)
{
    resolver->match.length = resolver->cigar.length = 0;
    resolved_append_letters(hit, hit->letters, &resolver->match);
    cigar_append(&resolver->cigar, hit->ops, hit->turned);
    hit->match = buffer_span(&resolver->match);
    hit->cigar = buffer_span(&resolver->cigar);
}
