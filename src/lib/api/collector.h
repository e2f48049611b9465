/* The last step of the library's chain: it resolves hits, and copies them and the notes into
 * batches. Its memory is that of the ledger under which it works, and goes with that. */
#pragma once

#include "api/api.h"
#include "search/sequence.h"
#include "search/watch.h"

/* The memory of one batch. What is put in it never moves, so hits can point to their texts. */
struct batch_store {
    struct buffer block;
    struct buffer full_blocks; /* a struct buffer each */
    struct buffer hits;        /* pointers */
    struct buffer notes;
};

void batch_store_clear(struct batch_store *store);
struct dnagrep_batch batch_of(const struct batch_store *store);

/* All zeros to begin with, but for the first four fields. */
struct collector {
    const struct dnagrep_search *search;
    struct given_texts given;
    struct batch_store *store; /* the one being filled */
    /* NULL for a file. Otherwise hits have no file or record, and their offsets are the sequence's.
     */
    const struct sequence *sequence;

    struct step step;
    struct chain chain;
    struct watch watch;
    uint64_t noted; /* a bit for each cause that has had its note */
    /* May be NULL. Called after each hit once the store has many, to put an empty one in its place.
     */
    void (*hand_over)(struct collector *collector);
};

/* What the library needs of any input. */
struct needs collector_needs(const struct dnagrep_search *search);

/* The first returns the kind of fault if the input was not admitted, and sets the input's fault.
 * The others are for an input that was. A failure is left in the chain. */
enum dnagrep_fault_kind collector_begin_input(struct collector *collector, struct input *input);
void collector_begin_chunk(struct collector *collector, struct input *input, struct chunk *chunk);
void collector_take(struct collector *collector, const struct input *input,
                    const struct hit_range *range);
void collector_end_input(struct collector *collector);
/* Adds the notes that need a whole file. */
void collector_finish(struct collector *collector);
