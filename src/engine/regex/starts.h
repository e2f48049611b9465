/* Runs a regex's program over some letters, and tells where a match may start. */
#pragma once

#include "base/buffer.h"
#include "engine/regex/program.h"

/* Each thread has its own. It starts as all zeros, and keeps its buffers from scan to scan. */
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

/* Builds the planes of the letters, which must be padded like a buffer. Any number of programs can
 * then run on them. */
void starts_load(struct starts *starts, const struct simd_kernels *kernels, struct span letters);

/* Runs the program on the loaded letters, and returns whether it marked any start. */
bool starts_mark(struct starts *starts, const struct program *program, bool minus);

/* The first marked start in [from, to), or at least `to` if there is none. On the - strand, all
 * three are offsets in the reverse complement. */
size_t starts_next(const struct starts *starts, size_t from, size_t to);
