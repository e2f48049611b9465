/* Checks that the prefilter never rules out a match, and that it does rule out the starts that
 * would make a search slow. The oracle is PCRE2's interpreter with no optimisation. */
#include <stdlib.h>

#include "base/ascii.h"
#include "base/sizes.h"
#include "check.h"
#include "engine/engine.h"
#include "engine/regex/pcre2_expression.h"
#include "pattern_file/load.h"

enum {
    LONGEST_TEXT = 300,
    LONGEST_RUN = 40000, /* more than two of the prefilter's blocks */
    MATCH_LIMIT = 20000,
};

#define PICK(random, choices) ((choices)[random_below(random, COUNT_OF(choices))])

struct trial {
    struct random *random;
    bool plain; /* only constructs that a thorough program models exactly */
    enum outline_reading reading;
    struct buffer source;
    struct buffer text; /* lines, with no newline after the last */
    pcre2_code *code;
    pcre2_match_data *data;
    pcre2_match_context *context;
    bool gave_up; /* PCRE2 reached its limit, so the trial shows nothing */
};

static void write_choice(struct trial *trial, size_t depth);

/* NOLINTNEXTLINE(misc-no-recursion): groups nest two deep */
static void write_item(struct trial *trial, size_t depth)
{
    static const char *const letters[] = {
        "A",     "A",    "C",     "C",        "T",       "a",      "G",           "AC",
        "CAT",   "[AC]", "[^A]",  ".",        "\\w",     "\\W",    "\\s",         "\\d",
        "[a-t]", "\\-",  "\\xe9", "\\QA.\\E", "[\\E]A]", "A(?#x)", "[[:upper:]]", "(?i:A)"};
    static const char *const conditions[] = {"^",
                                             "$",
                                             "\\b",
                                             "\\B",
                                             "\\A",
                                             "\\z",
                                             "(?!AC)",
                                             "(?<=A)",
                                             "(?<!\\w)",
                                             "(?<=AC|T)",
                                             "(?<![AT]{2}|C)",
                                             "(?!C|TA)",
                                             "(?=.*T)",
                                             "(?i)",
                                             "(?-i)"};
    static const char *const oddities[] = {"\\1",       "(?1)",      "\\K",       "(*SKIP)",
                                           "(*PRUNE)",  "(*COMMIT)", "(*THEN)",   "(*SKIP)(*F)",
                                           "[[:<:]]",   "(?x) ",     "(?(1)A|C)", "[\\x80-\\xe0]",
                                           "(?<=\\bA)", "(?C1)",     "A++",       "\\R"};
    static const char *const openings[] = {
        "(", "(", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?x: ", "(*atomic:"};
    static const char *const repeats[] = {"?",   "*",   "+",     "*?",     "+?",
                                          "{2}", "{3}", "{1,3}", "{0,70}", "{3,}"};
    struct random *const random = trial->random;
    struct buffer *const source = &trial->source;
    if (random_one_in(random, 6)) {
        buffer_append_string(source, !trial->plain && random_one_in(random, 2)
                                         ? PICK(random, oddities)
                                         : PICK(random, conditions));
        return;
    }
    const bool group = depth < 2 && random_one_in(random, 5);
    const bool repeated = random_one_in(random, 3) && !(trial->plain && group);
    if (group) {
        buffer_append_string(source, trial->plain ? "(" : PICK(random, openings));
        write_choice(trial, depth + 1);
        buffer_append_byte(source, ')');
    } else {
        const char *const letter = PICK(random, letters);
        buffer_append_string(source, trial->plain && repeated && letter[0] == '(' ? "T" : letter);
    }
    if (repeated)
        buffer_append_string(source, PICK(random, repeats));
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void write_choice(struct trial *trial, size_t depth)
{
    for (bool more = true; more;) {
        for (size_t items = random_between(trial->random, 1, depth == 0 ? 5 : 3); items > 0;
             items--)
            write_item(trial, depth);
        more = random_one_in(trial->random, depth == 0 ? 6 : 3);
        buffer_append_string(&trial->source, more ? "|" : "");
    }
}

/* A regex that PCRE2 refuses, such as one with \1 and no group, is drawn again. */
static void make_trial(struct trial *trial)
{
    /* The last is for text alone, as a sequence holds only ASCII. */
    static const char *const alphabets[] = {"AACCT", "AAAAAAAAACT", "ACT \n", "AACCTGacu -.1\n",
                                            "AACTa 1\n\xe9\xc0"};
    const size_t alphabet =
        random_below(trial->random, COUNT_OF(alphabets) - (trial->reading == OUTLINE_DNA));
    while (trial->code == NULL) {
        int error = 0;
        size_t offset = 0;
        trial->source.length = 0;
        write_choice(trial, 0);
        trial->code = pcre2_compile(trial->source.bytes, trial->source.length,
                                    PCRE2_NO_START_OPTIMIZE | PCRE2_NO_AUTO_POSSESS |
                                        PCRE2_NO_DOTSTAR_ANCHOR |
                                        (trial->reading != OUTLINE_AS_IT_IS ? PCRE2_CASELESS : 0),
                                    &error, &offset, NULL);
    }
    trial->data = pcre2_match_data_create(1, NULL);
    trial->context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(trial->context, MATCH_LIMIT);
    const size_t length =
        random_between(trial->random, 1, random_one_in(trial->random, 3) ? LONGEST_TEXT : 30);
    random_letters(trial->random, alphabets[alphabet], buffer_reserve(&trial->text, length + 1),
                   length);
    trial->text.length = length;
    trial->text.bytes[length] = '\n';
}

static bool end_trial(struct trial *trial, bool held)
{
    held = held || trial->gave_up ||
           check_failed("%.*s in %.*s", SPAN_SHOWN(trial->source), SPAN_SHOWN(trial->text));
    pcre2_code_free(trial->code);
    pcre2_match_data_free(trial->data);
    pcre2_match_context_free(trial->context);
    buffer_free(&trial->source);
    buffer_free(&trial->text);
    return held;
}

static bool oracle_finds(struct trial *trial, struct span line, size_t from, uint32_t options)
{
    const int result = pcre2_match(trial->code, line.bytes, line.length, from, options, trial->data,
                                   trial->context);
    trial->gave_up |= result < PCRE2_ERROR_NOMATCH;
    return result >= 0;
}

static size_t line_end(struct span text, size_t start)
{
    while (start < text.length && text.bytes[start] != '\n')
        start++;
    return start;
}

/* Whether every kernel set marks each start in `expected`, and if `exactly` no other. */
static bool marks_agree(const struct program *program, struct span text, bool minus,
                        const bool *expected, bool exactly)
{
    bool agree = true;
    for (size_t set = 0; program->count > 0 && simd_available(set) != NULL; set++) {
        struct starts starts = {0};
        starts_load(&starts, simd_available(set), text);
        const bool any = starts_mark(&starts, program, minus);
        for (size_t at = 0; at < text.length + !minus; at++) {
            const bool marked = any && starts_next(&starts, at, at) == at;
            agree &= marked == expected[at] || (marked && !exactly);
        }
        starts_free(&starts);
    }
    return agree;
}

static bool strand_is_marked(struct trial *trial, const struct prefilter *prefilter, bool minus)
{
    const struct span text = buffer_span(&trial->text);
    uint8_t bytes[LONGEST_TEXT];
    bool expected[LONGEST_TEXT + 1] = {false};
    const struct span strand = {bytes, text.length};
    memcpy(bytes, text.bytes, text.length);
    if (minus)
        alphabet_reverse_complement(text.bytes, text.length, bytes);
    for (size_t at = 0; at < text.length && trial->reading == OUTLINE_DNA; at++)
        bytes[at] = ascii_upper(bytes[at]) == 'U' ? 'T' : ascii_upper(bytes[at]);
    for (size_t start = 0, end = 0; start <= text.length; start = end + 1) {
        end = line_end(strand, start);
        for (size_t at = start; at <= end; at++)
            expected[at] =
                oracle_finds(trial, span_slice(strand, start, end), at - start, PCRE2_ANCHORED);
    }
    /* Beyond ASCII, a test may pass too many bytes. */
    const bool exactly = trial->plain && !ascii_holds_any(text, "\xe9\xc0");
    const struct program *const quick = &prefilter->quick[minus];
    return marks_agree(quick, text, minus, expected, false) &&
           marks_agree(&prefilter->thorough[minus], text, minus, expected, exactly);
}

static bool matches_are_marked(struct random *random)
{
    struct trial trial = {.random = random,
                          .plain = random_one_in(random, 2),
                          .reading = (enum outline_reading)random_below(random, OUTLINE_DNA + 1)};
    make_trial(&trial);
    struct prefilter *const prefilter =
        prefilter_create(buffer_span(&trial.source), trial.reading, false);
    const bool held = prefilter == NULL ? !trial.plain
                                        : strand_is_marked(&trial, prefilter, false) &&
                                              (trial.reading != OUTLINE_DNA ||
                                               strand_is_marked(&trial, prefilter, true));
    prefilter_free(prefilter);
    return end_trial(&trial, held);
}

static void expect_hits(struct trial *trial, struct hit_list *expected)
{
    const struct span text = buffer_span(&trial->text);
    const size_t *const match = pcre2_get_ovector_pointer(trial->data);
    for (size_t start = 0, end = 0; start <= text.length; start = end + 1) {
        end = line_end(text, start);
        const struct span line = span_slice(text, start, end);
        for (size_t from = 0; from < line.length && oracle_finds(trial, line, from, PCRE2_NOTEMPTY);
             from = match[1])
            hit_list_add(expected,
                         (struct hit){.start = start + match[0], .end = start + match[1]});
    }
}

static bool scan_text(struct trial *trial, const struct query *query, struct hit_list *hits)
{
    struct fault fault;
    struct engine_state *const state =
        engine_compile(&engine_pcre2, query, simd_available(0), &fault);
    if (state == NULL)
        return check_failed("%s", fault.message);
    void *const scratch = engine_scratch_create(state);
    const struct scan scan = {trial->text.bytes, trial->text.length + 1,
                              .to = trial->text.length + 1};
    const bool scanned = engine_scan(state, scratch, &scan, hits, &fault);
    engine_scratch_free(state, scratch);
    engine_free(state);
    /* Machine code counts its steps otherwise than the oracle does. */
    trial->gave_up = !scanned && strstr(fault.message, "match limit") != NULL;
    return scanned;
}

static bool engine_agrees(struct trial *trial, const struct hit_list *expected)
{
    struct pattern_set set = {0};
    struct notes notes = {0};
    struct hit_list found = {0};
    struct fault fault;
    const struct pattern_text text = {.bytes = buffer_span(&trial->source)};
    const struct pattern_request request = {
        .texts = &text, .text_count = 1, .syntax.regex = true, .alphabet = ALPHABET_TEXT};
    CHECK(pattern_load(&request, &set, &notes, &fault));
    const struct letter_options letters = {ALPHABET_TEXT,
                                           .ignore_case = trial->reading == OUTLINE_CASELESS};
    struct query *const query = query_create(
        &set, letters, (struct match_options){.substitution_cost = 1, .gap_cost = 1}, &fault);
    CHECK(query != NULL);
    bool same = scan_text(trial, query, &found) && found.count == expected->count;
    for (size_t index = 0; same && index < found.count; index++)
        same = found.items[index].start == expected->items[index].start &&
               found.items[index].end == expected->items[index].end;
    hit_list_free(&found);
    query_free(query);
    pattern_set_free(&set);
    notes_free(&notes);
    return same;
}

static bool text_search_agrees(struct random *random)
{
    struct trial trial = {.random = random,
                          .reading =
                              random_one_in(random, 3) ? OUTLINE_CASELESS : OUTLINE_AS_IT_IS};
    struct hit_list expected = {0};
    make_trial(&trial);
    expect_hits(&trial, &expected);
    const bool same = trial.gave_up || engine_agrees(&trial, &expected);
    hit_list_free(&expected);
    return end_trial(&trial, same);
}

/* The starts of A[AG]*C.{gap}T, or with `gap` 0 of A[AG]*$, found from the strand's end. */
static void expect_runs(struct span strand, size_t gap, bool *expected)
{
    bool leads = gap == 0;
    expected[strand.length] = false;
    for (size_t at = strand.length; at-- > 0;) {
        const uint8_t *const letter = strand.bytes + at;
        expected[at] = *letter == 'A' && leads;
        if (*letter == 'A' || *letter == 'G')
            continue;
        leads = gap == 0 ? *letter == '\n'
                         : *letter == 'C' && at + gap + 1 < strand.length &&
                               letter[gap + 1] == 'T' && memchr(letter, '\n', gap + 1) == NULL;
    }
}

static bool long_runs_are_followed(struct random *random)
{
    struct buffer strand = {0};
    struct buffer source = {0};
    const size_t gap = random_one_in(random, 3) ? 0 : random_between(random, 1, 200);
    for (size_t part = random_between(random, 1, 6); part > 0; part--) {
        const bool run = part % 2 == gap % 2;
        const size_t length = random_between(random, 1, run ? LONGEST_RUN : 2 * gap + 1);
        random_letters(random,
                       run        ? "AG"
                       : gap == 0 ? "C\n"
                                  : "CCCCCCCTTTTTTT",
                       buffer_reserve(&strand, length), length);
        strand.length += length;
    }
    if (gap == 0)
        buffer_append_string(&source, "A[AG]*$");
    else
        buffer_append_format(&source, "A[AG]*C.{%zu}T", gap);
    struct buffer expected = {0};
    struct buffer reverse = {0};
    bool *const starts = (bool *)buffer_reserve(&expected, strand.length + 1);
    expect_runs(buffer_span(&strand), gap, starts);
    alphabet_reverse_complement(strand.bytes, strand.length,
                                buffer_reserve(&reverse, strand.length));
    reverse.length = strand.length;
    struct prefilter *const prefilter = prefilter_create(buffer_span(&source), OUTLINE_DNA, false);
    CHECK(prefilter != NULL && prefilter->thorough[false].count > 0 &&
          prefilter->thorough[true].count > 0);
    const bool held =
        marks_agree(&prefilter->thorough[false], buffer_span(&strand), false, starts, true) &&
        marks_agree(&prefilter->thorough[true], buffer_span(&reverse), true, starts, true);
    prefilter_free(prefilter);
    buffer_free(&strand);
    buffer_free(&reverse);
    buffer_free(&source);
    buffer_free(&expected);
    return held;
}

int main(void)
{
    static const struct property properties[] = {
        {"every match's start is marked, and for a plain regex no other", matches_are_marked, 3000},
        {"a search of text finds what trying every start does", text_search_agrees, 3000},
        {"a run is followed across blocks, on both strands", long_runs_are_followed, 100},
    };
    return check_properties(properties, COUNT_OF(properties));
}
