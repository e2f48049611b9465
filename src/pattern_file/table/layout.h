/* Where a sheet keeps its sequences and names: by its heading, else by its cells. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/message.h"
#include "pattern_file/table/survey.h"

/* Columns count from 0, lines from 1; what is missing is NO_COLUMN or NO_LINE. */
struct layout {
    size_t heading_line;
    size_t first_line;   /* the rows above it are title and heading */
    size_t sequences[2]; /* forward, then reverse */
    size_t sequence_count;
    size_t name;
    size_t side; /* says forward or reverse, where the names do not tell the two apart */
    size_t unused_sequences; /* a column of sequences that the heading speaks against */
    bool primers;            /* the sequences are long on the whole, unlike restriction sites */
    bool convincing;         /* nobody would take the sequences for words */
};

/* `wanted` is a column's number or heading, or NULL. The fault does not name the file. */
bool layout_find(struct sheet *sheet, const char *wanted, struct layout *layout,
                 struct fault *fault);
