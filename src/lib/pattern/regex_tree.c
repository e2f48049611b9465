/* A recursive-descent parser. An expression is a choice of sequences, a sequence is a row of atoms
 * with optional quantifiers, and an atom may be a group that holds another expression. */
#include "pattern/regex_tree.h"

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
    struct regex_modes modes;
    bool quoting; /* within \Q...\E */
    size_t verbs;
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

/* The length of what starts the rest and means nothing, not even between an atom and its
 * quantifier. */
static size_t ignored_length(const struct parsing *parsing)
{
    const struct span rest = parsing->rest;
    if (span_starts_with(rest, "\\E"))
        return 2;
    if (parsing->quoting)
        return 0;
    if (span_starts_with(rest, "\\Q") || span_starts_with(rest, "(?#"))
        return rest.bytes[0] == '(' ? regex_opening_length(rest) : 2;
    if (!parsing->modes.extended)
        return 0;
    return ascii_at(rest, 0) == '#' ? regex_comment_length(rest)
                                    : ascii_skip(rest, 0, " \t\n\v\f\r\x85");
}

/* Passes over what is ignored. Returns the next byte, or 0 if that is quoted or there is none. */
static uint8_t next_sign(struct parsing *parsing)
{
    for (size_t length = 0; (length = ignored_length(parsing)) > 0;)
        parsing->quoting = span_starts_with(take(parsing, length), "\\Q");
    return parsing->quoting ? 0 : ascii_at(parsing->rest, 0);
}

static bool take_sign(struct parsing *parsing, const char *signs)
{
    return ascii_is_among(next_sign(parsing), signs) && take(parsing, 1).length > 0;
}

static uint32_t parse_choice(struct parsing *parsing);

static const struct regex_node anything = {.kind = REGEX_ANYTHING, .longest = REGEX_UNBOUNDED};

static uint32_t add_repeat(struct parsing *parsing, struct regex_node repeat)
{
    const struct regex_node *const child = &parsing->tree->nodes[repeat.first_child];
    repeat.shortest = saturate((uint64_t)child->shortest * repeat.least);
    repeat.longest = saturate((uint64_t)child->longest * repeat.most);
    repeat.at_start = repeat.least > 0 && child->at_start;
    repeat.at_end = repeat.least > 0 && child->at_end;
    repeat.impossible = repeat.least > 0 && child->impossible;
    return add_node(parsing, repeat);
}

/* For a parenthesis with no body: options, a callout, a verb, a setting, or a call of a group. */
static struct regex_node node_of_directive(struct parsing *parsing, struct span directive)
{
    if (regex_sets_options(directive) || span_starts_with(directive, "(?C") ||
        ascii_is_listed(directive, "(*NO_JIT)") || span_starts_with(directive, "(*LIMIT_"))
        return (struct regex_node){.kind = REGEX_SEQUENCE};
    if (!span_starts_with(directive, "(*"))
        return anything;
    const struct span name =
        span_slice(directive, 1, ascii_skip(directive, 2, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"));
    parsing->failed |= !ascii_is_listed(name, "* *MARK *F *FAIL *COMMIT *PRUNE *SKIP *THEN");
    parsing->verbs++;
    return (struct regex_node){.kind = REGEX_VERB, .longest = REGEX_UNBOUNDED};
}

static uint32_t add_group(struct parsing *parsing, struct span opening, uint32_t body,
                          bool has_verb)
{
    const uint8_t last = opening.bytes[opening.length - 1];
    if (ascii_is_listed(opening, "(?>"))
        return add_repeat(parsing, (struct regex_node){.kind = REGEX_REPEAT,
                                                       .first_child = body,
                                                       .least = 1,
                                                       .most = 1,
                                                       .possessive = true});
    if (ascii_is_among(last, "(|>'") || regex_sets_options(opening))
        return body;
    parsing->failed |= has_verb;
    if (!ascii_is_listed(opening, "(?= (?! (?<= (?<!"))
        return add_node(parsing, anything);
    return add_node(parsing, (struct regex_node){.kind = opening.bytes[2] == '<' ? REGEX_LOOKBEHIND
                                                                                 : REGEX_LOOKAHEAD,
                                                 .first_child = body,
                                                 .negated = last == '!'});
}

/* NOLINTNEXTLINE(misc-no-recursion): groups nest no deeper than DEEPEST */
static uint32_t parse_group(struct parsing *parsing)
{
    const struct span opening = take(parsing, regex_opening_length(parsing->rest));
    const struct regex_modes outer = parsing->modes;
    const size_t verbs = parsing->verbs;
    parsing->modes = regex_modes_after(opening, outer);
    parsing->failed |=
        regex_sets_options(opening) && memmem(opening.bytes, opening.length, "xx", 2) != NULL;
    if (!regex_opens_group(opening))
        return add_node(parsing, node_of_directive(parsing, opening));
    parsing->failed |= ++parsing->depth > DEEPEST;
    const uint32_t body = parsing->failed ? 0 : parse_choice(parsing);
    parsing->depth--;
    parsing->failed |= !take_sign(parsing, ")");
    parsing->modes = outer;
    return add_group(parsing, opening, body, parsing->verbs > verbs);
}

static struct regex_node node_of_letter(const struct parsing *parsing, struct span letter,
                                        bool literal)
{
    return (struct regex_node){.kind = REGEX_LETTER,
                               .letter = letter,
                               .literal = literal,
                               .caseless = parsing->modes.caseless,
                               .shortest = 1,
                               .longest = 1};
}

static struct regex_node node_of_token(struct parsing *parsing, struct span token)
{
    const uint8_t sign = token.bytes[0];
    const uint8_t escaped = sign == '\\' ? ascii_at(token, 1) : 0;
    parsing->failed |=
        escaped == 'G' || ascii_is_among(sign, "*+?") || (sign == '{' && token.length > 1);
    if (sign == '^' || escaped == 'A')
        return (struct regex_node){.kind = REGEX_START, .at_start = true};
    if (sign == '$' || ascii_is_among(escaped, "zZ"))
        return (struct regex_node){.kind = REGEX_END, .at_end = true};
    if (ascii_is_among(escaped, "bB"))
        return (struct regex_node){
            .kind = REGEX_BOUNDARY, .negated = escaped == 'B', .letter = span_of_string("\\w")};
    if (escaped == 'K')
        return (struct regex_node){.kind = REGEX_KEEP};
    if (ascii_is_digit(escaped) || ascii_is_among(escaped, "gkRX") ||
        span_starts_with(token, "[[:<:]]") || span_starts_with(token, "[[:>:]]"))
        return anything;
    return node_of_letter(parsing, token, token.length == 1 && sign != '.');
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static uint32_t parse_atom(struct parsing *parsing)
{
    if (parsing->quoting)
        return add_node(parsing, node_of_letter(parsing, take(parsing, 1), true));
    if (parsing->rest.bytes[0] == '(')
        return parse_group(parsing);
    return add_node(parsing,
                    node_of_token(parsing, take(parsing, regex_token_length(parsing->rest))));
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
    const uint8_t sign = next_sign(parsing);
    if (take_sign(parsing, "*+?")) {
        repeat->least = sign == '+';
        repeat->most = sign == '?' ? 1 : REGEX_UNBOUNDED;
    } else if (sign == '{' && regex_quantifier_length(parsing->rest) > 0) {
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
    struct regex_node repeat = {.kind = REGEX_REPEAT, .first_child = parse_atom(parsing)};
    if (parsing->failed || !take_quantifier(parsing, &repeat))
        return repeat.first_child;
    return add_repeat(parsing, repeat);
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
    for (uint32_t last = 0; !parsing->failed && !ascii_is_among(next_sign(parsing), "|)") &&
                            parsing->rest.length > 0;) {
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
    struct regex_node any = {.kind = REGEX_CHOICE,
                             .shortest = REGEX_UNBOUNDED,
                             .at_start = true,
                             .at_end = true,
                             .impossible = true};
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

bool regex_tree_parse(struct regex_tree *tree, struct span source, bool caseless)
{
    struct parsing parsing = {.tree = tree, .rest = source, .modes.caseless = caseless};
    *tree = (struct regex_tree){0};
    /* Index 0 means "no node", so a placeholder takes it. */
    add_node(&parsing, anything);
    tree->root = parse_choice(&parsing);
    tree->has_verb = parsing.verbs > 0;
    if (!parsing.failed && parsing.rest.length == 0)
        return true;
    regex_tree_free(tree);
    return false;
}

void regex_tree_free(struct regex_tree *tree)
{
    memory_free(tree->nodes);
    *tree = (struct regex_tree){0};
}
