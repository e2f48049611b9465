#include "match/memo.h"

#include "base/memory.h"

void memo_begin(struct memo *memo, unsigned wanted)
{
    if (memo->entries != NULL && memo->wanted == wanted)
        return;
    memory_free(memo->entries);
    *memo = (struct memo){memory_zeroed((size_t)1 << MEMO_BITS, sizeof *memo->entries), wanted};
}

void memo_learn(struct memo *memo, const struct view *view, const struct hit_list *hits)
{
    for (size_t index = 0, used = 0; index + 1 < view->chunk.record_count; index++) {
        const struct chunk_record *const part = &view->chunk.records[index];
        const size_t first = used;
        while (used < hits->count && hits->items[used].start <= chunk_record_newline(part))
            used++;
        const struct hit hit =
            used > first ? hits->items[first] : hit_of(part->start, part->start, 0, 0);
        if (index == 0 || part->length > MEMO_LONGEST || used - first > 1 ||
            hit.errors > UINT8_MAX || (used > first && hit.start == hit.end))
            continue;
        struct memo_entry entry = {.needle = hit.id,
                                   .errors = (uint8_t)hit.errors,
                                   .start = (uint8_t)(hit.start - part->start),
                                   .end = (uint8_t)(hit.end - part->start)};
        struct memo_entry *const place =
            memo_place(memo, view->chunk.letters.bytes + part->start, part->length, &entry);
        *place = entry;
    }
}
