/* Pattern files that are lists or tables. */
#pragma once

#include "pattern_file/loader.h"

/* Whether the file has several columns, one of which is plainly DNA. */
bool pattern_table_holds_dna(struct span file);

bool pattern_table_load(struct loader *loader);
