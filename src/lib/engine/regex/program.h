/* Compiles a regex into steps on bit planes, which mark every place where a match may
 * start. They may mark too many places, but never too few, and PCRE2 decides. program.c explains
 * the method. */
#pragma once

#include "engine/regex/outline.h"
#include "simd/simd.h"

enum {
    PROGRAM_MOST_REACH = 1984, /* letters from a start that the steps may look at */
};

/* The planes that the caller provides. Every later plane is written by a step before it is
 * read. */
enum {
    PLANE_EMPTY,
    PLANE_FULL,
    PLANE_HIGH, /* the two bits of each letter's code */
    PLANE_LOW,
    PLANE_FIRST_FREE,
};

enum step_kind {
    STEP_COMBINE,   /* runs the operation */
    STEP_TEST,      /* keeps the places of the operation's source whose letters pass the test */
    STEP_TEST_PAIR, /* likewise with two tests, which saves a pass */
    STEP_SPREAD, /* adds the places from which a run of such letters leads to one of the source */
};

/* It has no padding, so equal steps have equal bytes. */
struct step {
    struct plane_operation operation;
    struct letter_test tests[2];
    uint16_t kind; /* an enum step_kind */
};

enum program_method {
    PROGRAM_BY_CODES, /* the start of the regex, on two-bit codes of bases */
    PROGRAM_BY_BYTES, /* the start of the regex, on the bytes themselves */
    PROGRAM_THOROUGH, /* as much of the regex as can be modelled, on bytes */
};

struct program_request {
    enum program_method method;
    bool minus;
    bool circle; /* anchors hold within the text, so the letters do not show where */
};

/* The last step leaves the starts in PLANE_FIRST_FREE. For the - strand, the planes still
 * follow the forward text, so a match is marked at its rightmost letter, where it starts on that
 * strand. */
struct program {
    struct step *steps;
    size_t count; /* 0 if the regex gives no useful program; every start must then be tried */
    size_t planes;
    size_t reach;
    bool by_codes;
};

struct program program_compile(const struct outline *outline, struct program_request request);
void program_free(struct program *program);
