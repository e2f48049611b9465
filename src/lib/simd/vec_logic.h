/* Logic on three inputs, for the instruction sets that have only two-input operations. */
#pragma once

VEC_INLINE vec_bits bits_or3(vec_bits first, vec_bits second, vec_bits third)
{
    return first | second | third;
}

/* The bits of `set` where `mask` has ones, and of `clear` elsewhere. */
VEC_INLINE vec_bits bits_select(vec_bits mask, vec_bits set, vec_bits clear)
{
    return clear ^ (mask & (set ^ clear));
}

/* A full adder: adds two bits to `*sum` and returns the carry. */
VEC_INLINE vec_bits bits_add(vec_bits *sum, vec_bits first, vec_bits second)
{
    const vec_bits odd = first ^ second;
    const vec_bits carry = (first & second) | (odd & *sum);
    *sum ^= odd;
    return carry;
}
