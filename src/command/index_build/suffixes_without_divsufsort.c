#include "index_build/suffixes.h"

#include <stdlib.h>

bool suffixes_available(const char *option, struct fault *fault)
{
    return fault_set(fault,
                     "%s needs libdivsufsort, which this build lacks; install libdivsufsort-dev "
                     "and build again",
                     option);
}

/* Callers ask suffixes_available first. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the interface writes to it */
void suffixes_sort(const uint8_t *text, int32_t *suffixes, size_t length)
{
    (void)text;
    (void)suffixes;
    (void)length;
    abort();
}
