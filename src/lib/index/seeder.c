/* Finds candidate starts by the pigeonhole principle. If a needle is cut into one segment more than
 * it may have errors, then every hit matches at least one segment exactly. Each segment is looked
 * up in each part's FM-index, from its last letter to its first, and every place where it occurs
 * gives a start: that place less the segment's offset in the needle.
 *
 * For example, with one error the needle ACGTTGCA is cut into ACGT and TGCA:
 *
 *     text at 100   A C C T T G C A
 *     segment 0     A C G T           does not occur here
 *     segment 1             T G C A   occurs at 104, so a hit may start at 104 - 4 = 100
 *
 * An ambiguity code in the needle branches the search, once for each of its bases. Only the end of
 * a segment is looked up if the segment is longer than INDEX_LONGEST_SEED, or if the search has
 * been down to one row for EXTENSIONS_ALONE letters. That can add candidates, but never loses one.
 *
 * Invariants:
 *
 * - The starts are candidates only. They may be false or repeated, and the caller checks them.
 * - Every start is a position within the text.
 * - Steps of the search and located rows are paid for from the budget. When that runs out the
 *   search stops, and the caller must scan instead. */
#include "index/seeder.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "index/fm.h"

enum {
    EXTENSION_COST = 60,
    /* After this many steps that leave one row, the row is unlikely to be a chance match, so it is
     * located without matching the rest of the segment. */
    EXTENSIONS_ALONE = 3,
};

struct segment_search {
    struct seeder *seeder;
    const struct needle *needle;
    const struct stored_part *part;
    size_t first; /* the offset in the needle of the segment's first letter */
};

static bool spend(struct seeder *seeder, uint64_t cost)
{
    const bool enough = cost <= seeder->budget;
    seeder->budget -= enough ? cost : seeder->budget;
    return enough;
}

/* Adds a start for each row. The rows match the needle from `offset` on. */
static bool add_rows(const struct segment_search *search, struct fm_rows rows, size_t offset)
{
    struct seeder *const seeder = search->seeder;
    const size_t count = rows.to - rows.from;
    if (!spend(seeder, count * seeder->start_cost))
        return false;
    seeder->starts = memory_grow(seeder->starts, &seeder->capacity, seeder->count + count,
                                 2 * sizeof *seeder->starts);
    uint64_t *const starts = seeder->starts + seeder->count;
    fm_locate(seeder->index, search->part, rows, starts);
    for (size_t at = 0; at < count; at++)
        starts[at] = size_min(size_sub_or_zero(search->part->start + starts[at], offset),
                              seeder->index->end.letters - 1);
    seeder->count += count;
    return true;
}

static unsigned bases_matching(const struct query *query, uint8_t letter)
{
    const bool *const matches = query->rule->matches[letter];
    return (unsigned)(matches['A'] | matches['C'] << 1 | matches['G'] << 2 | matches['T'] << 3);
}

/* Extends `rows`, which match the segment from needle offset `at` to its end, backward to the
 * segment's first letter, and adds their starts. Returns false if the budget runs out. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a seed is long */
static bool search_back(const struct segment_search *search, struct fm_rows rows, size_t at)
{
    struct seeder *const seeder = search->seeder;
    for (size_t alone = 0; at > search->first && alone < EXTENSIONS_ALONE; at--) {
        unsigned bases = bases_matching(seeder->query, search->needle->letters[at - 1]);
        if (bases == 0 || rows.from == rows.to)
            return true;
        if (!spend(seeder, EXTENSION_COST))
            return false;
        for (; (bases & (bases - 1)) != 0; bases &= bases - 1) {
            const unsigned base = (unsigned)__builtin_ctz(bases);
            if (!search_back(search, fm_extend(seeder->index, search->part, rows, base), at - 1))
                return false;
        }
        rows = fm_extend(seeder->index, search->part, rows, (unsigned)__builtin_ctz(bases));
        alone += rows.to - rows.from == 1;
    }
    return add_rows(search, rows, at);
}

bool seeder_add(struct seeder *seeder, const struct needle *needle, uint32_t errors)
{
    const struct index *const index = seeder->index;
    const size_t segments = (size_t)errors + 1;
    for (size_t segment = 0; segment < segments; segment++) {
        const size_t end = (segment + 1) * needle->length / segments;
        const size_t first = size_max(segment * needle->length / segments,
                                      size_sub_or_zero(end, INDEX_LONGEST_SEED));
        for (size_t part = 0; part < index->end.part_count; part++) {
            const struct segment_search search = {seeder, needle, &index->parts[part], first};
            if (!search_back(&search, fm_all_rows(search.part), end))
                return false;
        }
    }
    return true;
}

void seeder_sort(struct seeder *seeder)
{
    if (seeder->count > 1)
        sort_numbers(seeder->starts, seeder->starts + seeder->count, seeder->count);
}

void seeder_free(struct seeder *seeder)
{
    memory_free(seeder->starts);
}

bool seeder_may_miss(const struct query *query, const struct needle *needle)
{
    for (size_t at = 0; at < needle->length; at++) {
        const unsigned set = alphabet_base_sets[needle->letters[at]];
        if ((set & (set - 1)) != 0)
            return true;
    }
    return query->rule->options.text_iupac;
}
