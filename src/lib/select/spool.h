/* Holds excerpts back until it is known which of their hits count. Only the letters around the hits
 * are kept. Once they outgrow a few megabytes, they go to a temporary file without a name. */
#pragma once

#include "base/spill.h"
#include "select/chain.h"

/* All zeros is an empty spool. */
struct spool {

    struct buffer block;
    struct spill spill; /* earlier blocks, each preceded by its length */
};

void spool_add(struct spool *spool, struct chain *chain, const struct excerpt *excerpt);

/* Gives what is held to `take`, in order, until the chain is done; then empties the spool. */
void spool_replay(struct spool *spool, struct step *step,
                  void (*take)(struct step *step, struct excerpt *excerpt));

void spool_clear(struct spool *spool);
void spool_free(struct spool *spool);
