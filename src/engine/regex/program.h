/* Compiles a dna regex into operations on bit planes, which mark every place where a match may
 * start. They may mark too much, but never too little, and PCRE2 decides.
 *
 * The regex is read backward. Each plane holds the places from which the rest of it can match. For
 * GA{2,3}T, with >> moving a plane toward the start:
 *
 *     rest = T
 *     rest = rest | A & rest >> 1      the third A, which is optional
 *     AA   = A & A >> 1
 *     rest = AA & rest >> 2
 *     rest = G & rest >> 1
 *
 * A long repeat takes a few such operations, as each doubles the run that it covers. Whatever is
 * too long, too dear or not understood is relaxed: anything may follow from there on. Once a start
 * is unlikely enough, the rest of the regex is left out in the same way. */
#pragma once

#include "engine/regex/outline.h"
#include "simd/simd.h"

enum {
    PROGRAM_MOST_REACH = 1984, /* letters from a start that the operations may look at */
};

/* The first planes. Every other is written by an operation before it is read. */
enum {
    PLANE_EMPTY,
    PLANE_FULL,
    PLANE_HIGH, /* the two bits of each letter's code */
    PLANE_LOW,
    PLANE_FIRST_FREE,
};

/* The last operation gives the starts. On the - strand the planes still run forward, and a bit
 * stands for the letter with which a match starts, which is the last of its stretch. */
struct program {
    struct plane_operation *operations;
    size_t count; /* 0 if it would rule out too little */
    size_t planes;
    size_t reach;
};

struct program program_compile(const struct outline *outline, bool minus);
void program_free(struct program *program);
