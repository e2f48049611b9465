/* Fuzzes the gzip decoder. The first byte seeds the thread counts and piece sizes. The result must
 * not depend on them, and must agree with zlib. */
#include <stdlib.h>

#include "../unit/gzip_oracle.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3 || data[1] != 0x1f || data[2] != 0x8b)
        return -1;
    if (!gzip_reads_alike((struct span){data + 1, size - 1}, data[0]))
        abort();
    return 0;
}
