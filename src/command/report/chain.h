/* A chain is the steps of a report, and the cursor that feeds them; chain.c explains it. The
 * reporter has one chain, and each thread that drafts has another. */
#pragma once

#include "select/cursor.h"

/* In the order of the chain. */
enum step_name {
    STEP_IDS,
    STEP_BEST_RECORD,
    STEP_BEST_PATTERN,
    STEP_OVERLAP,
    STEP_BEST_LEFT, /* in place of STEP_BEST_RECORD, since --trim chooses among the hits that are
                       left */
    STEP_BEST_SAMPLE,
    STEP_SELECTION,
    STEP_RECORDS,
    STEP_LINES,
    STEP_HITS,
    STEP_RECORD_ROWS,
    STEP_MAP,
    STEP_SUMMARY,
    STEP_COUNT,
};

struct step_chain {
    struct report report;
    struct step *steps[STEP_COUNT];
    bool in_use[STEP_COUNT]; /* for the current input */
    struct cursor cursor;
};

/* `chain` starts zeroed, apart from its report, whose settings must be set. The chain takes
 * ownership of `ids`, the step for --ids, which may be NULL. */
void chain_create_steps(struct step_chain *chain, struct step *ids);
/* Closes the outputs too. */
void chain_free(struct step_chain *chain);

/* Links the steps that this input needs. Fails if the settings do not suit the input. `facts` and
 * `legend` must stay valid until the input ends. */
bool chain_begin_input(struct step_chain *chain, const struct input_facts *facts,
                       const struct hit_legend *legend, struct fault *fault);
void chain_take(struct step_chain *chain, const struct hit_range *range);
/* Has each step pass on or print whatever it still holds. */
void chain_end_input(struct step_chain *chain);
