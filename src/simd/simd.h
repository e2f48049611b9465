/* The vector kernels of one instruction set. Every kernel may read, and where it writes may
 * overwrite, up to BUFFER_PADDING bytes past the end of what it is given. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/message.h"

struct letters_copied {
    size_t consumed; /* source bytes before the stop byte, or all of them */
    size_t letters;
    size_t newlines; /* among the bytes consumed */
};

struct simd_kernels {
    const char *name;

    /* Copies bytes up to the first `stop`, less white space, controls, digits and non-ASCII. */
    void (*copy_letters)(const uint8_t *source, size_t length, uint8_t stop, uint8_t *target,
                         struct letters_copied *result);
    size_t (*count_byte)(const uint8_t *bytes, size_t length, uint8_t wanted);
};

/* The named kernels, or for NULL the best that the processor runs. NULL on a fault. */
const struct simd_kernels *simd_select(const char *name, struct fault *fault);

/* The sets that the processor runs, best first; NULL past the last. */
const struct simd_kernels *simd_available(size_t index);
