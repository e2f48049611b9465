#include "engine/filter/packed.h"

#include "engine/filter/seed_shape.h"

enum {
    PADDING = 512, /* probe_keys reads whole words of 64 keys, past the last letter */
};

void packed_free(struct packed_text *packed)
{
    buffer_free(&packed->bases);
    buffer_free(&packed->odd);
}

void packed_aim(struct packed_text *packed, const struct scan *scan, size_t reach)
{
    packed->text = scan->text;
    packed->from = scan->from;
    packed->to = size_min(scan->to + reach + SIMD_BLOCK, scan->length);
    packed->origin = scan->from - PACKED_LEAD;
    packed->has_bases = packed->has_odd = false;
}

void packed_need_bases(struct packed_text *packed)
{
    if (packed->has_bases)
        return;
    const size_t blocks = size_divide_up(packed->to - packed->from, SIMD_BLOCK);
    const size_t size = (PACKED_LEAD + blocks * SIMD_BLOCK) / 4;
    uint8_t *const bases = buffer_reserve(&packed->bases, size + PADDING);
    uint8_t lead[PACKED_LEAD] = {0};
    const size_t known = size_min(packed->from, PACKED_LEAD);
    memcpy(lead + PACKED_LEAD - known, packed->text + packed->from - known, known);
    packed->kernels->pack_bases(lead, 1, seed_code_of_nibble, bases);
    packed->kernels->pack_bases(packed->text + packed->from, blocks, seed_code_of_nibble,
                                bases + PACKED_LEAD / 4);
    memset(bases + size, 0, PADDING);
    packed->has_bases = true;
}

void packed_need_odd(struct packed_text *packed)
{
    if (packed->has_odd)
        return;
    const size_t letters = packed->to - packed->from;
    const size_t words = letters / 64 + 1;
    uint64_t *const odd = (void *)buffer_reserve(&packed->odd, (words + 2) * sizeof *odd);
    packed->kernels->mark_odd_bases(packed->text + packed->from, words, odd + 1);
    odd[0] = odd[words + 1] = UINT64_MAX;
    odd[words] |= UINT64_MAX << letters % 64;
    packed->has_odd = true;
}
