#include "match/shortcut.h"

#include "base/sizes.h"

enum {
    FEWEST_RECORDS = 4,
    WORTHWHILE_SHARE = 4, /* one letter in this many must be settled */
    MOST_DOUBLINGS = 7,   /* of the rest after a failure */
};

/* Up to `end` in the copy, offsets are `amount` less than in the chunk. */
struct shift {
    size_t end;
    size_t amount;
};

void shortcut_free(struct shortcut *shortcut)
{
    buffer_free(&shortcut->text);
    buffer_free(&shortcut->shifts);
    hit_list_free(&shortcut->quick);
    hit_list_free(&shortcut->spare);
}

/* Lists the records from `first` to `end` that have no quick hit, and returns their letters. Which
 * they are cannot be foreseen, so that takes no branch. */
static size_t list_unsettled(struct shortcut *shortcut, const struct chunk_record *first,
                             const struct chunk_record *end)
{
    struct shift *const shifts =
        (void *)buffer_reserve(&shortcut->shifts, (size_t)(end - first) * sizeof *shifts);
    const struct hit *const hits = shortcut->quick.items;
    const size_t hit_count = shortcut->quick.count;
    size_t used = 0;
    size_t count = 0;
    size_t letters = 0;
    for (const struct chunk_record *record = first; record < end; record++) {
        const size_t limit = record->start + record->length;
        const size_t settled = used < hit_count && hits[used].start < limit;
        shifts[count] = (struct shift){letters + record->length + 1, record->start - letters};
        count += 1 - settled;
        letters += (record->length + 1) & (settled - 1);
        for (used += settled; used < hit_count && hits[used].start < limit;)
            used++;
    }
    shortcut->shifts.length = count * sizeof *shifts;
    return letters;
}

static bool scan_unsettled(struct shortcut *shortcut, const struct plan *plan,
                           struct plan_scratch *scratch, struct scan scan, size_t letters,
                           struct hit_list *hits, struct fault *fault)
{
    const struct shift *shift = (const void *)shortcut->shifts.bytes;
    uint8_t *const text = buffer_reserve(&shortcut->text, letters);
    for (size_t at = 0, index = 0; at < letters; at = shift[index++].end)
        memcpy(text + at, scan.text + at + shift[index].amount, shift[index].end - at);
    scan.text = text;
    scan.from = 0;
    scan.to = scan.length = letters;
    if (!plan_scan(plan, scratch, &scan, hits, fault))
        return false;
    for (struct hit *hit = hits->items;
         !hits->overflowed && hit != NULL && hit < hits->items + hits->count; hit++) {
        while (shift->end <= hit->start)
            shift++;
        hit->start += shift->amount;
        hit->end += shift->amount;
    }
    return true;
}

/* Whether the scan's range is several records, all whole. */
static bool is_of_reads(const struct chunk *chunk, const struct scan *scan, size_t first,
                        size_t end)
{
    return end >= first + FEWEST_RECORDS && chunk->records[first].start == scan->from &&
           chunk_record_newline(&chunk->records[end - 1]) + 1 == scan->to;
}

bool shortcut_scan(struct shortcut *shortcut, const struct plan *plan, struct plan_scratch *scratch,
                   const struct chunk *chunk, const struct scan *scan, struct hit_list *hits,
                   struct fault *fault)
{
    const size_t first = chunk_find_record(chunk, 0, scan->from);
    const size_t end = chunk_find_record(chunk, first, scan->to);
    if (shortcut->rest > 0 || !plan_has_quick(plan) || !is_of_reads(chunk, scan, first, end)) {
        shortcut->rest -= shortcut->rest > 0;
        return plan_scan(plan, scratch, scan, hits, fault);
    }
    shortcut->quick.limit = hits->limit;
    if (!plan_scan_quick(plan, scratch, !scan->first_hit_only, scan, &shortcut->quick, fault))
        return false;
    if (shortcut->quick.overflowed)
        return plan_scan(plan, scratch, scan, hits, fault);
    shortcut->shifts.length = 0;
    const size_t all = scan->to - scan->from;
    const size_t left = list_unsettled(shortcut, chunk->records + first, chunk->records + end);
    shortcut->failures = all - left < all / WORTHWHILE_SHARE ? shortcut->failures + 1 : 0;
    shortcut->rest = ((size_t)1 << size_min(shortcut->failures, MOST_DOUBLINGS)) - 1;
    if (!scan_unsettled(shortcut, plan, scratch, *scan, left, hits, fault))
        return false;
    if (!hits->overflowed)
        hit_list_merge(hits, &shortcut->quick, &shortcut->spare);
    return true;
}
