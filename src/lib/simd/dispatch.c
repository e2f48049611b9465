/* Chooses kernels for the processor. This file is compiled without -m flags, so it runs anywhere.
 */
#include <string.h>

#include "simd/simd.h"

extern const struct simd_kernels simd_kernels_portable, simd_kernels_avx2, simd_kernels_avx512,
    simd_kernels_vbmi2, simd_kernels_neon;

enum {
    MOST_SETS = 3,
};

#ifdef __x86_64__
static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}

static bool has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vl");
}

static bool has_vbmi2(void)
{
    return __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2");
}
#endif

const struct simd_kernels *simd_available(size_t index)
{
    const struct simd_kernels *sets[MOST_SETS];
    size_t count = 0;
#ifdef __x86_64__
    if (has_avx512())
        sets[count++] = has_vbmi2() ? &simd_kernels_vbmi2 : &simd_kernels_avx512;
    if (has_avx2())
        sets[count++] = &simd_kernels_avx2;
#endif
#ifdef __aarch64__
    sets[count++] = &simd_kernels_neon;
#endif
    sets[count++] = &simd_kernels_portable;
    return index < count ? sets[index] : NULL;
}

const struct simd_kernels *simd_select(const char *name, struct fault *fault)
{
    const struct simd_kernels *kernels = NULL;
    for (size_t index = 0; (kernels = simd_available(index)) != NULL; index++) {
        if (name == NULL || strcmp(name, kernels->name) == 0)
            return kernels;
    }
    fault_set(fault, "DNAGREP_SIMD=%s: this processor runs only", name);
    for (size_t index = 0; (kernels = simd_available(index)) != NULL; index++)
        fault_set(fault, "%s%s %s", fault->message, index > 0 ? "," : "", kernels->name);
    return NULL;
}
