/* --no-overlap: left to right and longest first, drops each hit that overlaps the last one kept.
 * Of equal hits, the first in order stays. */
#include "base/memory.h"
#include "report/step.h"

struct overlap {
    struct step step;
    uint64_t free_from; /* in the record */
    struct hit_list kept;
};

static void begin_record(struct step *step)
{
    ((struct overlap *)step)->free_from = 0;
}

static void take(struct step *step, const struct piece *piece)
{
    struct overlap *const overlap = (struct overlap *)step;
    hit_list_clear(&overlap->kept);
    for (size_t index = 0; index < piece->count;) {
        struct hit longest = piece->hits[index];
        for (; index < piece->count && piece->hits[index].start == longest.start; index++) {
            if (piece->hits[index].end > longest.end)
                longest = piece->hits[index];
        }
        if (longest.start + piece->shift >= overlap->free_from) {
            hit_list_add(&overlap->kept, longest);
            overlap->free_from = longest.end + piece->shift;
        }
    }
    if (piece->last)
        begin_record(step);
    const struct piece kept = piece_with(piece, &overlap->kept);
    step_pass_on(step, &kept);
}

static void release(struct step *step)
{
    hit_list_free(&((struct overlap *)step)->kept);
}

struct step *overlap_step_create(struct report *report)
{
    struct overlap *const overlap = memory_zeroed(1, sizeof *overlap);
    overlap->step = (struct step){
        .take = take, .begin_input = begin_record, .release = release, .report = report};
    return &overlap->step;
}
