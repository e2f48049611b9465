/* Calls that only Linux has, each with a fallback. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#define PLATFORM_HUGE_PAGE ((size_t)2 << 20)

/* The processors that this process may use, by affinity and by its control group's quota. */
unsigned platform_processors(void);

/* The quota that Linux's control groups put on the process, as in a container: in processors,
 * rounded up, or SIZE_MAX if there is none. `root` is put in front of the paths /proc and /sys; it
 * is "" except in tests. */
size_t cgroup_processors(const char *root);

/* A file in `folder` that has no name until it is given one, so that no way of ending can leave it
 * behind. Returns -1 where the system or the file system cannot do that. */
int platform_open_nameless(const char *folder);
bool platform_name_file(int descriptor, const char *path);

/* Hints, which may be ignored. */
void platform_widen_pipe(int descriptor);
void platform_prefer_huge_pages(void *memory, size_t size);

/* Moves a new thread off the caller's processor, without binding it. Linux often starts it there,
 * and the two then take turns for ten milliseconds or more while other processors idle. */
void platform_send_away(pthread_t thread);

/* The last `byte` among the first `length`, or NULL. */
const void *platform_find_last(const void *bytes, int byte, size_t length);
