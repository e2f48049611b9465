/* Fuzzes the motif parser. The first byte picks the notation and the style. A motif that is written
 * out must read back the same, since patterns are stored that way, and reverse-complementing it
 * twice must change nothing. */
#include "pattern/motif.h"
#include "pattern/pattern_set.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    const enum motif_notation notation = (enum motif_notation)(data[0] % 3);
    const struct motif_style style = {
        notation == MOTIF_PROSITE || (notation == MOTIF_LIKE_REGEX && data[0] & 4), data[0] & 8};
    struct motif first = {0};
    struct motif second = {0};
    struct buffer written = {0};
    if (motif_parse(&first, (struct span){data + 1, size - 1}, notation, style) &&
        first.longest <= PATTERN_MAX_LETTERS) {
        motif_append(&first, style, &written);
        for (size_t turn = 0; !style.protein && turn < 2; turn++)
            motif_turn(&first);
        if (!motif_parse(&second, buffer_span(&written), MOTIF_LIKE_REGEX, style) ||
            first.count != second.count || first.shortest != second.shortest ||
            first.longest != second.longest || second.spellings > first.spellings ||
            memcmp(first.elements, second.elements, first.count * sizeof *first.elements) != 0)
            abort();
    }
    motif_free(&first);
    motif_free(&second);
    buffer_free(&written);
    return 0;
}
