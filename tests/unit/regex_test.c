/* Checks random expressions, rewritten for IUPAC codes and run by the PCRE2 engine, against a
 * backtracking matcher that compares letters by the letter rule. */

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "check.h"
#include "engine/engine.h"
#include "pattern_file/load.h"

enum {
    MOST_ORNATE_TERMS = 4,
    MOST_TERMS = 8,
    LONGEST_TEXT = 60,
};

/* A letter or a negated letter, greedily repeated. */
struct term {
    uint8_t letter;
    bool negated;
    size_t least;
    size_t most;
};

struct trial {
    struct term terms[MOST_TERMS];
    size_t count;
    struct letter_options letters;
    struct buffer source;
    struct buffer text;
    bool circular;
    const struct letter_rule *rule;
    struct letter_rule *strict_rule; /* for negated letters, which ignore --text-iupac */
};

/* Writes the term in one of the many ways that mean the same. */
static void spell_term(struct random *random, struct term term, struct buffer *source)
{
    static const char *const wrappings[][2] = {
        {"", ""},         {"(", ")"},        {"(?:", ")"},       {"\\Q", "\\E"},
        {"[", "]"},       {"(?<nAme>", ")"}, {"(?i:", ")"},      {"(?x: ", " )"},
        {"(?#N1)", ""},   {"[\\Q", "\\E]"},  {"(*atomic:", ")"}, {"(?(DEFINE)T)", ""},
        {"(?C'N)')", ""}, {"(?-i:", ")"},
    };
    const char *const *const wrapping = wrappings[random_below(random, COUNT_OF(wrappings))];
    const uint8_t letter = random_one_in(random, 3) ? ascii_lower(term.letter) : term.letter;
    if (term.negated)
        buffer_append_format(source, "[^%c]", letter);
    else if (random_one_in(random, 10))
        buffer_append_format(source, random_one_in(random, 2) ? "\\x%02x" : "\\o{%o}", letter);
    else if (random_one_in(random, 10))
        buffer_append_format(source, "[%c-%c]", letter, letter);
    else
        buffer_append_format(source, "%s%c%s", wrapping[0], letter, wrapping[1]);
    if (term.most == SIZE_MAX)
        buffer_append_string(source, term.least == 0 ? "*" : "+");
    else if (term.least == 0)
        buffer_append_format(source, "{,%zu}", term.most);
    else if (term.most > 1)
        buffer_append_format(source, "{1,%zu}", term.most);
}

static void make_trial(struct random *random, struct trial *trial)
{
    *trial = (struct trial){
        .count = random_between(random, 1, MOST_ORNATE_TERMS),
        .letters = {ALPHABET_DNA, .no_iupac = random_one_in(random, 5)},
        .circular = random_one_in(random, 3),
    };
    trial->strict_rule = letter_rule_create(trial->letters);
    trial->letters.text_iupac = random_one_in(random, 4);
    buffer_append_string(&trial->source, "(?J)");
    for (struct term *term = trial->terms; term < trial->terms + trial->count; term++) {
        random_letters(random, "ACGTACGTURYSWKMBDHVNN", &term->letter, 1);
        term->negated = random_one_in(random, 8);
        term->least = random_one_in(random, 5) ? 0 : 1;
        term->most = random_one_in(random, 5) ? SIZE_MAX : random_between(random, 1, 2);
        spell_term(random, *term, &trial->source);
    }
    const size_t length = random_between(random, 1, LONGEST_TEXT);
    random_letters(random, trial->circular ? "AACGTacguRN-" : "AACGTacguRYBNn-X\n",
                   buffer_reserve(&trial->text, length), length);
    trial->text.length = length;
    buffer_append_byte(&trial->text, '\n');
}

static bool term_matches(const struct trial *trial, struct term term, uint8_t byte)
{
    const uint8_t letter = trial->rule->fold[term.letter];
    if (term.negated && letter == 'N')
        return byte != '\n' && trial->rule->fold[byte] != 'N';
    return term.negated ? byte != '\n' && !trial->strict_rule->matches[letter][byte]
                        : trial->rule->matches[letter][byte];
}

/* The end of the preferred non-empty match from `start`, or 0 if there is none. The terms before
 * `index` have already matched up to `at`. */
/* NOLINTNEXTLINE(misc-no-recursion): one level per term */
static size_t match_end(const struct trial *trial, size_t index, struct span text, size_t start,
                        size_t at)
{
    if (index == trial->count)
        return at > start ? at : 0;
    const struct term term = trial->terms[index];
    size_t run = 0;
    while (run < term.most && at + run < text.length &&
           term_matches(trial, term, text.bytes[at + run]))
        run++;
    for (run++; run-- > term.least;) {
        const size_t end = match_end(trial, index + 1, text, start, at + run);
        if (end > 0)
            return end;
    }
    return 0;
}

static bool has_stretch(const struct hit_list *hits, struct hit wanted)
{
    for (size_t index = 0; index < hits->count; index++) {
        if (hits->items[index].start == wanted.start && hits->items[index].end == wanted.end)
            return true;
    }
    return false;
}

static void expect_strand(const struct trial *trial, bool minus, struct hit_list *expected)
{
    const size_t length = trial->text.length - 1;
    uint8_t text[2 * LONGEST_TEXT];
    struct hit found[LONGEST_TEXT];
    size_t count = 0;
    memcpy(text, trial->text.bytes, length);
    if (minus)
        alphabet_reverse_complement(trial->text.bytes, length, text);
    memcpy(text + length, text, length);
    for (size_t start = 0; start < length;) {
        const struct span reach = {text, trial->circular ? start + length : length};
        const size_t end = match_end(trial, 0, reach, start, start);
        if (end > 0)
            found[count++] = hit_of(start, end, minus, 0);
        start = end > 0 ? end : start + 1;
    }
    for (size_t index = 0; index < count; index++) {
        struct hit hit = found[index];
        const bool covered = hit.end + length <= found[count - 1].end;
        if (minus) {
            hit.start = (2 * length - found[index].end) % length;
            hit.end = hit.start + found[index].end - found[index].start;
        }
        if (!covered && !has_stretch(expected, hit))
            hit_list_add(expected, hit);
    }
}

static bool run_engine(const struct engine *engine, const struct query *query, struct scan scan,
                       struct hit_list *hits)
{
    struct fault fault;
    struct engine_state *const state = engine_compile(engine, query, simd_available(0), &fault);
    if (state == NULL)
        return check_failed("%s", fault.message);
    void *const scratch = engine_scratch_create(state);
    const bool scanned = engine_scan(state, scratch, &scan, hits, &fault);
    engine_scratch_free(state, scratch);
    engine_free(state);
    return scanned || check_failed("%s", fault.message);
}

static bool same_hits(struct hit_list *found, struct hit_list *expected)
{
    struct hit_list spare = {0};
    hit_list_sort(found, &spare);
    hit_list_sort(expected, &spare);
    const bool same = found->count == expected->count &&
                      (found->count == 0 || memcmp(found->items, expected->items,
                                                   found->count * sizeof *found->items) == 0);
    hit_list_free(&spare);
    hit_list_free(found);
    hit_list_free(expected);
    return same;
}

static struct query *load(const struct trial *trial, bool regex, struct pattern_set *set)
{
    const struct pattern_text text = {.bytes = buffer_span(&trial->source)};
    const struct pattern_request request = {
        .texts = &text,
        .text_count = 1,
        .syntax = {.regex = regex,
                   .no_iupac = trial->letters.no_iupac,
                   .text_iupac = trial->letters.text_iupac},
    };
    struct notes notes = {0};
    struct fault fault;
    const bool loaded = pattern_load(&request, set, &notes, &fault);
    notes_free(&notes);
    const struct match_options options = {.substitution_cost = 1, .gap_cost = 1};
    return loaded ? query_create(set, trial->letters, options, &fault) : NULL;
}

static void expect_windows(const struct trial *trial, const struct query *query,
                           struct hit_list *expected)
{
    for (uint32_t id = 0; id < query->needle_count; id++) {
        const struct needle *const needle = &query->needles[id];
        for (size_t start = 0; start + needle->length <= trial->text.length; start++) {
            size_t at = 0;
            while (at < needle->length &&
                   query->rule->matches[needle->letters[at]][trial->text.bytes[start + at]])
                at++;
            if (at == needle->length)
                hit_list_add(expected, hit_of(start, start + at, needle->id, 0));
        }
    }
}

static bool agrees(struct trial *trial, bool regex)
{
    struct pattern_set set = {0};
    struct hit_list found = {0};
    struct hit_list expected = {0};
    struct query *const query = load(trial, regex, &set);
    CHECK(query != NULL);
    trial->rule = query->rule;
    if (regex) {
        expect_strand(trial, false, &expected);
        expect_strand(trial, true, &expected);
    } else {
        expect_windows(trial, query, &expected);
    }
    const struct scan scan = {trial->text.bytes, trial->text.length, .to = trial->text.length,
                              .period = regex && trial->circular ? trial->text.length - 1 : 0};
    const bool same =
        (run_engine(&engine_pcre2, query, scan, &found) && same_hits(&found, &expected)) ||
        check_failed("%.*s in %.*s", SPAN_SHOWN(trial->source), SPAN_SHOWN(trial->text));
    query_free(query);
    pattern_set_free(&set);
    buffer_free(&trial->source);
    buffer_free(&trial->text);
    memory_free(trial->strict_rule);
    return same;
}

static bool regex_agrees(struct random *random)
{
    struct trial trial;
    make_trial(random, &trial);
    return agrees(&trial, true);
}

/* Uses plain syntax and few different letters, so that the engine's search for possible starts is
 * used, and often finds one. */
static bool plain_opening_agrees(struct random *random)
{
    struct trial trial;
    make_trial(random, &trial);
    trial.count = random_between(random, 2, MOST_TERMS);
    trial.source.length = 0;
    for (struct term *term = trial.terms; term < trial.terms + trial.count; term++) {
        const size_t times = random_one_in(random, 4) ? random_below(random, 4) : 1;
        const bool optional = random_one_in(random, 8);
        *term = (struct term){.least = optional ? 0 : times, .most = optional ? 1 : times};
        random_letters(random, "AAAATTWN", &term->letter, 1);
        buffer_append_byte(&trial.source, term->letter);
        if (optional)
            buffer_append_byte(&trial.source, '?');
        else if (times != 1)
            buffer_append_format(&trial.source, "{%zu}", times);
    }
    random_letters(random, trial.circular ? "AAAAaTTu" : "AAAAAAAAaaTTTTTuC\n", trial.text.bytes,
                   trial.text.length - 1);
    return agrees(&trial, true);
}

static bool literal_agrees(struct random *random)
{
    struct trial trial;
    make_trial(random, &trial);
    trial.source.length = 0;
    for (size_t index = 0; index < trial.count; index++)
        buffer_append_byte(&trial.source, trial.terms[index].letter);
    return agrees(&trial, false);
}

int main(void)
{
    static const struct property properties[] = {
        {"a regex finds what backtracking over IUPAC letters does", regex_agrees, 3000},
        {"a regex that opens with plain letters does too", plain_opening_agrees, 3000},
        {"a literal finds every window that matches", literal_agrees, 500},
    };
    return check_properties(properties, COUNT_OF(properties));
}
