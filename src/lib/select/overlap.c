/* --no-overlap: left to right and longest first, drops each hit that overlaps the last one kept.
 * Of equal hits, the first in order stays. */
#include "base/memory.h"
#include "select/chain.h"

struct overlap {
    struct step step;
    uint64_t free_from; /* the end of the last hit kept, as a place in the record */
    uint64_t free_to;   /* on a circle, the start of the first hit kept plus one turn */
    struct hit_list kept;
};

static void begin_record(struct step *step)
{
    ((struct overlap *)step)->free_from = 0;
    ((struct overlap *)step)->free_to = UINT64_MAX;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct overlap *const overlap = (struct overlap *)step;
    hit_list_clear(&overlap->kept);
    for (size_t index = 0; index < excerpt->count;) {
        const size_t start = excerpt->hits[index].start;
        const struct hit *longest = NULL;
        for (; index < excerpt->count && excerpt->hits[index].start == start; index++) {
            const struct hit *const hit = &excerpt->hits[index];
            if (hit->end + excerpt->shift <= overlap->free_to &&
                (longest == NULL || hit->end > longest->end))
                longest = hit;
        }
        if (longest == NULL || start + excerpt->shift < overlap->free_from)
            continue;
        hit_list_add(&overlap->kept, *longest);
        overlap->free_from = longest->end + excerpt->shift;
        if (excerpt->period > 0 && overlap->free_to == UINT64_MAX)
            overlap->free_to = start + excerpt->shift + excerpt->period;
    }
    if (excerpt->last)
        begin_record(step);
    excerpt_set_hits(excerpt, &overlap->kept);
    step_pass_on(step, excerpt);
}

static void release(struct step *step)
{
    hit_list_free(&((struct overlap *)step)->kept);
}

struct step *overlap_step_create(struct chain *chain)
{
    struct overlap *const overlap = memory_zeroed(1, sizeof *overlap);
    overlap->step = (struct step){
        .take = take, .begin_input = begin_record, .release = release, .chain = chain};
    return &overlap->step;
}
