/* Fuzzes oligo notation. The first byte picks the style. Cleaning letters a second time must not
 * change them, unless in capitals they end in a label's name, and the part that an error blames
 * must lie within the text. */
#include <stdlib.h>

#include "pattern/oligo.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    const struct oligo_style style = {data[0] & 1, data[0] & 2, data[0] & 4, false};
    struct oligo once = {0};
    struct oligo twice = {0};
    if (!oligo_clean(&once, (struct span){data + 1, size - 1}, style) &&
        (once.culprit.bytes <= data || once.culprit.bytes + once.culprit.length > data + size))
        abort();
    if (!oligo_clean(&twice, buffer_span(&once.letters), style) ||
        (!(twice.changes & OLIGO_DOUBTFUL_LABEL) &&
         !span_equals(buffer_span(&once.letters), buffer_span(&twice.letters))))
        abort();
    buffer_free(&once.letters);
    buffer_free(&twice.letters);
    return 0;
}
