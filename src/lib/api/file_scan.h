/* The search of a file, on threads of its own. They fill one batch while the caller reads the
 * other. */
#pragma once

#include "api/api.h"

struct file_scan;

/* Returns NULL if there is no memory or no thread for it. The paths must outlive it. */
struct file_scan *file_scan_start(const struct dnagrep_search *search, const char *const paths[2],
                                  unsigned threads);

/* As dnagrep_next. It gives an empty batch if none comes soon. */
bool file_scan_next(struct file_scan *scan, struct dnagrep_batch *batch,
                    struct dnagrep_fault *fault);

/* Stops the threads, and frees everything. Accepts NULL. */
void file_scan_stop(struct file_scan *scan);
