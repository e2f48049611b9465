/* Files in sections, as Illumina's sample sheets are: [Header], [Settings], [Data]. */
#pragma once

#include "pattern_file/lines.h"

/* The lines of the data section, with their numbers in the file; all lines if there is none. */
struct lines section_find_data(struct span file);
