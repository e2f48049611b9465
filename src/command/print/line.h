/* The output for line input, which is grep's with a column after the line's number. */
#pragma once

#include "print/printer.h"

struct line_lead {
    struct span file;
    uint64_t number;
    uint64_t column; /* counting from 1; 0 for none */
    bool context;
};

/* Appends what goes in front of a line's text, or of a match under -o. */
void line_print_lead(const struct printer *printer, const struct line_lead *lead,
                     struct buffer *out);
