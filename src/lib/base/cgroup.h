/* The processor quota that Linux's control groups put on a process, as in a container. */
#pragma once

#include <stddef.h>

/* Returns the quota in processors, rounded up, or SIZE_MAX if there is none. `root` is put in front
 * of the paths /proc and /sys; it is "" except in tests. */
size_t cgroup_processors(const char *root);
