/* Compiles a motif into operations on bit planes that mark every place where a hit may start. They
 * may mark too many places, but never too few. levels.c explains the method. */
#pragma once

#include "engine/query.h"
#include "simd/simd.h"

enum {
    /* Letters from a start that may be tested. An operation's shift is an int16_t. */
    LEVELS_MOST_REACH = 16000,
    LEVELS_MOST_ERRORS = 60,  /* with more, every start is left to spelling.h */
    LEVELS_MOST_CLASSES = 16, /* as many as plane_tests can test by nibble */

    LEVELS_EMPTY = 0, /* the planes' numbers start here; each level has two planes */
    LEVELS_FULL,
    LEVELS_FIRST_CLASS,
    LEVELS_FIRST_LEVEL = LEVELS_FIRST_CLASS + LEVELS_MOST_CLASSES,
    LEVELS_PLANES = LEVELS_FIRST_LEVEL + 2 * (LEVELS_MOST_ERRORS + 1),
};

struct levels {
    struct plane_tests classes;
    struct plane_operation *operations; /* the last gives the starts */
    size_t count;                       /* 0 if nothing can be ruled out */
    size_t capacity;
    size_t planes;
    size_t reach; /* how many letters, from a start on, the operations look at */
};

struct levels levels_compile(const struct query *query, const struct needle *needle);
