/* --list-patterns: shows how the patterns were read, without searching. */
#pragma once

#include "console/status.h"
#include "run/settings.h"

enum exit_status listing_run(const struct settings *settings);
