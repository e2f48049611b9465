/* Caps the size of a buffer or batch at DNAGREP_CHUNK. With a small value, a test's small input
 * reaches the code for full buffers, which otherwise only large inputs do. */
#pragma once

#include "base/sizes.h"
#include "run/settings.h"

static inline size_t bound_bytes(const struct settings *settings, size_t usual)
{
    return settings->chunk_size != 0 ? size_min(settings->chunk_size, usual) : usual;
}
