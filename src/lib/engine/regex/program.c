/* The regex is compiled from its end to its start. At each step, a plane called `rest` marks the
 * places from which the rest of the regex can match. With >> moving a plane toward the start,
 * GA{2,3}T becomes these operations, which mark the following positions of the text GAATGAAAT:
 *
 *     rest = T                        3 8
 *     rest = rest | A & rest >> 1     2 3 7 8     the third A, which is optional
 *     AA   = A & A >> 1               1 5 6
 *     rest = AA & rest >> 2           1 5 6
 *     rest = G & rest >> 1            0 4         the starts
 *
 * A long repeat takes only a few operations, as each doubles the run that it covers. A shift takes
 * none: it waits in a `struct value` until the next operation applies it. Equal operations are
 * shared.
 *
 * On bytes, a letter has no plane of its own. It is tested only where `rest` has bits, which after
 * a few letters is hardly anywhere. Anchors, \b and simple look-arounds are tests of neighbouring
 * letters, and an unbounded repeat spreads `rest` over the runs that lead to it. On codes, which
 * cannot tell a newline from a base, all those are taken to hold but a positive look-ahead.
 *
 * Every plane is a superset of the true places. No operation negates, so any part of the regex can
 * be replaced by `anywhere` without losing a match. That is done where a part reaches too far,
 * needs too many operations or is not modelled, and for the rest of the regex once a start is rare
 * enough. The argument `wanted` is the chance of a start below which no more of the regex is worth
 * compiling. */
#include "engine/regex/program.h"

#include <float.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

/* All chances are for random letters. Real sequence has repeats, which pass more often than that,
 * so RARE_ENOUGH is set low. */
#define RARE_ENOUGH 0x1p-24
#define RARE_RUN 0x1p-13 /* a repeat is followed until a longer run is this rare */
#define LINE_END_CHANCE 0x1p-4

enum {
    MOST_STEPS = 2000,
    MOST_STEPS_ON_CODES = 400, /* these are run everywhere, and not only near bits */
    MOST_CHILDREN = 100,       /* of a sequence; anything may follow after these */
    MOST_VISITS = 20000,
    MOST_OPTIONAL_ROUNDS = 3, /* of a repeated group; anything may follow after these */
    MOST_COUNTED = 1024, /* on bytes, a repeat with more optional letters is taken as unbounded */
    MOST_TESTED_SINGLY = 2, /* letters of a repeat; a longer run is made by doubling */
    ANY_CODE = 15,          /* the set of all four two-bit codes */
};

/* A plane that is yet to be moved toward the start by `shift`. */
struct value {
    uint16_t plane;
    size_t shift;
    size_t reach; /* letters from a start that it depends on, including that shift */
};

static const struct value anywhere = {.plane = PLANE_FULL};
static const struct value nowhere = {.plane = PLANE_EMPTY};

/* Until planes are allotted, operation i writes plane PLANE_FIRST_FREE + i. */
struct compiler {
    const struct outline *outline;
    bool minus;
    bool by_codes;
    bool circle;
    double *chances;    /* by node, the chance that it matches at a given place */
    uint8_t *code_sets; /* by letter node, the two-bit codes that it may match */
    struct step *steps;
    size_t count;
    size_t most_steps;
    size_t visits;
};

static struct value add_step(struct compiler *compiler, struct step step, size_t reach)
{
    /* An equal step can only come after those that it reads. */
    const size_t latest =
        size_max(step.operation.source, size_max(step.operation.mask, step.operation.either));
    size_t index = size_sub_or_zero(latest + 1, PLANE_FIRST_FREE);
    while (index < compiler->count && memcmp(&compiler->steps[index], &step, sizeof step) != 0)
        index++;
    if (index == compiler->most_steps)
        return anywhere;
    compiler->steps[index] = step;
    compiler->count += index == compiler->count;
    return (struct value){.plane = (uint16_t)(PLANE_FIRST_FREE + index), .reach = reach};
}

/* Turns a distance along the strand into one along the text. */
static int16_t along_text(const struct compiler *compiler, ptrdiff_t letters)
{
    return (int16_t)(compiler->minus ? -letters : letters);
}

static struct value moved(struct value value, size_t letters)
{
    if (value.plane == PLANE_FULL || value.reach + letters > PROGRAM_MOST_REACH)
        return anywhere;
    return (struct value){
        .plane = value.plane, .shift = value.shift + letters, .reach = value.reach + letters};
}

/* either | mask & source. Only the source may have a shift. */
static struct value combine(struct compiler *compiler, struct value either, struct value mask,
                            struct value source)
{
    const struct plane_operation operation = {.either = either.plane,
                                              .mask = mask.plane,
                                              .source = source.plane,
                                              .shift =
                                                  along_text(compiler, (ptrdiff_t)source.shift)};
    return add_step(compiler, (struct step){.operation = operation, .kind = STEP_COMBINE},
                    size_max(source.reach, size_max(either.reach, mask.reach)));
}

/* Applies a value's pending shift, which costs an operation. */
static struct value settled(struct compiler *compiler, struct value value)
{
    return value.shift == 0 ? value : combine(compiler, nowhere, anywhere, value);
}

static struct value both(struct compiler *compiler, struct value mask, struct value source)
{
    if (mask.plane == PLANE_FULL || source.plane == PLANE_FULL)
        return mask.plane == PLANE_FULL ? source : mask;
    return combine(compiler, nowhere, settled(compiler, mask), source);
}

/* one | mask & other */
static struct value any_of(struct compiler *compiler, struct value one, struct value mask,
                           struct value other)
{
    if (one.plane == PLANE_EMPTY)
        return both(compiler, mask, other);
    if (one.plane == PLANE_FULL || (mask.plane == PLANE_FULL && other.plane == PLANE_FULL))
        return anywhere;
    return combine(compiler, settled(compiler, one), mask, other);
}

static struct value add_tests(struct compiler *compiler, struct step step, struct value rest)
{
    step.operation.source = rest.plane;
    step.operation.shift = along_text(compiler, (ptrdiff_t)rest.shift);
    return add_step(compiler, step, rest.reach);
}

/* The places of `rest` where the letter at `offset` along the strand passes the test. */
static struct value tested(struct compiler *compiler, struct byte_test test, ptrdiff_t offset,
                           struct value rest)
{
    const struct letter_test letter = {test, (int8_t)along_text(compiler, offset)};
    return add_tests(compiler, (struct step){.tests = {letter}, .kind = STEP_TEST}, rest);
}

static struct byte_test test_of(const struct compiler *compiler, uint32_t letter, bool negated)
{
    return byte_test_of(outline_takes(compiler->outline, letter, compiler->minus), negated);
}

/* The places from which any number of the node's letters lead to `rest`. */
static struct value spread(struct compiler *compiler, uint32_t node, struct value rest)
{
    const struct regex_tree *const tree = &compiler->outline->tree;
    const bool may_reach_verb = tree->has_verb && tree->nodes[node].kind != REGEX_LETTER;
    if (compiler->by_codes || may_reach_verb || rest.plane == PLANE_FULL)
        return anywhere;
    bool takes[256] = {false};
    outline_add_bytes(compiler->outline, node, compiler->minus, takes);
    const struct step step = {
        .operation = {.source = settled(compiler, rest).plane, .shift = along_text(compiler, 1)},
        .tests = {{.bytes = byte_test_of(takes, false)}},
        .kind = STEP_SPREAD,
    };
    return add_step(compiler, step, rest.reach);
}

static struct value plane_of(struct compiler *compiler, uint32_t letter)
{
    if (!compiler->by_codes)
        return tested(compiler, test_of(compiler, letter, false), 0, anywhere);
    const struct plane_operation operation = {.source = PLANE_HIGH,
                                              .mask = PLANE_LOW,
                                              .derives = true,
                                              .codes = compiler->code_sets[letter]};
    return operation.codes == ANY_CODE
               ? anywhere
               : add_step(compiler, (struct step){.operation = operation, .kind = STEP_COMBINE}, 0);
}

/* The places at which `length` copies of a letter start, for a length of 1 or more. */
static struct value run_of(struct compiler *compiler, uint32_t letter, size_t length)
{
    struct value run = plane_of(compiler, letter);
    for (size_t covered = 1, more = 0; covered < length; covered += more) {
        more = size_min(covered, length - covered);
        run = both(compiler, run, moved(run, more));
    }
    return run;
}

/* The places of `rest` at which `length` copies of a letter start. */
static struct value with_run(struct compiler *compiler, uint32_t letter, size_t length,
                             struct value rest)
{
    if (length > (compiler->by_codes ? 0 : MOST_TESTED_SINGLY))
        return both(compiler, run_of(compiler, letter, length), rest);
    for (size_t at = 0; at < length; at++)
        rest = tested(compiler, test_of(compiler, letter, false), (ptrdiff_t)at, rest);
    return rest;
}

/* Removes the rarest of the letters that are left, which have a bit each, and returns its index. */
static size_t take_rarest(const struct compiler *compiler, const uint32_t *letters, uint64_t *left)
{
    size_t rarest = (size_t)__builtin_ctzll(*left);
    for (size_t at = rarest + 1; *left >> at != 0; at++) {
        if ((*left >> at & 1) != 0 &&
            compiler->chances[letters[at]] < compiler->chances[letters[rarest]])
            rarest = at;
    }
    *left &= ~((uint64_t)1 << rarest);
    return rarest;
}

static bool can_pair(const struct letter_test *test)
{
    return !test->bytes.by_table && !test->bytes.inverted;
}

/* The places of `rest` where a row of letters starts at `offset`. The rarest letters are tested
 * first, since they leave the least for the others to test. */
static struct value with_row(struct compiler *compiler, const uint32_t *letters, size_t length,
                             ptrdiff_t offset, struct value rest)
{
    struct letter_test tests[OUTLINE_LONGEST_ROW];
    uint64_t left = ((uint64_t)1 << length) - 1;
    for (size_t rank = 0; rank < length; rank++) {
        const size_t at = take_rarest(compiler, letters, &left);
        tests[rank] = (struct letter_test){test_of(compiler, letters[at], false),
                                           (int8_t)along_text(compiler, offset + (ptrdiff_t)at)};
    }
    for (size_t rank = 0; rank < length; rank++) {
        struct step step = {.tests = {tests[rank]}, .kind = STEP_TEST};
        if (rank + 1 < length && can_pair(&tests[rank]) && can_pair(&tests[rank + 1])) {
            step.tests[1] = tests[++rank];
            step.kind = STEP_TEST_PAIR;
        }
        rest = add_tests(compiler, step, rest);
    }
    return rest;
}

/* How many repeats of something with this chance bring the total chance down to `wanted`. The
 * result is at most `most`. */
static size_t repeats_to_reach(double chance, double wanted, size_t most)
{
    size_t repeats = 0;
    double all = 1;
    for (; all > wanted && repeats < size_min(most, PROGRAM_MOST_REACH); repeats++)
        all *= chance;
    return repeats;
}

/* Compiles up to `optional` copies of a letter. On codes, only fewer than `followed` are followed
 * exactly. A run of `followed` copies is rare, so it is marked whatever comes after it. */
static struct value optional_letters(struct compiler *compiler, uint32_t letter, size_t optional,
                                     struct value rest)
{
    if (!compiler->by_codes && optional > MOST_COUNTED)
        return spread(compiler, letter, rest);
    if (!compiler->by_codes && optional == 1)
        return any_of(compiler, rest, anywhere, with_run(compiler, letter, 1, moved(rest, 1)));
    const double chance = compiler->by_codes ? compiler->chances[letter] : 1;
    size_t followed = 1;
    while (followed <= repeats_to_reach(chance, RARE_RUN, optional))
        followed *= 2;
    for (size_t covered = 0, more = 0; covered < size_min(optional, followed - 1);
         covered += more) {
        more = size_min(covered + 1, optional - covered);
        rest = any_of(compiler, rest, run_of(compiler, letter, more), moved(rest, more));
    }
    return optional < followed
               ? rest
               : any_of(compiler, rest, anywhere, run_of(compiler, letter, followed));
}

static struct value repeat_letter(struct compiler *compiler, const struct regex_node *repeat,
                                  struct value rest, double wanted)
{
    const uint32_t letter = repeat->first_child;
    if (rest.plane != PLANE_FULL)
        rest = optional_letters(compiler, letter, repeat->most - repeat->least, rest);
    rest = moved(rest, repeat->least);
    if (rest.plane != PLANE_FULL && wanted > RARE_ENOUGH)
        wanted = RARE_ENOUGH;
    return with_run(compiler, letter,
                    repeats_to_reach(compiler->chances[letter], wanted, repeat->least), rest);
}

/* Compiles ^, $, \b or \B. */
static struct value compile_anchor(struct compiler *compiler, uint32_t index, struct value rest)
{
    const struct regex_node *const node = &compiler->outline->tree.nodes[index];
    if (compiler->by_codes || compiler->circle)
        return rest;
    if (node->kind != REGEX_BOUNDARY)
        return tested(compiler, (struct byte_test){.byte = '\n'},
                      node->kind == REGEX_START ? -1 : 0, rest);
    const struct value at_word = tested(compiler, test_of(compiler, index, false), 0, rest);
    const struct value at_other = tested(compiler, test_of(compiler, index, true), 0, rest);
    const struct value one =
        tested(compiler, test_of(compiler, index, !node->negated), -1, at_word);
    return any_of(compiler, one, anywhere,
                  tested(compiler, test_of(compiler, index, node->negated), -1, at_other));
}

/* The places of `rest` at which a look-around holds, if it has only the one branch. It is taken to
 * hold unless the branch is a row of letters. */
static struct value look_for_row(struct compiler *compiler, const struct regex_node *look,
                                 uint32_t branch, struct value rest)
{
    struct letter_row row = {0};
    if (!outline_spell(compiler->outline, branch, &row) || row.length == 0)
        return rest;
    const ptrdiff_t first = look->kind == REGEX_LOOKBEHIND ? -(ptrdiff_t)row.length : 0;
    if (!look->negated)
        return with_row(compiler, row.letters, row.length, first, rest);
    struct value holds = nowhere;
    for (size_t at = 0; at < row.length; at++) {
        const struct byte_test differs = test_of(compiler, row.letters[at], true);
        holds = any_of(compiler, holds, anywhere,
                       tested(compiler, differs, first + (ptrdiff_t)at, rest));
    }
    return holds;
}

/* Compiles a look-behind or a negative look-ahead. */
static struct value compile_look(struct compiler *compiler, const struct regex_node *look,
                                 struct value rest)
{
    const struct regex_node *const nodes = compiler->outline->tree.nodes;
    if (compiler->by_codes)
        return rest;
    if (nodes[look->first_child].kind != REGEX_CHOICE)
        return look_for_row(compiler, look, look->first_child, rest);
    struct value holds = look->negated ? rest : nowhere;
    for (uint32_t branch = nodes[look->first_child].first_child; branch != 0;
         branch = nodes[branch].next_sibling)
        holds = look->negated
                    ? look_for_row(compiler, look, branch, holds)
                    : any_of(compiler, holds, anywhere, look_for_row(compiler, look, branch, rest));
    return holds;
}

static struct value compile_node(struct compiler *compiler, uint32_t index, struct value rest,
                                 double wanted);

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than the tree */
static struct value repeat_group(struct compiler *compiler, const struct regex_node *repeat,
                                 struct value rest, double wanted)
{
    const uint32_t child = repeat->first_child;
    const size_t rounds = repeats_to_reach(compiler->chances[child], wanted, repeat->least);
    const size_t optional = repeat->most - repeat->least;
    struct value after = anywhere;
    if (rounds == repeat->least && rest.plane != PLANE_FULL) {
        after = optional > MOST_OPTIONAL_ROUNDS ? spread(compiler, child, rest) : rest;
        for (size_t round = 0; round < size_min(optional, MOST_OPTIONAL_ROUNDS); round++)
            after = any_of(compiler, rest, anywhere, compile_node(compiler, child, after, wanted));
    }
    for (size_t round = 0; round < rounds; round++)
        after = compile_node(compiler, child, after, wanted);
    return after;
}

/* How many of the children are left without the last ones that match nearly anywhere. On bytes
 * those cost the most, as they are compiled first and so are tested everywhere. */
static size_t count_to_last_rare(const struct compiler *compiler, const uint32_t *children,
                                 size_t count)
{
    size_t kept = count;
    while (kept > 0 && compiler->chances[children[kept - 1]] >= 0.5)
        kept--;
    return kept > 0 ? kept : count;
}

/* How many of the last children are letters that can be tested as one row. */
static size_t last_row_length(const struct compiler *compiler, const uint32_t *children,
                              size_t count)
{
    const size_t most = compiler->by_codes ? 0 : size_min(count, OUTLINE_LONGEST_ROW);
    size_t length = 0;
    while (length < most &&
           compiler->outline->tree.nodes[children[count - 1 - length]].kind == REGEX_LETTER)
        length++;
    return length;
}

/* Compiles only as many of the first children as make a start rare enough. Anything may follow
 * them. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static struct value compile_sequence(struct compiler *compiler, uint32_t child, struct value rest,
                                     double wanted)
{
    uint32_t kept[MOST_CHILDREN];
    size_t count = 0;
    for (double chance = 1; child != 0 && chance > wanted && count < COUNT_OF(kept);
         child = compiler->outline->tree.nodes[child].next_sibling) {
        chance *= compiler->chances[child];
        kept[count++] = child;
    }
    rest = child != 0 ? anywhere : rest;
    if (!compiler->by_codes && wanted > 0 && rest.plane == PLANE_FULL)
        count = count_to_last_rare(compiler, kept, count);
    while (count > 0) {
        const size_t row = last_row_length(compiler, kept, count);
        count -= size_max(row, 1);
        rest = row > 0 ? with_row(compiler, kept + count, row, 0, moved(rest, row))
                       : compile_node(compiler, kept[count], rest, wanted);
    }
    return rest;
}

/* Branches that come to the same plane, as those of a long list do once they are cut short, are
 * joined only once. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static struct value compile_choice(struct compiler *compiler, uint32_t child, struct value rest,
                                   double wanted)
{
    bool joined[PLANE_FIRST_FREE + MOST_STEPS] = {false};
    struct value any = nowhere;
    for (; child != 0; child = compiler->outline->tree.nodes[child].next_sibling) {
        const struct value branch = compile_node(compiler, child, rest, wanted);
        if (branch.shift > 0 || !joined[branch.plane])
            any = any_of(compiler, any, anywhere, branch);
        joined[branch.plane] |= branch.shift == 0;
    }
    return any;
}

/* The places from which the node, and then `rest`, can match, or from which a verb is reached. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static struct value compile_node(struct compiler *compiler, uint32_t index, struct value rest,
                                 double wanted)
{
    const struct regex_node *const nodes = compiler->outline->tree.nodes;
    const struct regex_node *const node = &nodes[index];
    if (++compiler->visits > MOST_VISITS || compiler->count == compiler->most_steps)
        return anywhere;
    switch (node->kind) {
    case REGEX_LETTER:
        return with_run(compiler, index, 1, moved(rest, 1));
    case REGEX_SEQUENCE:
        return compile_sequence(compiler, node->first_child, rest, wanted);
    case REGEX_CHOICE:
        return compile_choice(compiler, node->first_child, rest, wanted);
    case REGEX_REPEAT:
        return (nodes[node->first_child].kind == REGEX_LETTER ? repeat_letter : repeat_group)(
            compiler, node, rest, wanted);
    case REGEX_START:
    case REGEX_END:
    case REGEX_BOUNDARY:
        return compile_anchor(compiler, index, rest);
    case REGEX_LOOKAHEAD:
        if (!node->negated)
            return both(compiler, compile_node(compiler, node->first_child, anywhere, wanted),
                        rest);
        return compile_look(compiler, node, rest);
    case REGEX_LOOKBEHIND:
        return compile_look(compiler, node, rest);
    case REGEX_ANYTHING:
        return spread(compiler, index, rest);
    case REGEX_KEEP:
        return rest;
    case REGEX_VERB:
        break;
    }
    return anywhere;
}

static uint8_t code_set_of(const bool *takes)
{
    unsigned codes = 0;
    for (unsigned byte = 0; byte < 256; byte++)
        codes |= (unsigned)takes[byte] << seed_code_of_nibble[byte % 16];
    return (uint8_t)codes;
}

/* A rough share of the bytes of prose, logs and headers. It affects only speed. */
static double share_in_text(uint8_t byte)
{
    if (ascii_is_among(byte, " e"))
        return 0.12;
    if (ascii_is_among(byte, "taoinsr"))
        return 0.06;
    if (ascii_is_digit(byte) || ascii_is_among(byte, "hldcumfp.,-:"))
        return 0.03;
    return ascii_is_among(byte, "gwybvk\t_=/") ? 0.015 : 0.008;
}

static double chance_in_text(const bool *takes)
{
    double chance = 0;
    for (const bool *next = takes;
         chance < 1 && (next = memchr(next, true, 256 - (size_t)(next - takes))) != NULL; next++)
        chance += share_in_text((uint8_t)(next - takes));
    return chance < 1 ? chance : 1;
}

static double chance_of_repeat(const struct regex_node *repeat, double chance)
{
    double all = 1;
    double sum = 0;
    for (uint32_t rounds = 0; rounds <= size_min(repeat->most, PROGRAM_MOST_REACH); rounds++) {
        sum += rounds >= size_min(repeat->least, PROGRAM_MOST_REACH) ? all : 0;
        all = all * chance > DBL_EPSILON ? all * chance : 0;
    }
    return sum;
}

/* A node that can match in several ways counts them all, so its chance may be over 1. */
static void weigh_node(struct compiler *compiler, uint32_t index)
{
    const struct regex_node *const nodes = compiler->outline->tree.nodes;
    const enum regex_kind kind = nodes[index].kind;
    double chance = kind == REGEX_CHOICE ? 0 : 1;
    if (kind == REGEX_LETTER && compiler->by_codes) {
        compiler->code_sets[index] =
            code_set_of(outline_takes(compiler->outline, index, compiler->minus));
        chance = __builtin_popcount(compiler->code_sets[index]) / 4.0;
    } else if (kind == REGEX_LETTER) {
        chance = chance_in_text(outline_takes(compiler->outline, index, compiler->minus));
    } else if (kind == REGEX_END && !compiler->by_codes) {
        chance = LINE_END_CHANCE;
    }
    const bool counts = !nodes[index].negated && (kind != REGEX_LOOKBEHIND || !compiler->by_codes);
    for (uint32_t child = nodes[index].first_child; child != 0 && counts;
         child = nodes[child].next_sibling)
        chance = kind == REGEX_CHOICE ? chance + compiler->chances[child]
                                      : chance * compiler->chances[child];
    compiler->chances[index] =
        kind == REGEX_REPEAT ? chance_of_repeat(&nodes[index], chance) : chance;
}

/* Assigns real planes to the results, as a compiler assigns registers. Going from the last
 * operation to the first, it reuses planes so that few take up the cache, and drops operations
 * whose results are never read. */
static struct program allot_planes(const struct compiler *compiler, struct value result)
{
    const size_t count = result.plane - (size_t)PLANE_FIRST_FREE + 1;
    uint16_t allotted[PLANE_FIRST_FREE + MOST_STEPS] = {PLANE_EMPTY, PLANE_FULL, PLANE_HIGH,
                                                        PLANE_LOW};
    bool in_use[PLANE_FIRST_FREE + MOST_STEPS] = {false};
    struct step *const steps = memory_allocate(count, sizeof *steps);
    struct program program = {.steps = steps,
                              .planes = PLANE_FIRST_FREE + 1,
                              .reach = result.reach,
                              .by_codes = compiler->by_codes};
    in_use[allotted[result.plane] = PLANE_FIRST_FREE] = true;
    for (size_t index = count; index-- > 0;) {
        struct step step = compiler->steps[index];
        struct plane_operation *const operation = &step.operation;
        uint16_t *const inputs[] = {&operation->either, &operation->mask, &operation->source};
        if ((operation->target = allotted[PLANE_FIRST_FREE + index]) == PLANE_EMPTY)
            continue;
        for (size_t input = 0; input < COUNT_OF(inputs); input++) {
            uint16_t *const plane = &allotted[*inputs[input]];
            for (uint16_t vacant = PLANE_FIRST_FREE;
                 *plane == PLANE_EMPTY && *inputs[input] != PLANE_EMPTY; vacant++)
                *plane = in_use[vacant] ? PLANE_EMPTY : vacant;
            in_use[*inputs[input] = *plane] = true;
            program.planes = size_max(program.planes, *plane + 1U);
        }
        in_use[operation->target] = false;
        steps[count - ++program.count] = step;
    }
    memmove(steps, steps + count - program.count, program.count * sizeof *steps);
    return program;
}

struct program program_compile(const struct outline *outline, struct program_request request)
{
    const struct regex_tree *const tree = &outline->tree;
    const bool by_codes = request.method == PROGRAM_BY_CODES;
    const size_t most_steps = by_codes ? MOST_STEPS_ON_CODES : MOST_STEPS;
    struct compiler *const compiler =
        &(struct compiler){.outline = outline,
                           .minus = request.minus,
                           .by_codes = by_codes,
                           .circle = request.circle,
                           .chances = memory_allocate(tree->count, sizeof(double)),
                           .code_sets = memory_allocate(tree->count, 1),
                           .steps = memory_allocate(most_steps, sizeof(struct step)),
                           .most_steps = most_steps};
    for (uint32_t index = 0; index < tree->count; index++)
        weigh_node(compiler, index);
    struct program program = {0};
    /* If the operations run out, the next try settles for more common starts, and so uses less of
     * the regex. */
    static const double tries[] = {0, RARE_ENOUGH, 0x1p-16, 0x1p-8, 0x1p-2};
    for (size_t try = request.method == PROGRAM_THOROUGH ? 0 : 1; try < COUNT_OF(tries); try++) {
        compiler->count = compiler->visits = 0;
        const struct value starts =
            settled(compiler, compile_node(compiler, tree->root, anywhere, tries[try]));
        if (starts.plane < PLANE_FIRST_FREE || compiler->count == compiler->most_steps)
            continue;
        program = allot_planes(compiler, starts);
        if (program.planes <= SIMD_MOST_PROGRAM_PLANES)
            break;
        program_free(&program);
    }
    memory_free(compiler->steps);
    memory_free(compiler->chances);
    memory_free(compiler->code_sets);
    return program;
}

void program_free(struct program *program)
{
    memory_free(program->steps);
    *program = (struct program){0};
}
