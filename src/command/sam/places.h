/* Stores the places of a batch's reads. Places are added in the order of the reference, and taken
 * out grouped by read. Beyond `most_bytes` they wait in a temporary file. Only one thread at a time
 * may use the store, except through places_wanted. */
#pragma once

#include "sam/place.h"

struct places;

/* With `only_best`, a read keeps only its places with the fewest errors. */
struct places *places_create(size_t read_count, bool only_best, size_t most_bytes);
void places_free(struct places *places);

/* Whether a place with this many errors would be kept. Any thread may call this: a read's best only
 * improves, so a place that is not wanted now never will be. */
bool places_wanted(const struct places *places, uint32_t read, uint32_t errors);
/* Adds each wanted place of the list, with `first_record` added to its record number. */
void places_add_list(struct places *places, struct span list, uint64_t first_record);

/* Once all places are added, take them out for each read in ascending order. places_primary returns
 * the first of the read's best places, or NULL if it has none, and sets `*tied` if another is as
 * good. If there is a primary, call places_next for the others until it returns NULL. Each result
 * is valid until the next call. */
const struct place *places_primary(struct places *places, uint32_t read, bool *tied);
const struct place *places_next(struct places *places, uint32_t read);

/* Whether the temporary file has had an error. places_sound reports that as a fault. */
bool places_failed(const struct places *places);
bool places_sound(const struct places *places, struct fault *fault);
