/* A recursive-descent parser. An expression is a choice of sequences, a sequence is a row of atoms
 * with optional quantifiers, and an atom may be a group that holds another expression. */
#include "pattern/regex_tree.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "pattern/regex_syntax.h"

enum {
    DEEPEST = 100,
};

struct parsing {
    struct regex_tree *tree;
    struct span rest;
    size_t depth;
    bool failed;
};

static uint32_t saturate(uint64_t count)
{
    return count < REGEX_UNBOUNDED ? (uint32_t)count : REGEX_UNBOUNDED;
}

static uint32_t add_node(struct parsing *parsing, struct regex_node node)
{
    struct regex_tree *const tree = parsing->tree;
    tree->nodes = memory_grow(tree->nodes, &tree->capacity, tree->count + 1, sizeof *tree->nodes);
    tree->nodes[tree->count] = node;
    return (uint32_t)tree->count++;
}

static struct span take(struct parsing *parsing, size_t length)
{
    const struct span taken = span_slice(parsing->rest, 0, length);
    parsing->rest = ascii_rest(parsing->rest, length);
    return taken;
}

static bool take_sign(struct parsing *parsing, const char *signs)
{
    return ascii_is_among(ascii_at(parsing->rest, 0), signs) && take(parsing, 1).length > 0;
}

static uint32_t parse_choice(struct parsing *parsing);

static const struct regex_node anything = {REGEX_ANYTHING, .longest = REGEX_UNBOUNDED};

/* NOLINTNEXTLINE(misc-no-recursion): groups nest no deeper than DEEPEST */
static uint32_t parse_group(struct parsing *parsing)
{
    const struct span opening = take(parsing, regex_opening_length(parsing->rest));
    const bool named = ascii_is_among(opening.bytes[opening.length - 1], ">'");
    const bool plain = named || ascii_is_listed(opening, "( (?: (?| (?i:");
    if (ascii_is_listed(opening, "(?i)"))
        return add_node(parsing, (struct regex_node){.kind = REGEX_SEQUENCE});
    parsing->failed |=
        ++parsing->depth > DEEPEST || !(plain || ascii_is_listed(opening, "(?= (?! (?<= (?<!"));
    const uint32_t body = parsing->failed ? 0 : parse_choice(parsing);
    parsing->depth--;
    parsing->failed |= !take_sign(parsing, ")");
    if (plain)
        return body;
    return add_node(parsing, (struct regex_node){ascii_is_listed(opening, "(?=") ? REGEX_LOOKAHEAD
                                                                                 : REGEX_CONDITION,
                                                 .first_child = body});
}

static struct regex_node node_of_escape(struct parsing *parsing, struct span escape)
{
    const uint8_t kind = ascii_at(escape, 1);
    parsing->failed |= ascii_is_among(kind, "KGQE");
    if (kind == 'A')
        return (struct regex_node){REGEX_START, .at_start = true};
    if (kind == 'z' || kind == 'Z')
        return (struct regex_node){REGEX_END, .at_end = true};
    if (kind == 'b' || kind == 'B')
        return (struct regex_node){.kind = REGEX_CONDITION};
    if (ascii_is_digit(kind) || ascii_is_among(kind, "gkRX"))
        return anything;
    return (struct regex_node){REGEX_LETTER, .letter = escape, .shortest = 1, .longest = 1};
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static uint32_t parse_atom(struct parsing *parsing)
{
    const uint8_t byte = parsing->rest.bytes[0];
    if (byte == '(')
        return parse_group(parsing);
    const struct span token = take(parsing, regex_token_length(parsing->rest));
    parsing->failed |= ascii_is_among(byte, "*+?{");
    if (byte == '\\')
        return add_node(parsing, node_of_escape(parsing, token));
    if (byte == '^' || byte == '$')
        return add_node(parsing,
                        (struct regex_node){byte == '^' ? REGEX_START : REGEX_END,
                                            .at_start = byte == '^', .at_end = byte == '$'});
    return add_node(
        parsing, (struct regex_node){REGEX_LETTER, .letter = token, .shortest = 1, .longest = 1});
}

static uint32_t take_number(struct parsing *parsing, uint32_t otherwise)
{
    if (!ascii_is_digit(ascii_at(parsing->rest, 0)))
        return otherwise;
    uint32_t number = 0;
    while (ascii_is_digit(ascii_at(parsing->rest, 0)))
        number = saturate(10 * (uint64_t)number + (uint64_t)(take(parsing, 1).bytes[0] - '0'));
    return number;
}

static bool take_quantifier(struct parsing *parsing, struct regex_node *repeat)
{
    const uint8_t sign = ascii_at(parsing->rest, 0);
    if (take_sign(parsing, "*+?")) {
        repeat->least = sign == '+';
        repeat->most = sign == '?' ? 1 : REGEX_UNBOUNDED;
    } else if (sign == '{' && ascii_at(parsing->rest, 1) != ',' &&
               regex_quantifier_length(parsing->rest) > 0) {
        take(parsing, 1);
        repeat->least = take_number(parsing, 0);
        repeat->most =
            take_sign(parsing, ",") ? take_number(parsing, REGEX_UNBOUNDED) : repeat->least;
        take(parsing, 1);
    } else {
        return false;
    }
    /* A lazy or possessive repeat matches nothing that a greedy one cannot. */
    repeat->possessive = !take_sign(parsing, "?") && take_sign(parsing, "+");
    parsing->failed |= repeat->least > repeat->most;
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static uint32_t parse_repeat(struct parsing *parsing)
{
    struct regex_node repeat = {REGEX_REPEAT, .first_child = parse_atom(parsing)};
    if (parsing->failed || !take_quantifier(parsing, &repeat))
        return repeat.first_child;
    const struct regex_node *const child = &parsing->tree->nodes[repeat.first_child];
    repeat.shortest = saturate((uint64_t)child->shortest * repeat.least);
    repeat.longest = saturate((uint64_t)child->longest * repeat.most);
    repeat.at_start = repeat.least > 0 && child->at_start;
    repeat.at_end = repeat.least > 0 && child->at_end;
    repeat.impossible = repeat.least > 0 && child->impossible;
    return add_node(parsing, repeat);
}

/* Links `child` to the parent after its child `last`, or as its first if `last` is 0. Returns
 * `child`. */
static uint32_t adopt(struct parsing *parsing, struct regex_node *parent, uint32_t last,
                      uint32_t child)
{
    *(last == 0 ? &parent->first_child : &parsing->tree->nodes[last].next_sibling) = child;
    return child;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static uint32_t parse_sequence(struct parsing *parsing)
{
    struct regex_node all = {.kind = REGEX_SEQUENCE};
    for (uint32_t last = 0; !parsing->failed && parsing->rest.length > 0 &&
                            !ascii_is_among(parsing->rest.bytes[0], "|)");) {
        last = adopt(parsing, &all, last, parse_repeat(parsing));
        const struct regex_node *const next = &parsing->tree->nodes[last];
        all.impossible |= next->impossible || (next->at_start && all.shortest > 0) ||
                          (all.at_end && next->shortest > 0);
        all.at_start |= next->at_start;
        all.at_end |= next->at_end;
        all.shortest = saturate((uint64_t)all.shortest + next->shortest);
        all.longest = saturate((uint64_t)all.longest + next->longest);
    }
    return add_node(parsing, all);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static uint32_t parse_choice(struct parsing *parsing)
{
    struct regex_node any = {REGEX_CHOICE, .shortest = REGEX_UNBOUNDED, .at_start = true,
                             .at_end = true, .impossible = true};
    uint32_t last = 0;
    do {
        last = adopt(parsing, &any, last, parse_sequence(parsing));
        const struct regex_node *const next = &parsing->tree->nodes[last];
        any.impossible &= next->impossible;
        any.at_start &= next->at_start;
        any.at_end &= next->at_end;
        any.shortest = (uint32_t)size_min(any.shortest, next->shortest);
        any.longest = (uint32_t)size_max(any.longest, next->longest);
    } while (!parsing->failed && take_sign(parsing, "|"));
    return last == any.first_child ? last : add_node(parsing, any);
}

bool regex_tree_parse(struct regex_tree *tree, struct span source)
{
    struct parsing parsing = {.tree = tree, .rest = source};
    *tree = (struct regex_tree){0};
    /* Index 0 means "no node", so a placeholder takes it. */
    add_node(&parsing, anything);
    tree->root = parse_choice(&parsing);
    if (!parsing.failed && parsing.rest.length == 0)
        return true;
    regex_tree_free(tree);
    return false;
}

void regex_tree_free(struct regex_tree *tree)
{
    free(tree->nodes);
    *tree = (struct regex_tree){0};
}
