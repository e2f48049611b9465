/* Arithmetic on keys, for the instruction sets where vec_keys takes C's operators. */
#pragma once

VEC_INLINE vec_keys keys_mask_and_multiply(vec_keys keys, uint32_t mask, uint32_t factor)
{
    return (keys & mask) * factor;
}

VEC_INLINE vec_keys keys_add(vec_keys left, vec_keys right)
{
    return left + right;
}
