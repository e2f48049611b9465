/* Fuzzes the GenBank and EMBL parser. The first byte picks the format, or its detection, and seeds
 * the chunk sizes. The result must not depend on those sizes. */
#include <stdlib.h>

#include "../unit/transcript.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const enum input_format formats[] = {FORMAT_GENBANK, FORMAT_EMBL, FORMAT_AUTO};
    if (size > 0 &&
        !transcript_is_stable((struct span){data + 1, size - 1}, formats[data[0] % 3], data[0]))
        abort();
    return 0;
}
