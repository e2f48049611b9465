/* A cursor cuts each range of hits into excerpts, each with the hits of one record, and hands them
 * to a linked list of steps. For each input, only the steps that it needs are linked.
 *
 * For example, `-k 2 --best record -m 2` on FASTA links one step of the core and two of the
 * command. With each hit written as its number of errors, they do this:
 *
 *     record   cursor   best_record   selection             hits
 *     r1       2, 1     keeps the 1   1 of 2 hits used      prints it
 *     r2       no hit, so no excerpt
 *     r3       2, 2     keeps both    keeps the first,      prints it
 *                                     then sets `done`
 *
 * Invariants:
 * - Excerpts reach each step in input order. A record may come as several, and the last one has
 * `last` set, unless a fault or `done` cuts the input short.
 * - A step that holds hits back copies them into a spool.
 * - The steps' `end_input` functions run in chain order, so hits that one step has held back still
 *   reach the later steps before those finish the input. */
#include "select/chain.h"

#include "base/memory.h"

void step_free(struct step *step)
{
    if (step != NULL && step->release != NULL)
        step->release(step);
    memory_free(step);
}

void chain_free(struct chain *chain)
{
    for (size_t name = 0; name < CHOOSING_STEPS; name++)
        step_free(chain->steps[name]);
    resolver_free(&chain->resolver);
    buffer_free(&chain->made_up_id);
    notes_free(&chain->notes);
}

static void choose_steps(struct chain *chain)
{
    const struct needs *const needs = &chain->needs;
    const struct matcher *const matcher = chain->matcher;
    /* Where all hits are alike, --best record and --best pattern drop nothing. */
    const bool differ = matcher != NULL && matcher->has_errors;
    const bool samples = matcher != NULL && matcher->name_indexes != NULL;
    const bool trims = needs->trim != TRIM_NONE;
    const bool ranks = needs->best == BEST_UNIQUE ||
                       ((differ || chain->overhangs) && (needs->best == BEST_RECORD || trims));
    chain->in_use[STEP_BEST_RECORD] = ranks && !samples && !trims;
    chain->in_use[STEP_BEST_PATTERN] = differ && needs->best == BEST_PATTERN;
    chain->in_use[STEP_OVERLAP] = needs->no_overlap;
    chain->in_use[STEP_BEST_LEFT] = ranks && !samples && trims;
    chain->in_use[STEP_BEST_SAMPLE] = samples;
}

static struct step *link_steps(struct chain *chain, struct step *first)
{
    static struct step *(*const create[CHOOSING_STEPS])(struct chain *) = {
        [STEP_BEST_RECORD] = best_record_step_create,
        [STEP_BEST_PATTERN] = best_pattern_step_create,
        [STEP_OVERLAP] = overlap_step_create,
        [STEP_BEST_LEFT] = best_record_step_create,
        [STEP_BEST_SAMPLE] = best_sample_step_create,
    };
    choose_steps(chain);
    for (size_t name = CHOOSING_STEPS; name-- > 0;) {
        if (!chain->in_use[name])
            continue;
        if (chain->steps[name] == NULL)
            chain->steps[name] = create[name](chain);
        chain->steps[name]->next = first;
        first = chain->steps[name];
    }
    return first;
}

void chain_begin_input(struct chain *chain, const struct input_facts *facts,
                       const struct finder_goal *goal, const struct needs *needs,
                       struct step *first)
{
    const struct matcher *const matcher = goal->matcher;
    chain->facts = facts;
    chain->goal = goal;
    chain->matcher = matcher;
    chain->needs = *needs;
    chain->overhangs =
        matcher != NULL && matcher->query != NULL && matcher->query->options.overhang > 0;
    chain->file_names[0] = span_of_string(facts->name);
    chain->file_names[1] = span_of_string(facts->mate_name != NULL ? facts->mate_name : "");
    chain->selected_count = 0;
    chain->done = false;
    chain->cursor = (struct cursor){
        .chain = chain,
        .first = link_steps(chain, first),
        .kernels = chain->cursor.kernels != NULL ? chain->cursor.kernels : simd_available(0),
    };
    for (struct step *step = chain->cursor.first; step != NULL; step = step->next) {
        if (step->begin_input != NULL)
            step->begin_input(step);
    }
}

void chain_end_input(struct chain *chain)
{
    for (struct step *step = chain->cursor.first; step != NULL; step = step->next) {
        if (step->end_input != NULL)
            step->end_input(step);
    }
}

struct span chain_record_name(struct chain *chain, const struct excerpt *excerpt)
{
    if (excerpt->id.length > 0)
        return excerpt->id;
    chain->made_up_id.length = 0;
    chunk_append_made_up_id(&chain->made_up_id, excerpt->number,
                            chain->facts->format == FORMAT_TEXT);
    return buffer_span(&chain->made_up_id);
}

void chain_resolve_excerpt(const struct chain *chain, const struct excerpt *excerpt,
                           struct resolved_hit *resolved)
{
    resolved->file = chain->file_names[excerpt->second_mate];
    resolved->strand.length = 1;
    resolved->score = 0;
    resolved->part_count = 0;
    resolved->record_length = excerpt->length;
    resolved->period = excerpt->period;
    resolved->keeps_case = chain->matcher->alphabet == ALPHABET_TEXT;
    resolved->abridged = false;
    resolved->width = chain->matcher->width;
    resolved->before = resolved->after = resolved->spelled = resolved->ops =
        (struct span){excerpt->letters.bytes, 0};
}
