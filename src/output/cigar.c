#include "output/cigar.h"

void cigar_append(struct buffer *out, struct span ops, bool reversed)
{
    if (ops.length == 0)
        buffer_append_byte(out, '*');
    for (size_t from = 0, to = 0; from < ops.length; from = to) {
        const uint8_t op = cigar_op(ops, from, reversed);
        while (to < ops.length && cigar_op(ops, to, reversed) == op)
            to++;
        buffer_append_number(out, to - from);
        buffer_append_byte(out, op);
    }
}
