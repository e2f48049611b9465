/* Patterns that are the same, or lie within one another, compete for the same reads under --best
 * unique and --split. */
#pragma once

#include "base/notes.h"
#include "match/matcher.h"
#include "simd/simd.h"

/* Adds a note if differently named patterns or samples are like that. Regexes, and motifs with
 * classes or several spellings, are not compared. */
void nesting_note(const struct matcher *matcher, const struct simd_kernels *kernels,
                  struct notes *notes);
