/* -A, -B and -C: which of the lines that are not selected get printed, and where "--" goes. Lines
 * come in order, but those far from any hit may be missing. */
#pragma once

#include "report/report.h"

/* All zeros to begin with. */
struct context {
    bool any_group;        /* a line has been printed in this run, so a gap needs "--" */
    uint64_t last_printed; /* line numbers; 0 for none in this input */
    uint64_t last_selected;
    struct buffer waiting; /* lines that -B may still print */
    size_t oldest;         /* offset in `waiting` of the first line still needed */
};

void context_begin_input(struct context *context);

/* Takes a line that is not selected, already formatted in `text`. Prints it if -A covers it, and
 * otherwise keeps it for -B. */
void context_offer(struct context *context, struct report *report, uint64_t number,
                   struct span text);

/* Prints the -B lines, and any "--", that go before the selected line `number`. */
void context_lead_in(struct context *context, struct report *report, uint64_t number);

void context_free(struct context *context);
