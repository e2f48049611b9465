/* --sam: maps the patterns, as reads, to the input or an index, a batch at a time. */
#pragma once

#include "console/status.h"
#include "run/settings.h"

enum exit_status mapping_run(const struct settings *settings);
