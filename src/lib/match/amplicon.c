#include "match/amplicon.h"

#include "base/memory.h"

#define NO_HIT SIZE_MAX

struct pairing {
    const struct amplicon_limits *limits;
    const struct hit_legend *legend;
    const struct hit *hits;
    /* Links between hits, by index. A + hit links to the first - hit of a partner primer that
     * starts no earlier, and a - hit links to the next - hit of its own kind. */
    size_t *partners;
};

/* A primer's kind is twice its pair, plus 1 for a reverse primer. Alternative primers for one side
 * thus share a kind, and their partners have kind ^ 1. A product's id is the kind of its left
 * primer. */
static uint32_t kind_of(const struct hit_legend *legend, const struct hit *hit)
{
    const struct primer_role role =
        legend->pairs->roles[legend->query->needles[hit->needle].pattern];
    return 2 * role.pair + !role.forward;
}

static bool is_minus(const struct hit_legend *legend, const struct hit *hit)
{
    return legend->query->needles[hit->needle].minus;
}

/* Fills `partners` from the last hit to the first, remembering the nearest - hit of each kind.
 * Among hits with the same start the - hits are linked first, because a partner that covers the
 * same letters as a + hit may sort before it. */
static void link_partners(const struct pairing *pairing, size_t count)
{
    const struct hit *const hits = pairing->hits;
    size_t *const nearest =
        memory_allocate(pairing->legend->pairs->names.count, 2 * sizeof *nearest);
    for (size_t index = 0; index < count; index++) {
        nearest[kind_of(pairing->legend, &hits[index])] = NO_HIT;
        nearest[kind_of(pairing->legend, &hits[index]) ^ 1] = NO_HIT;
    }
    for (size_t end = count, first = count; end > 0; end = first) {
        for (; first > 0 && hits[first - 1].start == hits[end - 1].start; first--) {
            if (is_minus(pairing->legend, &hits[first - 1])) {
                const uint32_t kind = kind_of(pairing->legend, &hits[first - 1]);
                pairing->partners[first - 1] = nearest[kind];
                nearest[kind] = first - 1;
            }
        }
        for (size_t index = first; index < end; index++) {
            if (!is_minus(pairing->legend, &hits[index]))
                pairing->partners[index] = nearest[kind_of(pairing->legend, &hits[index]) ^ 1];
        }
    }
    memory_free(nearest);
}

/* Adds every product whose left primer is the + hit at `index`. */
static void add_products(const struct pairing *pairing, size_t index, size_t record_end,
                         struct hit_list *products)
{
    const struct amplicon_limits *limits = pairing->limits;
    const struct hit *left = &pairing->hits[index];
    const uint32_t kind = kind_of(pairing->legend, left);
    if (limits->strands == (kind % 2 == 0 ? STRANDS_MINUS : STRANDS_PLUS))
        return;
    for (size_t next = pairing->partners[index]; next != NO_HIT; next = pairing->partners[next]) {
        const struct hit *right = &pairing->hits[next];
        if (right->start >= record_end || right->start - left->start >= limits->longest)
            return;
        const size_t length = right->end - left->start;
        if (right->end >= left->end && length >= limits->shortest && length <= limits->longest)
            hit_list_add(products,
                         (struct hit){left->start, right->end, kind, left->errors + right->errors});
    }
}

void amplicon_pair(const struct amplicon_limits *limits, const struct hit_legend *legend,
                   const struct scan *scan, const struct hit_list *primers,
                   struct hit_list *products)
{
    if (primers->count < 2)
        return;
    const struct pairing pairing = {limits, legend, primers->items,
                                    memory_allocate(primers->count, sizeof(size_t))};
    const size_t last_start = primers->items[primers->count - 1].start;
    size_t record_end = 0;
    link_partners(&pairing, primers->count);
    for (size_t index = 0; index < primers->count && !products->overflowed; index++) {
        const struct hit *hit = &primers->items[index];
        if (hit->start >= scan->to || is_minus(legend, hit))
            continue;
        if (hit->start >= record_end) {
            const uint8_t *const end =
                memchr(scan->text + hit->start, '\n', last_start - hit->start);
            record_end = end != NULL ? (size_t)(end - scan->text) : SIZE_MAX;
        }
        add_products(&pairing, index, record_end, products);
    }
    memory_free(pairing.partners);
}
