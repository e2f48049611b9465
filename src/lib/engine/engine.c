/* The engines by name. */
#include "engine/engine.h"

#include <string.h>

const struct engine *const engine_list[] = {
    &engine_boyer_moore,
    &engine_aho_corasick,
    &engine_kangaroo,
    &engine_fitting,
    &engine_pcre2,
    &engine_naive,
    &engine_dfa,
    &engine_kmp,
    &engine_z,
    &engine_rabin_karp,
    &engine_kmer,
    &engine_seed,
    NULL,
};

const struct engine *engine_for_errors(const struct query *query)
{
    return query->options.gaps ? &engine_fitting : &engine_kangaroo;
}

const struct engine *engine_find(const char *name)
{
    const struct engine *const *engine = engine_list;
    while (*engine != NULL && strcmp((*engine)->name, name) != 0)
        engine++;
    return *engine;
}
