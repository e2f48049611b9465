/* --repeats and --common, from the files to the exit status. */
#pragma once

#include "console/message.h"
#include "run/settings.h"

/* For TASK_REPEATS and TASK_COMMON. Prints its own messages. */
enum exit_status repeats_run(const struct settings *settings);
