/* Keeps empty chunks for the threads that used them last. Filling a chunk that lies in another
 * core's cache can take half as long again. */
#pragma once

#include "input/chunk.h"

struct shelf;

struct shelf *shelf_create(size_t places);
void shelf_free(struct shelf *shelf);

/* Takes the chunk's memory, unless the shelf is full. */
void shelf_put(struct shelf *shelf, struct chunk *chunk);

/* Gives a chunk that has no memory the best there is for the calling thread. */
void shelf_take(struct shelf *shelf, struct chunk *chunk);
