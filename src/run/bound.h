/* DNAGREP_CHUNK is how much is handled at a time, so a small one makes small inputs fill the stores
 * that otherwise only large inputs do. */
#pragma once

#include "base/sizes.h"
#include "run/settings.h"

static inline size_t bound_bytes(const struct settings *settings, size_t usual)
{
    return settings->chunk_size != 0 ? size_min(settings->chunk_size, usual) : usual;
}
