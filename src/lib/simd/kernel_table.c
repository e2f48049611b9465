/* One instruction set's kernels, as dispatch.c offers them. */
#include "simd/vec.h"

const struct simd_kernels KERNEL(kernels) = {
    .name = VEC_NAME,
    .words = VEC_WORDS,
    .lanes = sizeof(vec_ranks) / sizeof(uint16_t),
    .copy_letters = KERNEL(copy_letters),
    .copy_plain_reads = KERNEL(copy_plain_reads),
    .survey_text = KERNEL(survey_text),
    .count_byte = KERNEL(count_byte),
    .build_planes = KERNEL(build_planes),
    .probe_exact = KERNEL(probe_exact),
    .probe_mismatches = KERNEL(probe_mismatches),
    .build_tile = KERNEL(build_tile),
    .advance_edits = KERNEL(advance_edits),
    .fit_cores = KERNEL(fit_cores),
    .fit_lanes = KERNEL(fit_lanes),
    .mark_odd_bases = KERNEL(mark_odd_bases),
    .pack_bases = KERNEL(pack_bases),
    .probe_keys = KERNEL(probe_keys),
    .run_operations = KERNEL(run_operations),
    .test_letters = KERNEL(test_letters),
    .spread_over_runs = KERNEL(spread_over_runs),
    .fold_bases = KERNEL(fold_bases),
    .reverse_bases = KERNEL(reverse_bases),
    .inflate_codes = KERNEL(inflate_codes),
    .resolve_symbols = KERNEL(resolve_symbols),
};
