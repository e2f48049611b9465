/* Boyer and Moore's search, from the right end of each window. Strong good-suffix shifts and
 * Galil's rule make it O(n + m) for a plain needle. Both rest on matching being equality, so any
 * other needle has bad-character shifts alone. */
#include <string.h>

#include "base/memory.h"
#include "engine/engine.h"

enum {
    /* a range this short is compared directly, without the shift tables */
    MOST_STARTS_TO_COMPARE = 4,
};

struct shifts {
    /* By input byte, the distance from the needle's last letter back to the nearest earlier letter
     * that matches the byte. Capping it at 255 only shortens some shifts, and keeps the table
     * small. */
    uint8_t bad_character[256];
    uint32_t good_suffix[]; /* by the place of the mismatch; the first is the needle's period */
};

static void fill_bad_character(const struct letter_rule *rule, const struct needle *needle,
                               uint8_t *distances)
{
    const size_t furthest = size_min(needle->length, UINT8_MAX);
    bool seen[256] = {false};
    memset(distances, (int)furthest, 256);
    for (size_t distance = 1; distance < furthest; distance++) {
        const uint8_t letter = needle->letters[needle->length - 1 - distance];
        if (seen[letter])
            continue;
        seen[letter] = true;
        for (unsigned byte = 0; byte < 256; byte++)
            if (rule->matches[letter][byte] && distance < distances[byte])
                distances[byte] = (uint8_t)distance;
    }
}

/* For each shift, how many of the needle's last letters agree with the needle moved right by it:
 * the Z array of the reversed needle. */
static uint32_t *suffix_agreements(const struct needle *needle)
{
    const size_t length = needle->length;
    const uint8_t *const last = needle->letters + length - 1;
    uint32_t *const agreements = memory_zeroed(length + 1, sizeof *agreements);
    for (size_t shift = 1, leader = 0, reach = 0; shift < length; shift++) {
        size_t count = shift < reach ? size_min(agreements[shift - leader], reach - shift) : 0;
        while (shift + count < length && *(last - count) == *(last - shift - count))
            count++;
        agreements[shift] = (uint32_t)count;
        if (shift + count > reach) {
            leader = shift;
            reach = shift + count;
        }
    }
    return agreements;
}

static void fill_good_suffix(const struct needle *needle, uint32_t *shifts)
{
    const uint32_t length = needle->length;
    uint32_t *const agreements = suffix_agreements(needle);
    /* A shift that is a period of the needle is safe after any mismatch that it moves the needle's
     * start past. The smallest such period is used. */
    for (uint32_t shift = 1, place = 0; shift <= length; shift++)
        while (shift + agreements[shift] == length && place < shift)
            shifts[place++] = shift;
    /* Any other shift suits just one place of mismatch: where the shifted needle first differs from
     * itself, counting from the right. Smaller shifts overwrite larger ones. */
    for (uint32_t shift = length - 1; shift > 0; shift--)
        if (shift + agreements[shift] < length)
            shifts[length - 1 - agreements[shift]] = shift;
    memory_free(agreements);
}

static void *build_shifts(const struct letter_rule *rule, const struct needle *needle)
{
    const size_t places = needle->plain ? needle->length : 0;
    struct shifts *shifts = memory_allocate(1, sizeof *shifts + places * sizeof(uint32_t));
    fill_bad_character(rule, needle, shifts->bad_character);
    if (needle->plain)
        fill_good_suffix(needle, shifts->good_suffix);
    return shifts;
}

static void scan_by_shifts(const struct letter_rule *rule, const struct needle *needle,
                           const struct shifts *shifts, const struct scan *scan,
                           struct hit_list *hits)
{
    const size_t length = needle->length;
    const size_t to = engine_starts_end(scan, length);
    /* Galil's rule: after a hit, this many of the next window's first letters are known to
     * match. */
    size_t known = 0;
    for (size_t start = scan->from; start < to && !hits->overflowed;) {
        const uint8_t *const window = scan->text + start;
        size_t left = length;
        while (left > known && rule->matches[needle->letters[left - 1]][window[left - 1]])
            left--;
        if (left == known) {
            engine_add_exact(needle, start, hits);
            known = needle->plain ? length - shifts->good_suffix[0] : 0;
            start += needle->plain ? length - known : 1;
        } else {
            known = 0;
            start +=
                size_max(size_sub_or_zero(shifts->bad_character[window[left - 1]], length - left),
                         needle->plain ? shifts->good_suffix[left - 1] : 1);
        }
    }
}

static void boyer_moore_scan_needle(const struct engine_state *state, void *scratch, size_t index,
                                    const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    const struct query *query = state->query;
    if (scan->to > scan->from + MOST_STARTS_TO_COMPARE)
        scan_by_shifts(query->rule, &query->needles[index], state->tables[index], scan, hits);
    else
        for (size_t start = scan->from; start < scan->to; start++)
            engine_check_exact(query->rule, &query->needles[index], scan, start, hits);
}

const struct engine engine_boyer_moore = {
    .name = "boyer-moore",
    .refusal = engine_refuse_inexact,
    .build_table = build_shifts,
    .scan_needle = boyer_moore_scan_needle,
};
