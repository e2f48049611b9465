/* Builds an index a part at a time, so that memory has a bound whatever the input's size. */
#pragma once

#include "console/console.h"
#include "input/reader.h"

/* A human genome makes two parts, and each takes 7.5 GiB to sort. */
#define INDEX_PART_LETTERS ((size_t)1600 * 1000 * 1000)

struct index_request {
    struct reader_request input;
    const char *out_path; /* NULL for the input's path with .dgx added */
    bool surely_dna;
    size_t part_letters;
    struct console *console;
};

bool index_build(const struct index_request *request, struct fault *fault);
