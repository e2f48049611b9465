/* Runs a regex's program over some letters, and tells where a match may start. */
#pragma once

#include "base/buffer.h"
#include "engine/regex/program.h"

/* One thread's. All zeros is a new one, and its buffers are reused. */
struct starts {
    const struct simd_kernels *kernels;
    size_t length;
    struct buffer codes; /* the high plane, then the low one */
    size_t stride;       /* words from one to the other */
    struct buffer planes;
    struct buffer marks;
    bool minus;
};

void starts_free(struct starts *starts);

/* Takes the letters, which are padded like a buffer, for any number of programs. */
void starts_load(struct starts *starts, const struct simd_kernels *kernels, struct span letters);

/* Returns whether there is any start. */
bool starts_mark(struct starts *starts, const struct program *program, bool minus);

/* The first start in [from, to), or else `to` or more. For -, they count in the reverse complement.
 */
size_t starts_next(const struct starts *starts, size_t from, size_t to);
