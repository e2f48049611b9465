#include "engine/engine.h"

#include <string.h>

#include "base/word.h"

const char *engine_refuse_regex(const struct query *query)
{
    return query->has_regex ? "it does not take a regex" : NULL;
}

const char *engine_refuse_inexact(const struct query *query)
{
    for (size_t index = 0; index < query->needle_count; index++)
        if (query_most_errors(query, &query->needles[index]) > 0)
            return "it finds exact hits only, without mismatches or edits";
    return engine_refuse_regex(query);
}

const char *engine_refuse_all_but_plain(const struct query *query)
{
    const char *const refusal = engine_refuse_inexact(query);
    if (refusal != NULL)
        return refusal;
    for (size_t index = 0; index < query->needle_count; index++)
        if (!query->needles[index].plain)
            return query->rule->options.text_iupac
                       ? "it does not take --text-iupac"
                       : "it does not take ambiguity codes in a pattern";
    return NULL;
}

static const char *seed_refusal(const struct query *query)
{
    for (size_t index = 0; index < query->needle_count && !query->has_regex; index++) {
        if (!query->needles[index].plain)
            return "it takes only plain letters, with no ambiguity codes or --text-iupac";
    }
    return engine_refuse_regex(query);
}

const struct engine engine_seed = {.name = "seed", .refusal = seed_refusal};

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

struct engine_state *engine_compile(const struct engine *engine, const struct query *query,
                                    const struct simd_kernels *kernels, struct fault *fault)
{
    struct engine_state *const state =
        memory_zeroed(1, size_max(engine->state_size, sizeof *state));
    *state = (struct engine_state){.engine = engine, .query = query, .kernels = kernels};
    if (engine->build_table != NULL) {
        state->tables = memory_allocate(query->needle_count, sizeof *state->tables);
        for (size_t index = 0; index < query->needle_count; index++)
            state->tables[index] = engine->build_table(query->rule, &query->needles[index]);
    }
    if (engine->compile == NULL || engine->compile(state, fault))
        return state;
    engine_free(state);
    return NULL;
}

void engine_free(struct engine_state *state)
{
    if (state == NULL)
        return;
    if (state->engine->release != NULL)
        state->engine->release(state);
    for (size_t index = 0; state->tables != NULL && index < state->query->needle_count; index++)
        memory_free(state->tables[index]);
    memory_free(state->tables);
    memory_free(state);
}

void *engine_scratch_create(const struct engine_state *state)
{
    const struct engine *const engine = state->engine;
    void *const scratch = engine->scratch_size > 0 ? memory_zeroed(1, engine->scratch_size) : NULL;
    if (engine->prepare_scratch != NULL)
        engine->prepare_scratch(state, scratch);
    return scratch;
}

void engine_scratch_free(const struct engine_state *state, void *scratch)
{
    if (scratch != NULL && state->engine->release_scratch != NULL)
        state->engine->release_scratch(scratch);
    memory_free(scratch);
}

bool engine_scan(const struct engine_state *state, void *scratch, const struct scan *scan,
                 struct hit_list *hits, struct fault *fault)
{
    if (state->engine->scan != NULL)
        return state->engine->scan(state, scratch, scan, hits, fault);
    for (size_t index = 0; index < state->query->needle_count && !hits->overflowed; index++)
        state->engine->scan_needle(state, scratch, index, scan, hits);
    return true;
}

/* Compares eight letters at a time, and returns how many letters that shows to match. */
static size_t equal_words(const struct letter_rule *rule, const struct needle *needle,
                          const uint8_t *window)
{
    const uint64_t case_bits = engine_case_bits(rule);
    size_t at = 0;
    for (; at + sizeof(uint64_t) <= needle->length; at += sizeof(uint64_t)) {
        if (((word_load(needle->letters + at) ^ word_load(window + at)) & ~case_bits) != 0)
            break;
    }
    return at;
}

void engine_check_exact(const struct letter_rule *rule, const struct needle *needle,
                        const struct scan *scan, size_t start, struct hit_list *hits)
{
    if (start + needle->length > scan->length)
        return;
    const uint8_t *const window = scan->text + start;
    for (size_t at = needle->plain ? equal_words(rule, needle, window) : 0; at < needle->length;
         at++)
        if (!rule->matches[needle->letters[at]][window[at]])
            return;
    engine_add_exact(needle, start, hits);
}

void letter_classes_add(struct letter_classes *classes, const struct letter_rule *rule,
                        const uint8_t *letters, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        if (classes->of_byte[letters[at]] != 0)
            continue;
        classes->highest++; /* a newline is never plain, so 255 classes are enough */
        for (unsigned byte = 0; byte < 256; byte++)
            if (rule->fold[byte] == letters[at])
                classes->of_byte[byte] = classes->highest;
    }
}
