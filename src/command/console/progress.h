/* A progress bar on standard error. It appears only on a terminal, once work has passed two
 * seconds. Every function accepts NULL and may be called from any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress;

/* Returns NULL if not `wanted`, or if standard error is no terminal. */
struct progress *progress_create(bool wanted);

/* Amounts are bytes; `total` is 0 if unknown. Cheap enough to call for every chunk. */
void progress_update(struct progress *progress, const char *label, uint64_t done, uint64_t total);

/* Takes the bar off the screen, before something else is printed. A later update redraws it. */
void progress_hide(struct progress *progress);

void progress_free(struct progress *progress);
