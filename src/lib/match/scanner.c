/* Where a record's exact hits are all that is needed, as for -c and --best record, a shortcut
 * avoids the costly search with errors. A quick search runs first. It looks for exact hits and, if
 * any hit will do, for hits without gaps. In reads of an amplicon or a screen this settles most
 * records, and only the others are copied together and searched with errors. Where it settles few
 * records, the quick search is tried less and less often. */
#include "match/scanner.h"

#include "base/ascii.h"
#include "base/sizes.h"

enum {
    FEWEST_RECORDS = 4,
    WORTHWHILE_SHARE = 4, /* a try fails unless it settles one letter in this many */
    MOST_DOUBLINGS = 7,   /* each failure in a row doubles the pause, up to this many times */
};

/* One unsettled record in the copied text. It ends at `end` there, and adding `amount` to an offset
 * within it gives the offset in the chunk. */
struct shift {
    size_t end;
    size_t amount;
};

static void shortcut_free(struct shortcut *shortcut)
{
    buffer_free(&shortcut->text);
    buffer_free(&shortcut->shifts);
    hit_list_free(&shortcut->quick);
    hit_list_free(&shortcut->spare);
}

/* Lists in `shifts` the records in [first, end) that have no quick hit, and returns their total
 * length, newlines included. Whether a record is settled is unpredictable, so the list is advanced
 * by arithmetic rather than by a branch. */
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

/* Copies the listed records together, runs the full search on the copy, and gives the hits the
 * chunk's offsets. */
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

/* Whether the scan's range is exactly the records [first, end), and there are enough of them. */
static bool is_of_reads(const struct chunk *chunk, const struct scan *scan, size_t first,
                        size_t end)
{
    return end >= first + FEWEST_RECORDS && chunk->records[first].start == scan->from &&
           chunk_record_newline(&chunk->records[end - 1]) + 1 == scan->to;
}

static bool shortcut_scan(struct shortcut *shortcut, const struct plan *plan,
                          struct plan_scratch *scratch, const struct chunk *chunk,
                          const struct scan *scan, struct hit_list *hits, struct fault *fault)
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

static bool is_boundary(const struct query *query, uint8_t byte)
{
    if (query->options.whole_lines)
        return byte == '\n';
    return byte != '_' && !ascii_is_alphanumeric(byte);
}

void scanner_keep_whole_words(const struct query *query, struct span letters, size_t base,
                              struct hit_list *hits)
{
    size_t kept = 0;
    for (size_t index = 0; index < hits->count; index++) {
        const struct hit hit = hits->items[index];
        if (query->patterns->items[hit_pattern(&hit)].kind == PATTERN_REGEX ||
            ((hit.start == base || is_boundary(query, letters.bytes[hit.start - base - 1])) &&
             (hit.end - base == letters.length ||
              is_boundary(query, letters.bytes[hit.end - base]))))
            hits->items[kept++] = hit;
    }
    hits->count = kept;
}

void scanner_free(struct scanner *scanner)
{
    plan_scratch_free(scanner->scratch);
    shortcut_free(&scanner->shortcut);
}

bool scanner_scan(struct scanner *scanner, const struct plan *plan, struct chunk_scan request,
                  struct hit_list *hits, struct fault *fault)
{
    const struct query *const query = plan_query(plan);
    const bool whole = query->options.whole_words || query->options.whole_lines;
    if (scanner->scratch == NULL)
        scanner->scratch = plan_scratch_create(plan);
    if (request.exact_suffices && query->options.allowance > 0)
        return shortcut_scan(&scanner->shortcut, plan, scanner->scratch, request.chunk,
                             &request.scan, hits, fault);
    /* A line's first hit may not be a whole word, while a later one is. */
    request.scan.first_hit_only &= !whole;
    if (!plan_scan(plan, scanner->scratch, &request.scan, hits, fault))
        return false;
    if (whole)
        scanner_keep_whole_words(query, (struct span){request.scan.text, request.scan.length}, 0,
                                 hits);
    return true;
}
