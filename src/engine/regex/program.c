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
 * Every plane is a superset of the true places. No operation negates, so any part of the regex can
 * be replaced by `anywhere` without losing a match. That is done where a part reaches too far,
 * needs too many operations or is not modelled, and for the rest of the regex once a start is rare
 * enough. Anchors, look-behinds and negative look-aheads are taken to hold. The argument `wanted`
 * is the chance of a start below which no more of the regex is worth compiling. */
#include "engine/regex/program.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

/* All chances are for random letters. Real sequence has repeats, which pass more often than that,
 * so RARE_ENOUGH is set low. */
#define RARE_ENOUGH 0x1p-24
#define RARE_RUN 0x1p-13 /* a repeat is followed until a longer run is this rare */

enum {
    MOST_OPERATIONS = 400,
    MOST_VISITS = 20000,
    MOST_OPTIONAL_ROUNDS = 3, /* of a repeated group; anything may follow after these */
    ANY_CODE = 15,            /* the set of all four two-bit codes */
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
    double *chances;    /* by node, the chance that it matches at a given place */
    uint8_t *code_sets; /* by letter node, the two-bit codes that it may match */
    struct plane_operation operations[MOST_OPERATIONS];
    size_t count;
    size_t visits;
};

static struct value add_operation(struct compiler *compiler, struct plane_operation operation,
                                  size_t reach)
{
    size_t index = 0;
    while (index < compiler->count &&
           memcmp(&compiler->operations[index], &operation, sizeof operation) != 0)
        index++;
    if (index == MOST_OPERATIONS)
        return anywhere;
    compiler->operations[index] = operation;
    compiler->count += index == compiler->count;
    return (struct value){(uint16_t)(PLANE_FIRST_FREE + index), 0, reach};
}

static struct value moved(struct value value, size_t letters)
{
    if (value.plane == PLANE_FULL || value.reach + letters > PROGRAM_MOST_REACH)
        return anywhere;
    return (struct value){value.plane, value.shift + letters, value.reach + letters};
}

/* either | mask & source. Only the source may have a shift. */
static struct value combine(struct compiler *compiler, struct value either, struct value mask,
                            struct value source)
{
    const int shift = compiler->minus ? -(int)source.shift : (int)source.shift;
    return add_operation(compiler,
                         (struct plane_operation){.either = either.plane,
                                                  .mask = mask.plane,
                                                  .source = source.plane,
                                                  .shift = (int16_t)shift},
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

/* The places at which `length` letters of a class start, for a length of 1 or more. */
static struct value run_of(struct compiler *compiler, unsigned codes, size_t length)
{
    if (codes == ANY_CODE)
        return anywhere;
    struct value run = add_operation(
        compiler,
        (struct plane_operation){
            .source = PLANE_HIGH, .mask = PLANE_LOW, .derives = true, .codes = (uint8_t)codes},
        0);
    for (size_t covered = 1, more = 0; covered < length; covered += more) {
        more = size_min(covered, length - covered);
        run = both(compiler, run, moved(run, more));
    }
    return run;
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

/* Compiles a repeat of one letter or class. Fewer than `followed` optional copies are followed
 * exactly. A run of `followed` copies is rare, so it is marked whatever comes after it. */
static struct value repeat_letter(struct compiler *compiler, const struct regex_node *repeat,
                                  struct value rest, double wanted)
{
    const unsigned codes = compiler->code_sets[repeat->first_child];
    const double chance = compiler->chances[repeat->first_child];
    const size_t optional = rest.plane == PLANE_FULL ? 0 : repeat->most - repeat->least;
    size_t followed = 1;
    while (followed <= repeats_to_reach(chance, RARE_RUN, optional))
        followed *= 2;
    for (size_t covered = 0, more = 0; covered < size_min(optional, followed - 1);
         covered += more) {
        more = size_min(covered + 1, optional - covered);
        rest = any_of(compiler, rest, run_of(compiler, codes, more), moved(rest, more));
    }
    if (optional >= followed)
        rest = any_of(compiler, rest, anywhere, run_of(compiler, codes, followed));
    rest = moved(rest, repeat->least);
    const size_t tested =
        repeats_to_reach(chance, rest.plane == PLANE_FULL ? wanted : RARE_ENOUGH, repeat->least);
    return tested > 0 ? both(compiler, run_of(compiler, codes, tested), rest) : rest;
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
    struct value after =
        rounds < repeat->least || optional > MOST_OPTIONAL_ROUNDS ? anywhere : rest;
    if (rounds == repeat->least && rest.plane != PLANE_FULL) {
        for (size_t round = 0; round < size_min(optional, MOST_OPTIONAL_ROUNDS); round++)
            after = any_of(compiler, rest, anywhere, compile_node(compiler, child, after, wanted));
    }
    for (size_t round = 0; round < rounds; round++)
        after = compile_node(compiler, child, after, wanted);
    return after;
}

/* Compiles only as many of the first children as make a start rare enough. Anything may follow
 * them. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static struct value compile_sequence(struct compiler *compiler, uint32_t child, struct value rest,
                                     double wanted)
{
    uint32_t kept[MOST_OPERATIONS / 4];
    size_t count = 0;
    for (double chance = 1; child != 0 && chance > wanted && count < COUNT_OF(kept);
         child = compiler->outline->tree.nodes[child].next_sibling) {
        chance *= compiler->chances[child];
        kept[count++] = child;
    }
    rest = child != 0 ? anywhere : rest;
    while (count > 0)
        rest = compile_node(compiler, kept[--count], rest, wanted);
    return rest;
}

/* The places from which the node, and then `rest`, can match. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static struct value compile_node(struct compiler *compiler, uint32_t index, struct value rest,
                                 double wanted)
{
    const struct regex_node *const nodes = compiler->outline->tree.nodes;
    const struct regex_node *const node = &nodes[index];
    struct value any = nowhere;
    if (++compiler->visits > MOST_VISITS)
        return anywhere;
    switch (node->kind) {
    case REGEX_LETTER:
        return both(compiler, run_of(compiler, compiler->code_sets[index], 1), moved(rest, 1));
    case REGEX_SEQUENCE:
        return compile_sequence(compiler, node->first_child, rest, wanted);
    case REGEX_CHOICE:
        for (uint32_t child = node->first_child; child != 0; child = nodes[child].next_sibling)
            any = any_of(compiler, any, anywhere, compile_node(compiler, child, rest, wanted));
        return any;
    case REGEX_REPEAT:
        return (nodes[node->first_child].kind == REGEX_LETTER ? repeat_letter : repeat_group)(
            compiler, node, rest, wanted);
    case REGEX_LOOKAHEAD:
        return both(compiler, compile_node(compiler, node->first_child, anywhere, wanted), rest);
    case REGEX_ANYTHING:
        return anywhere;
    default:
        return rest;
    }
}

static uint8_t code_set_of(const bool *takes)
{
    unsigned codes = 0;
    for (unsigned byte = 0; byte < 256; byte++)
        codes |= (unsigned)takes[byte] << seed_code_of_nibble[byte % 16];
    return (uint8_t)codes;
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
    if (kind == REGEX_LETTER) {
        compiler->code_sets[index] =
            code_set_of(outline_takes(compiler->outline, index, compiler->minus));
        chance = __builtin_popcount(compiler->code_sets[index]) / 4.0;
    }
    for (uint32_t child = nodes[index].first_child; child != 0 && kind != REGEX_CONDITION;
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
    uint16_t allotted[PLANE_FIRST_FREE + MOST_OPERATIONS] = {PLANE_EMPTY, PLANE_FULL, PLANE_HIGH,
                                                             PLANE_LOW};
    bool in_use[PLANE_FIRST_FREE + MOST_OPERATIONS] = {false};
    struct plane_operation *const operations = memory_allocate(count, sizeof *operations);
    struct program program = {operations, 0, PLANE_FIRST_FREE + 1, result.reach};
    in_use[allotted[result.plane] = PLANE_FIRST_FREE] = true;
    for (size_t index = count; index-- > 0;) {
        struct plane_operation operation = compiler->operations[index];
        uint16_t *const inputs[] = {&operation.either, &operation.mask, &operation.source};
        if ((operation.target = allotted[PLANE_FIRST_FREE + index]) == PLANE_EMPTY)
            continue;
        for (size_t input = 0; input < COUNT_OF(inputs); input++) {
            uint16_t *const plane = &allotted[*inputs[input]];
            for (uint16_t vacant = PLANE_FIRST_FREE;
                 *plane == PLANE_EMPTY && *inputs[input] != PLANE_EMPTY; vacant++)
                *plane = in_use[vacant] ? PLANE_EMPTY : vacant;
            in_use[*inputs[input] = *plane] = true;
            program.planes = size_max(program.planes, *plane + 1U);
        }
        in_use[operation.target] = false;
        operations[count - ++program.count] = operation;
    }
    memmove(operations, operations + count - program.count, program.count * sizeof *operations);
    return program;
}

struct program program_compile(const struct outline *outline, bool minus)
{
    const struct regex_tree *const tree = &outline->tree;
    struct compiler *const compiler = memory_zeroed(1, sizeof *compiler);
    compiler->outline = outline;
    compiler->minus = minus;
    compiler->chances = memory_allocate(tree->count, sizeof *compiler->chances);
    compiler->code_sets = memory_allocate(tree->count, sizeof *compiler->code_sets);
    for (uint32_t index = 0; index < tree->count; index++)
        weigh_node(compiler, index);
    struct program program = {0};
    /* A regex that can match the empty string gets no program, since such a match has no letter to
     * mark. If the operations run out, the next try settles for starts 256 times as common, and so
     * uses less of the regex. */
    for (unsigned halvings = 0; halvings < 3 && tree->nodes[tree->root].shortest > 0; halvings++) {
        compiler->count = compiler->visits = 0;
        const struct value starts =
            settled(compiler, compile_node(compiler, tree->root, anywhere,
                                           RARE_ENOUGH * (1U << 8 * halvings)));
        if (starts.plane >= PLANE_FIRST_FREE && compiler->count < MOST_OPERATIONS) {
            program = allot_planes(compiler, starts);
            break;
        }
    }
    free(compiler->chances);
    free(compiler->code_sets);
    free(compiler);
    return program;
}

void program_free(struct program *program)
{
    free(program->operations);
}
