/* -A, -B and -C: which of the lines that are not selected get printed, and where "--" goes. Lines
 * come in order, but those far from any hit may be missing. */
#pragma once

#include "report/step.h"

/* All zeros to begin with. */
struct context {
    bool any_group;        /* in the whole run */
    uint64_t last_printed; /* line numbers; 0 for none in this input */
    uint64_t last_selected;
    struct buffer waiting; /* lines that may yet come before a selected one */
    size_t oldest;         /* the offset of the first that still may */
};

void context_begin_input(struct context *context);

/* Takes a line that is not selected, as it would be printed. */
void context_offer(struct context *context, struct report *report, uint64_t number,
                   struct span text);

/* Prints what goes before a selected line. */
void context_lead_in(struct context *context, struct report *report, uint64_t number);

void context_free(struct context *context);
