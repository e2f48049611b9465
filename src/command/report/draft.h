/* Drafts let all threads select, align and format hits ahead of their turn; draft.c explains how. A
 * drafter is the chain of steps that one thread uses for this. */
#pragma once

#include "report/report.h"

/* The output for part of a range. All zeros is an empty draft. Its buffers are reused. */
struct draft {
    size_t from; /* the part of the range that it covers */
    size_t to;

    struct buffer outputs[WRITER_COUNT];
    struct buffer logs[STEP_COUNT];
    uint64_t selected_count;
    uint64_t hit_count;
    uint64_t tied_count;
    struct notes notes;
    bool quoted; /* these two as in struct printer */
    bool cut_name;
};

void draft_free(struct draft *draft);

/* The bytes of output that the draft holds, even if it was abandoned for growing too large. */
size_t draft_size(const struct draft *draft);

/* Makes a chain for one thread to draft with. Only the parts of `model` that never change are read,
 * so `model` may be in use on another thread. */
struct report *drafter_create(const struct report *model);
void drafter_free(struct report *drafter);

/* Overwrites `draft` with as much of the range as can be drafted, which may be nothing. The draft
 * may point into the range's chunk, so the chunk must outlive its use. */
void drafter_draft(struct report *report, const struct input_facts *facts,
                   const struct finder_goal *goal, const struct hit_range *range,
                   struct draft *draft);

/* Has the same effect as chain_take, but uses the range's draft where it can. `draft` may be
 * NULL. */
void draft_commit(const struct draft *draft, struct report *report, const struct hit_range *range);
