#include "index_build/suffixes.h"

#include <divsufsort.h>

#include "base/memory.h"

bool suffixes_available(const char *option, struct fault *fault)
{
    (void)option;
    (void)fault;
    return true;
}

void suffixes_sort(const uint8_t *text, int32_t *suffixes, size_t length)
{
    /* Given valid arguments, divsufsort fails only when it runs out of memory. */
    if (length > SUFFIXES_MOST || (length > 0 && divsufsort(text, suffixes, (saidx_t)length) != 0))
        memory_exhausted();
}
