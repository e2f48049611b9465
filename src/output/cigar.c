#include "output/cigar.h"

void cigar_append(struct buffer *out, struct span steps, bool reversed)
{
    if (steps.length == 0)
        buffer_append_byte(out, '*');
    for (size_t from = 0, to = 0; from < steps.length; from = to) {
        const uint8_t step = cigar_step(steps, from, reversed);
        while (to < steps.length && cigar_step(steps, to, reversed) == step)
            to++;
        buffer_append_number(out, to - from);
        buffer_append_byte(out, step);
    }
}
