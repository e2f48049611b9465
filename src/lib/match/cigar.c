#include "match/cigar.h"

#include "base/put.h"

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
