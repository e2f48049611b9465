/* --sam: aligns the patterns, as reads, to the input or an index, a batch at a time. */
#pragma once

#include "console/message.h"
#include "run/settings.h"

enum exit_status sam_run(const struct settings *settings);
