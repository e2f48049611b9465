/* The processor quota that Linux's control groups put on a process, as in a container. */
#pragma once

#include <stddef.h>

/* Rounded up, or SIZE_MAX if there is none. /proc and /sys lie under `root`, which is "" but in
 * tests. */
size_t cgroup_processors(const char *root);
