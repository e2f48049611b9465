#include "match/words.h"

#include "base/ascii.h"

static bool is_boundary(const struct query *query, uint8_t byte)
{
    if (query->options.whole_lines)
        return byte == '\n';
    return byte != '_' && !ascii_is_alphanumeric(byte);
}

void words_keep_whole(const struct query *query, struct span letters, size_t base,
                      struct hit_list *hits)
{
    size_t kept = 0;
    for (size_t index = 0; index < hits->count; index++) {
        const struct hit hit = hits->items[index];
        if (query->needles[hit.needle].regex ||
            ((hit.start == base || is_boundary(query, letters.bytes[hit.start - base - 1])) &&
             (hit.end - base == letters.length ||
              is_boundary(query, letters.bytes[hit.end - base]))))
            hits->items[kept++] = hit;
    }
    hits->count = kept;
}
