/* Where a batch's reads lie. Places come in the order of the reference and leave in that of the
 * reads; past a bound they wait in a temporary file. One thread at a time may use the store. */
#pragma once

#include "mapping/place.h"

struct places;

/* With `only_best`, a read keeps only its places with the fewest errors. */
struct places *places_create(size_t read_count, bool only_best, size_t most_bytes);
void places_free(struct places *places);

/* Any thread may ask. A place that is not wanted now never will be. */
bool places_wanted(const struct places *places, uint32_t read, uint32_t errors);
/* Adds those of the listed places that are wanted, with `first_record` added to their records. */
void places_add_list(struct places *places, struct span list, uint64_t first_record);

/* After the last is added, and for each read in turn: its first best place, and whether another is
 * as good; then its others until NULL. Each lasts until the next call. */
const struct place *places_primary(struct places *places, uint32_t read, bool *tied);
const struct place *places_next(struct places *places, uint32_t read);

bool places_failed(const struct places *places);
bool places_sound(const struct places *places, struct fault *fault);
