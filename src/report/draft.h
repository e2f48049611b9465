/* Selecting, aligning and formatting on all threads. What is printed for a record seldom depends on
 * the records before it, so the thread that found a range's hits takes them through a chain of its
 * own, into memory. The reporter then has only to write that draft out, and to take the records at
 * the range's ends, which other ranges share. It sets a draft aside where -m would cut it short. */
#pragma once

#include "report/chain.h"

/* All zeros is one that covers nothing. Its buffers are reused. */
struct draft {
    size_t from; /* the part of the range that it covers */
    size_t to;

    struct buffer outputs[WRITER_COUNT];
    struct buffer logs[STEP_COUNT];
    uint64_t selected_count;
    uint64_t hit_count;
    uint64_t fates[FATE_COUNT];
    bool quoted; /* these two as in struct printer */
    bool cut_name;
};

void draft_free(struct draft *draft);

/* The bytes of its outputs, even if it was given up for having too many. */
size_t draft_size(const struct draft *draft);

/* Makes a chain for one thread to draft with. It reads only what never changes in `model`. */
struct step_chain *drafter_create(const struct step_chain *model);
void drafter_free(struct step_chain *drafter);

/* Replaces the draft. It lasts as long as the range's chunk. */
void drafter_draft(struct step_chain *drafter, const struct input_facts *facts,
                   const struct hit_legend *legend, const struct hit_range *range,
                   struct draft *draft);

/* As chain_take, but it uses the range's draft if it can. */
void draft_commit(const struct draft *draft, struct step_chain *chain,
                  const struct hit_range *range);
