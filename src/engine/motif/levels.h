/* Compiles a motif into operations on bit planes that mark every place where a hit may start.
 *
 * The motif is read backward. There is a plane for each number of errors, its *level*, of the
 * places from which the rest of the motif matches with no more. With >> moving a plane toward the
 * start, a letter whose own plane is L turns the levels into
 *
 *     level 0 = L & level 0 >> 1
 *     level 1 = L & level 1 >> 1 | level 0 >> 1      it matches, or is the error
 *
 * and a spacer of varying length smears each level over that range, doubling the part that is
 * covered with each operation. So C.{2,40}C.{2,40}H takes a few dozen, whatever its spellings. The
 * optional copies of a letter count as a spacer, and a long motif is cut short: both only mark too
 * much. */
#pragma once

#include "engine/query.h"
#include "simd/simd.h"

enum {
    LEVELS_MOST_REACH = 16000,
    LEVELS_MOST_ERRORS = 60,
    LEVELS_MOST_CLASSES = 16,

    LEVELS_EMPTY = 0, /* the planes */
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
    size_t reach; /* letters from a start that they look at */
};

struct levels levels_compile(const struct query *query, const struct needle *needle);
