/* One thread's way from a chunk to its hits: the plan, and then the steps that apply to every
 * engine alike (whole words, amplicons, circular records). */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "input/chunk.h"
#include "run/catalog.h"

struct finder;

/* A chunk on its way through the search. Its hits come a batch at a time, to bound memory. */
struct finding {
    const struct prepared *prepared;
    struct report_needs needs;
    bool lines;
    struct chunk chunk;
    bool circular;
    bool record_by_record; /* a regex failed, and the records before the culprit still count */
    struct hit_list hits;  /* that start in [from, to) */
    size_t from;
    size_t to;
};

struct finder *finder_create(const struct settings *settings);
void finder_free(struct finder *finder);

/* The letters that a slice of a record must hold around the range that it owns. */
size_t finder_margin(const struct settings *settings, const struct prepared *prepared,
                     size_t flank);

/* Readies a chunk that has just been read. */
void finder_begin(struct finder *finder, struct finding *finding);

/* Finds the next batch; the chunk is done when `to` is its own_to. Any thread's finder may go on
 * from another's. */
bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault);

void finding_free(struct finding *finding);
