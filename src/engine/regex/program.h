/* Compiles a dna regex into operations on bit planes, which mark every place where a match may
 * start. They may mark too many places, but never too few, and PCRE2 decides. program.c explains
 * the method. */
#pragma once

#include "engine/regex/outline.h"
#include "simd/simd.h"

enum {
    PROGRAM_MOST_REACH = 1984, /* letters from a start that the operations may look at */
};

/* The planes that the caller provides. Every later plane is written by an operation before it is
 * read. */
enum {
    PLANE_EMPTY,
    PLANE_FULL,
    PLANE_HIGH, /* the two bits of each letter's code */
    PLANE_LOW,
    PLANE_FIRST_FREE,
};

/* The last operation leaves the starts in PLANE_FIRST_FREE. For the - strand, the planes still
 * follow the forward text, so a match is marked at its rightmost letter, where it starts on that
 * strand. */
struct program {
    struct plane_operation *operations;
    size_t count; /* 0 if the regex gives no useful program; every start must then be tried */
    size_t planes;
    size_t reach;
};

struct program program_compile(const struct outline *outline, bool minus);
void program_free(struct program *program);
