/* Keeps the buffers of used chunks, so that a thread can get back those that it used last. Filling
 * a chunk that lies in another core's cache can take half as long again. */
#pragma once

#include "input/chunk.h"

struct shelf;

struct shelf *shelf_create(size_t places);
void shelf_free(struct shelf *shelf);

/* Moves the chunk's buffers to the shelf and leaves the chunk empty, unless the shelf is full. */
void shelf_put(struct shelf *shelf, struct chunk *chunk);

/* If the chunk has no `raw` buffer, gives it the buffers that this thread put there last, or else
 * the oldest on the shelf, if any. */
void shelf_take(struct shelf *shelf, struct chunk *chunk);
