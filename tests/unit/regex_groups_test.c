/* Checks random expressions with groups, choices, anchors and look-aheads against a backtracking
 * matcher of our own, since PCRE2 cannot be the oracle for its own optimisations. */
#include <stdlib.h>

#include "base/sizes.h"
#include "check.h"
#include "engine/plan.h"
#include "pattern_file/load.h"

enum {
    MOST_NODES = 400,
    LONGEST_TEXT = 700,
    NO_MATCH = -1,
};

enum kind {
    LETTER,
    CHOICE,
    AHEAD,
    NOT_AHEAD,
    START,
    END
};

/* An item of a sequence, with its repeat. */
struct node {
    enum kind kind;
    uint8_t letter;
    bool lazy;
    const struct node *branches[3];
    size_t branch_count;
    size_t least;
    size_t most;
    const struct node *next;
};

struct trial {
    struct random *random;
    struct node nodes[MOST_NODES];
    size_t count;
    struct buffer source;
    struct span text;
    const struct letter_rule *rule;
    size_t steps; /* steps left; a trial that uses them all up is skipped */
};

/* A continuation: where matching resumes once a branch of a group has matched. */
struct rest {
    const struct node *node;
    size_t done;
    const struct rest *outer;
};

static const struct node *make_sequence(struct trial *trial, size_t depth);

static void make_repeat(struct trial *trial, struct node *node)
{
    static const struct node repeats[] = {{.most = 1},
                                          {.most = SIZE_MAX},
                                          {.least = 1, .most = SIZE_MAX},
                                          {.least = 2, .most = 2},
                                          {.least = 1, .most = 3},
                                          {.most = 2},
                                          {.most = 70},
                                          {.least = 3, .most = SIZE_MAX}};
    static const char *const spellings[] = {"?",     "*",    "+",      "{2}",
                                            "{1,3}", "{,2}", "{0,70}", "{3,}"};
    const size_t which = random_below(trial->random, COUNT_OF(repeats));
    node->least = repeats[which].least;
    node->most = repeats[which].most;
    node->lazy = random_one_in(trial->random, 5);
    buffer_append_format(&trial->source, "%s%s", spellings[which], node->lazy ? "?" : "");
}

/* NOLINTNEXTLINE(misc-no-recursion): groups nest two deep */
static void make_group(struct trial *trial, struct node *node, size_t depth)
{
    static const char *const openings[] = {[CHOICE] = "(", [AHEAD] = "(?=", [NOT_AHEAD] = "(?!"};
    buffer_append_string(&trial->source, openings[node->kind]);
    node->branch_count = random_between(trial->random, 1, COUNT_OF(node->branches));
    for (size_t index = 0; index < node->branch_count; index++) {
        node->branches[index] = make_sequence(trial, depth + 1);
        buffer_append_byte(&trial->source, index + 1 < node->branch_count ? '|' : ')');
    }
}

/* One item of each sequence always consumes a letter, so that no repeat can loop on an empty
 * match. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static const struct node *make_sequence(struct trial *trial, size_t depth)
{
    const size_t length = random_between(trial->random, 1, depth == 0 ? 6 : 3);
    const size_t certain = random_below(trial->random, length);
    struct node *const items = trial->nodes + trial->count;
    trial->count += length;
    for (size_t index = 0; index < length; index++) {
        struct node *const node = &items[index];
        *node = (struct node){.least = 1, .most = 1, .next = index + 1 < length ? node + 1 : NULL};
        if (index != certain && depth < 2 && random_one_in(trial->random, 3)) {
            node->kind = random_one_in(trial->random, 4)
                             ? (enum kind)(AHEAD + random_below(trial->random, 2))
                             : CHOICE;
            make_group(trial, node, depth);
        } else if (index != certain && depth == 0 && (index == 0 || node->next == NULL) &&
                   random_one_in(trial->random, 8)) {
            node->kind = index == 0 ? START : END;
            buffer_append_byte(&trial->source, index == 0 ? '^' : '$');
        } else {
            random_letters(trial->random, "AACCGTTWN", &node->letter, 1);
            buffer_append_byte(&trial->source, node->letter);
        }
        if (index != certain && node->kind <= CHOICE && random_one_in(trial->random, 2))
            make_repeat(trial, node);
    }
    return items;
}

static struct node *make_word(struct trial *trial, const char *letters, size_t length)
{
    struct node *const items = trial->nodes + trial->count;
    trial->count += length;
    for (struct node *node = items; node < items + length; node++) {
        *node = (struct node){
            .least = 1, .most = 1, .next = node + 1 < items + length ? node + 1 : NULL};
        random_letters(trial->random, letters, &node->letter, 1);
        buffer_append_byte(&trial->source, node->letter);
    }
    return items;
}

/* A choice of sites and then a repeat, as in (GAATTC|CTGCAG)N{0,2} or (TC|T)G*C. The start
 * optimisations of one PCRE2 or another lose matches of these. */
static void make_sites(struct trial *trial)
{
    struct random *const random = trial->random;
    struct node *const choice = &trial->nodes[trial->count++];
    *choice =
        (struct node){CHOICE, .least = 1, .most = 1, .branch_count = random_between(random, 1, 3)};
    const size_t length = random_between(random, 1, 4);
    buffer_append_byte(&trial->source, '(');
    for (size_t index = 0; index < choice->branch_count; index++) {
        choice->branches[index] = make_word(trial, "ACGT", length + random_one_in(random, 3));
        buffer_append_byte(&trial->source, index + 1 < choice->branch_count ? '|' : ')');
    }
    struct node *const repeated = make_word(trial, "ACGTWNNN", 1);
    choice->next = repeated;
    make_repeat(trial, repeated);
    if (random_one_in(random, 2))
        repeated->next = make_word(trial, "ACGT", random_between(random, 1, 2));
}

static long match(struct trial *trial, const struct node *node, size_t done, size_t at,
                  const struct rest *rest);

/* NOLINTNEXTLINE(misc-no-recursion): that is how it backtracks */
static long match_once_more(struct trial *trial, const struct node *node, size_t done, size_t at,
                            const struct rest *rest)
{
    const struct rest again = {node, done + 1, rest};
    const bool looks = node->kind == AHEAD || node->kind == NOT_AHEAD;
    long end = NO_MATCH;
    for (size_t index = 0; index < node->branch_count && end == NO_MATCH; index++)
        end = match(trial, node->branches[index], 0, at, looks ? NULL : &again);
    if (node->kind == CHOICE)
        return end;
    const bool holds =
        node->kind == LETTER
            ? at < trial->text.length && trial->rule->matches[node->letter][trial->text.bytes[at]]
        : looks ? (end != NO_MATCH) == (node->kind == AHEAD)
                : at == (node->kind == START ? 0 : trial->text.length);
    return holds ? match(trial, node, done + 1, at + (node->kind == LETTER), rest) : NO_MATCH;
}

/* Where the preferred match ends, given that `node` has matched `done` times up to `at`. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static long match(struct trial *trial, const struct node *node, size_t done, size_t at,
                  const struct rest *rest)
{
    if (trial->steps == 0)
        return NO_MATCH;
    trial->steps--;
    if (node == NULL)
        return rest == NULL ? (long)at : match(trial, rest->node, rest->done, at, rest->outer);
    long end = node->lazy && done >= node->least ? match(trial, node->next, 0, at, rest) : NO_MATCH;
    if (end == NO_MATCH && done < node->most)
        end = match_once_more(trial, node, done, at, rest);
    return end == NO_MATCH && !node->lazy && done >= node->least
               ? match(trial, node->next, 0, at, rest)
               : end;
}

static void expect_record(struct trial *trial, struct span record, size_t base, bool minus,
                          struct hit_list *expected)
{
    uint8_t reversed[LONGEST_TEXT];
    alphabet_reverse_complement(record.bytes, record.length, reversed);
    trial->text = minus ? (struct span){reversed, record.length} : record;
    for (size_t start = 0; start < record.length; start++) {
        const long end = match(trial, trial->nodes, 0, start, NULL);
        if (end == NO_MATCH)
            continue;
        const size_t first = base + (minus ? record.length - (size_t)end : start);
        const struct hit hit = hit_of(first, first + (size_t)end - start, minus, 0);
        bool known = false;
        for (size_t index = 0; index < expected->count; index++)
            known |=
                expected->items[index].start == hit.start && expected->items[index].end == hit.end;
        if (!known)
            hit_list_add(expected, hit);
        start = (size_t)end - 1;
    }
    trial->text = record;
}

/* The next place at which a scan may stop: a cut, or else the end of the record. */
static size_t next_stop(const struct cutter *cutter, struct span text, size_t from, size_t stride)
{
    size_t start = from;
    size_t end = from;
    while (start > 0 && text.bytes[start - 1] != '\n')
        start--;
    while (text.bytes[end] != '\n')
        end++;
    for (size_t place = from + stride; place < end; place += stride) {
        const size_t cut = cutter_find(cutter, span_slice(text, start, end), place - start);
        if (cut != CUTTER_NONE)
            return start + cut;
    }
    return end + 1;
}

/* A stride of 0 scans all at once. */
static bool plan_finds(const struct query *query, struct span text, const struct hit_list *expected,
                       const struct simd_kernels *kernels, size_t stride)
{
    struct fault fault;
    struct hit_list found = {0};
    struct hit_list spare = {0};
    struct plan *const plan =
        plan_create(&(struct plan_request){query, NULL, kernels, UINT32_MAX, 0}, &fault);
    CHECK(plan != NULL);
    struct plan_scratch *const scratch = plan_scratch_create(plan);
    const struct cutter *const cutter = stride > 0 ? plan_cutter(plan) : NULL;
    bool scanned = true;
    for (struct scan scan = {text.bytes, .length = text.length}; scanned && scan.to < text.length;
         scan.from = scan.to) {
        scan.to = cutter != NULL ? next_stop(cutter, text, scan.from, stride) : text.length;
        scanned = plan_scan(plan, scratch, &scan, &spare, &fault);
        for (size_t index = 0; index < spare.count; index++)
            hit_list_add(&found, spare.items[index]);
    }
    hit_list_sort(&found, &spare);
    const bool same = scanned && found.count == expected->count &&
                      (found.count == 0 || memcmp(found.items, expected->items,
                                                  found.count * sizeof *found.items) == 0);
    plan_scratch_free(scratch);
    plan_free(plan);
    hit_list_free(&found);
    hit_list_free(&spare);
    return same;
}

static bool text_agrees(struct trial *trial, const struct query *query)
{
    static const char *const alphabets[] = {"ACGT", "AACT", "AAAAAAAAAT", "GGGGGGCCCCAT",
                                            "ACGTACGTacguNR-\n"};
    struct buffer text = {0};
    struct hit_list expected = {0};
    struct hit_list spare = {0};
    const size_t length =
        random_between(trial->random, 1, random_one_in(trial->random, 4) ? LONGEST_TEXT : 40);
    random_letters(trial->random, alphabets[random_below(trial->random, COUNT_OF(alphabets))],
                   buffer_reserve(&text, length + 1), length);
    text.length = length;
    buffer_append_byte(&text, '\n');
    for (size_t start = 0, end = 0; end < text.length; end++) {
        if (text.bytes[end] != '\n')
            continue;
        expect_record(trial, span_slice(buffer_span(&text), start, end), start, false, &expected);
        expect_record(trial, span_slice(buffer_span(&text), start, end), start, true, &expected);
        start = end + 1;
    }
    hit_list_sort(&expected, &spare);
    bool same = true;
    for (size_t set = 0; same && trial->steps > 0 && simd_available(set) != NULL; set++)
        same = plan_finds(query, buffer_span(&text), &expected, simd_available(set),
                          random_below(trial->random, 2) * random_between(trial->random, 1, 40)) ||
               check_failed("%.*s in %.*s", SPAN_SHOWN(trial->source), SPAN_SHOWN(text));
    hit_list_free(&expected);
    hit_list_free(&spare);
    buffer_free(&text);
    return same;
}

static bool agrees(struct random *random, bool sites)
{
    struct trial trial = {.random = random, .steps = 300000};
    struct pattern_set set = {0};
    struct notes notes = {0};
    struct fault fault;
    if (sites)
        make_sites(&trial);
    else
        make_sequence(&trial, 0);
    const struct pattern_text text = {.bytes = buffer_span(&trial.source)};
    const struct pattern_request request = {.texts = &text, .text_count = 1, .syntax.regex = true};
    CHECK(pattern_load(&request, &set, &notes, &fault));
    notes_free(&notes);
    struct query *const query =
        query_create(&set, (struct letter_options){.alphabet = ALPHABET_DNA},
                     (struct match_options){.substitution_cost = 1, .gap_cost = 1}, &fault);
    CHECK(query != NULL);
    trial.rule = query->rule;
    const bool same = text_agrees(&trial, query);
    query_free(query);
    pattern_set_free(&set);
    buffer_free(&trial.source);
    return same;
}

static bool groups_agree(struct random *random)
{
    return agrees(random, false);
}

static bool sites_agree(struct random *random)
{
    return agrees(random, true);
}

int main(void)
{
    static const struct property properties[] = {
        {"a regex with groups finds what plain backtracking does, wherever it is cut", groups_agree,
         4000},
        {"a choice of sites with a repeat after it does too", sites_agree, 2000},
    };
    return check_properties(properties, COUNT_OF(properties));
}
