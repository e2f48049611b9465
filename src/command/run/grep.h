/* A search of files, from the settings to the exit status. */
#pragma once

#include "console/status.h"
#include "run/settings.h"

enum exit_status grep_run(const struct settings *settings);
