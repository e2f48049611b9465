/* vis() and strtonum(), which macOS has in its C library and Linux in libbsd. */
#pragma once

#ifdef __APPLE__
#include <stdlib.h>
#include <vis.h>
#else
/* libbsd asks which of two strnvis() we mean; we call neither. */
#define LIBBSD_NETBSD_VIS 1
#include <bsd/stdlib.h>
#include <bsd/vis.h>
#endif
