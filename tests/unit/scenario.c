#include "scenario.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "engine/plan.h"

/* Some choices have very few different letters, which makes the repeats and ties that expose
 * bugs. */
static const char *choose_letters(struct random *random, enum alphabet alphabet)
{
    static const char *const choices[ALPHABET_COUNT][4] = {
        {"ACGT", "ACGT", "AT", "AAAAAAAAAAAC"},
        {"ACDEFGHIKLMNPQRSTVWY*", "KR", "ACDEFGHIKLMNPQRSTVWY", "GGGGP"},
        {"etaoin shrdlu ETA.,@`", "ab", "aAbB[{\xc3\xe3", "aaaab "},
    };
    return choices[alphabet][random_below(random, 4)];
}

static void append_filler(struct buffer *text, struct random *random, const char *letters,
                          size_t length)
{
    uint8_t *const target = buffer_reserve(text, length);
    const size_t period = random_one_in(random, 5) ? random_between(random, 1, 5) : length;
    random_letters(random, letters, target, length);
    for (size_t at = period; at < length; at++)
        target[at] = random_one_in(random, 60) ? target[at] : target[at - period];
    text->length += length;
}

static void choose_options(struct scenario *scenario, struct random *random,
                           struct scenario_bounds bounds)
{
    struct match_options *match = &scenario->match;
    *match = (struct match_options){.substitution_cost = 1, .gap_cost = 1, .skip_short = true};
    if (!bounds.plain_dna) {
        scenario->letters = (struct letter_options){
            random_one_in(random, 4) ? (enum alphabet)random_between(random, 1, 2) : ALPHABET_DNA,
            random_one_in(random, 2), random_one_in(random, 8), random_one_in(random, 5)};
    }
    if (scenario->letters.alphabet == ALPHABET_DNA && random_one_in(random, 4))
        match->strands = (enum strands)random_between(random, 1, 2);
    if (bounds.errors == SCENARIO_EXACT)
        return;
    match->gaps = bounds.errors == SCENARIO_EDITS;
    match->allowance_is_percent = random_one_in(random, 3);
    match->allowance = (uint32_t)random_between(random, 1, match->allowance_is_percent ? 30 : 4);
    match->exact_5p = random_one_in(random, 4) ? (uint32_t)random_below(random, 6) : 0;
    match->exact_3p = random_one_in(random, 4) ? (uint32_t)random_below(random, 6) : 0;
    if (match->gaps && random_one_in(random, 3)) {
        match->substitution_cost = (uint32_t)random_between(random, 1, 3);
        match->gap_cost = (uint32_t)random_between(random, 1, 3);
    }
}

static void add_pattern(struct scenario *scenario, struct random *random, const char *letters,
                        size_t length, bool degenerate)
{
    struct buffer pattern = {0};
    append_filler(&pattern, random, letters, length);
    for (size_t at = 0; degenerate && at < length; at++) {
        if (random_one_in(random, 6))
            pattern.bytes[at] = alphabet_codes[random_between(random, 1, BASE_ANY)];
    }
    pattern_set_add(&scenario->patterns, buffer_span(&pattern), buffer_span(&pattern),
                    PATTERN_PLAIN);
    buffer_free(&pattern);
}

/* A random byte that the needle's letter matches: the letter itself, another case, U for T, or a
 * narrower code. */
static uint8_t spell(const struct letter_rule *rule, struct random *random, uint8_t letter)
{
    static const char others[] = "acgtuUACGTRYSWKMBDHVNw";
    const uint8_t other =
        random_one_in(random, 2) ? ascii_lower(letter) : (uint8_t)others[random_below(random, 22)];
    return rule->matches[letter][other] ? other : letter;
}

static void plant(struct scenario *scenario, struct random *random, const char *letters)
{
    const struct query *query = scenario->query;
    const struct needle *needle = &query->needles[random_below(random, query->needle_count)];
    const size_t errors = random_below(random, (size_t)needle->allowance + 2);
    for (size_t at = 0; at < needle->length; at++) {
        const bool changed = random_below(random, needle->length) < errors;
        const size_t change = changed && query->options.gaps ? random_below(random, 3) : 0;
        if (changed && change != 1)
            append_filler(&scenario->text, random, random_one_in(random, 30) ? "\n" : letters, 1);
        if (!changed || change == 2)
            buffer_append_byte(&scenario->text, spell(query->rule, random, needle->letters[at]));
    }
}

static void write_text(struct scenario *scenario, struct random *random, const char *letters,
                       size_t longest_filler)
{
    for (size_t segments = random_between(random, 1, 14); segments > 0; segments--) {
        const size_t kind = random_below(random, 10);
        if (kind < 5 && scenario->query->needle_count > 0)
            plant(scenario, random, letters);
        else if (kind < 8)
            append_filler(&scenario->text, random, letters, random_below(random, longest_filler));
        else if (kind == 8)
            append_filler(&scenario->text, random, "NNNRYW-*Qacgt", random_below(random, 20));
        else
            buffer_append_byte(&scenario->text, '\n');
    }
    buffer_append_byte(&scenario->text, '\n');
}

void scenario_create(struct scenario *scenario, struct random *random,
                     struct scenario_bounds bounds)
{
    struct fault fault;
    *scenario = (struct scenario){0};
    choose_options(scenario, random, bounds);
    const char *const letters = choose_letters(random, scenario->letters.alphabet);
    const bool degenerate =
        !bounds.plain_dna && scenario->letters.alphabet == ALPHABET_DNA && random_one_in(random, 3);
    const size_t longest = random_between(random, 1, bounds.longest_pattern);
    const size_t shortest = random_one_in(random, 3) ? 1 : longest - longest / 4;
    for (size_t count = random_between(random, 1, bounds.most_patterns); count > 0; count--)
        add_pattern(scenario, random, letters, random_between(random, shortest, longest),
                    degenerate);
    scenario->query = query_create(&scenario->patterns, scenario->letters, scenario->match, &fault);
    write_text(scenario, random, letters, bounds.longest_filler);
}

void scenario_add_reads(struct scenario *scenario, struct random *random, size_t count)
{
    const char *const letters = choose_letters(random, scenario->letters.alphabet);
    for (; count > 0 && scenario->query->needle_count > 0; count--) {
        append_filler(&scenario->text, random, letters, random_below(random, 12));
        for (size_t copies = random_one_in(random, 6) ? random_below(random, 3) : 1; copies > 0;
             copies--)
            plant(scenario, random, letters);
        append_filler(&scenario->text, random, random_one_in(random, 9) ? "ACGTNu" : letters,
                      random_below(random, 12));
        buffer_append_byte(&scenario->text, '\n');
    }
}

void scenario_create_guides(struct scenario *scenario, struct random *random)
{
    static const char *const pams[] = {"NGG", "TTTV", "NNGRRT", "G", "NAC"};
    const char *const pam = pams[random_below(random, COUNT_OF(pams))];
    const char *const letters = choose_letters(random, ALPHABET_DNA);
    const bool first = random_one_in(random, 2);
    const size_t length = random_between(random, 8, 36);
    struct fault fault;
    *scenario = (struct scenario){0};
    choose_options(scenario, random,
                   (struct scenario_bounds){(enum scenario_errors)random_between(random, 1, 2),
                                            .plain_dna = true});
    scenario->match.allowance_is_percent = false;
    scenario->match.allowance = (uint32_t)random_between(random, 1, 4);
    scenario->match.strands = (enum strands)random_between(random, STRANDS_PLUS, STRANDS_MINUS);
    scenario->match.exact_5p = first ? (uint32_t)strlen(pam) : 0;
    scenario->match.exact_3p = first ? 0 : (uint32_t)strlen(pam);
    for (size_t count = random_between(random, 1, 6); count > 0; count--) {
        struct buffer guide = {0};
        buffer_append_string(&guide, first ? pam : "");
        append_filler(&guide, random, letters, length);
        buffer_append_string(&guide, first ? "" : pam);
        pattern_set_add(&scenario->patterns, buffer_span(&guide), buffer_span(&guide),
                        PATTERN_PLAIN);
        buffer_free(&guide);
    }
    scenario->query = query_create(&scenario->patterns, scenario->letters, scenario->match, &fault);
    scenario_add_reads(scenario, random, 40);
}

void scenario_free(struct scenario *scenario)
{
    query_free(scenario->query);
    pattern_set_free(&scenario->patterns);
    buffer_free(&scenario->text);
}

bool scenario_search(const struct query *query, const struct engine *engine,
                     const struct simd_kernels *kernels, const struct scan *scan,
                     struct hit_list *hits)
{
    struct fault fault;
    struct plan *plan = plan_create(&(struct plan_request){query, engine, kernels, 0, 0}, &fault);
    if (plan == NULL)
        return check_failed("%s", fault.message);
    struct plan_scratch *scratch = plan_scratch_create(plan);
    const bool scanned = plan_scan(plan, scratch, scan, hits, &fault);
    plan_scratch_free(scratch);
    plan_free(plan);
    return scanned || check_failed("%s", fault.message);
}

bool scenario_hits_agree(const struct hit_list *found, const struct hit_list *expected)
{
    const struct hit none = {0};
    for (size_t index = 0; index < size_max(found->count, expected->count); index++) {
        const struct hit *got = index < found->count ? &found->items[index] : &none;
        const struct hit *wanted = index < expected->count ? &expected->items[index] : &none;
        if (memcmp(got, wanted, sizeof *got) != 0)
            return check_failed(
                "hit %zu is %zu-%zu, needle %u, %u errors; expected %zu-%zu, %u, %u", index,
                got->start, got->end, got->id, got->errors, wanted->start, wanted->end, wanted->id,
                wanted->errors);
    }
    return true;
}
