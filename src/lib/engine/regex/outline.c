#include "engine/regex/outline.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/regex/pcre2_expression.h"
#include "pattern/alphabet.h"

static bool fill_class(struct byte_class *class, const struct regex_node *node, bool dna)
{
    bool takes[256] = {false};
    if (node->literal) {
        const uint8_t byte = node->letter.bytes[0];
        takes[node->caseless ? ascii_lower(byte) : byte] = true;
        takes[node->caseless ? ascii_upper(byte) : byte] = true;
    } else if (!expression_test_bytes(node->letter, node->caseless, takes)) {
        return false;
    }
    memcpy(class->takes[false], takes, sizeof takes);
    for (unsigned byte = 0; byte < 256 && dna; byte++) {
        const uint8_t capital = ascii_upper((uint8_t)byte);
        class->takes[false][byte] = takes[capital == 'U' ? 'T' : capital];
        class->takes[true][byte] = takes[alphabet_complement((uint8_t)byte)];
    }
    class->takes[false]['\n'] = class->takes[true]['\n'] = false;
    return true;
}

static bool same_letter(const struct regex_node *one, const struct regex_node *other)
{
    return span_equals(one->letter, other->letter) && one->literal == other->literal &&
           one->caseless == other->caseless;
}

/* Gives each node with a letter its class. Letters that are written alike share one. */
static bool add_classes(struct outline *outline, bool dna)
{
    const struct regex_node *const nodes = outline->tree.nodes;
    uint32_t *const first_users = memory_allocate(outline->tree.count, sizeof *first_users);
    size_t capacity = 0;
    bool known = true;
    for (uint32_t node = 0; node < outline->tree.count && known; node++) {
        if (nodes[node].letter.length == 0)
            continue;
        uint32_t index = 0;
        first_users[outline->class_count] = node;
        while (!same_letter(&nodes[first_users[index]], &nodes[node]))
            index++;
        outline->class_of_node[node] = index;
        if (index < outline->class_count)
            continue;
        outline->classes = memory_grow(outline->classes, &capacity, ++outline->class_count,
                                       sizeof *outline->classes);
        known = fill_class(&outline->classes[index], &nodes[node], dna);
    }
    memory_free(first_users);
    return known;
}

bool outline_create(struct outline *outline, struct span source, enum outline_reading reading)
{
    *outline = (struct outline){0};
    if (!regex_tree_parse(&outline->tree, source, reading != OUTLINE_AS_IT_IS))
        return false;
    outline->class_of_node = memory_zeroed(outline->tree.count, sizeof *outline->class_of_node);
    if (add_classes(outline, reading == OUTLINE_DNA))
        return true;
    outline_free(outline);
    return false;
}

void outline_free(struct outline *outline)
{
    regex_tree_free(&outline->tree);
    memory_free(outline->classes);
    memory_free(outline->class_of_node);
    *outline = (struct outline){0};
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than the tree */
void outline_add_bytes(const struct outline *outline, uint32_t node, bool minus, bool takes[256])
{
    const struct regex_node *const nodes = outline->tree.nodes;
    if (nodes[node].kind == REGEX_ANYTHING) {
        memset(takes, true, 256);
        takes['\n'] = false;
    } else if (nodes[node].kind == REGEX_LETTER) {
        const bool *const more = outline_takes(outline, node, minus);
        for (unsigned byte = 0; byte < 256; byte++)
            takes[byte] |= more[byte];
    } else if (nodes[node].longest > 0) {
        for (uint32_t child = nodes[node].first_child; child != 0;
             child = nodes[child].next_sibling)
            outline_add_bytes(outline, child, minus, takes);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion) */
bool outline_spell(const struct outline *outline, uint32_t node, struct letter_row *row)
{
    const struct regex_node *const nodes = outline->tree.nodes;
    const enum regex_kind kind = nodes[node].kind;
    if (nodes[node].shortest != nodes[node].longest ||
        row->length + nodes[node].longest > OUTLINE_LONGEST_ROW)
        return false;
    if (kind == REGEX_LETTER) {
        row->letters[row->length++] = node;
        return true;
    }
    const uint32_t rounds = kind == REGEX_REPEAT ? nodes[node].least : 1;
    bool spelt = kind == REGEX_SEQUENCE || (kind == REGEX_REPEAT && nodes[node].longest > 0);
    for (uint32_t round = 0; round < rounds && spelt; round++) {
        for (uint32_t child = nodes[node].first_child; child != 0 && spelt;
             child = nodes[child].next_sibling)
            spelt = outline_spell(outline, child, row);
    }
    return spelt;
}

/* A look-around reads letters outside the match. So does a possessive repeat, whose result depends
 * on whether one more round would match. Adding up their lengths gives a bound however they are
 * nested. The initial 1 is for anchors, which read one letter. */
uint32_t outline_context(const struct outline *outline)
{
    const struct regex_node *const nodes = outline->tree.nodes;
    uint64_t context = 1;
    for (const struct regex_node *node = nodes + 1; node < nodes + outline->tree.count; node++) {
        const bool looks = node->kind == REGEX_LOOKAHEAD || node->kind == REGEX_LOOKBEHIND;
        if (node->kind == REGEX_ANYTHING || node->kind == REGEX_KEEP || node->kind == REGEX_VERB)
            return REGEX_UNBOUNDED;
        if ((looks || node->possessive) && node->first_child != 0)
            context += nodes[node->first_child].longest;
    }
    return (uint32_t)size_min(context, REGEX_UNBOUNDED);
}

/* Whether the bytes whose entry is `entry` are all those that differ in some bits alone, as a
 * letter's two cases do. One comparison then tests for them. */
static bool fit_one_byte(const bool takes[256], bool entry, struct byte_test *test)
{
    const bool *const first = memchr(takes, entry, 256);
    if (first == NULL)
        return false;
    const unsigned lowest = (unsigned)(first - takes);
    unsigned varying = 0;
    unsigned count = 0;
    for (const bool *next = first; next != NULL; count++) {
        const unsigned byte = (unsigned)(next - takes);
        varying |= byte ^ lowest;
        next = memchr(next + 1, entry, 255 - byte);
    }
    test->byte = (uint8_t)(lowest | varying);
    test->ignored_bits = (uint8_t)varying;
    return count == 1U << word_count_bits(varying);
}

struct byte_test byte_test_of(const bool takes[256], bool negated)
{
    struct byte_test test = {.inverted = negated};
    if (fit_one_byte(takes, true, &test))
        return test;
    test.inverted = !negated;
    if (fit_one_byte(takes, false, &test))
        return test;
    /* A table passes only ASCII, so a set with other bytes is given by the ASCII that it lacks. */
    test = (struct byte_test){.by_table = true,
                              .inverted = memchr(takes + 128, !negated, 128) != NULL};
    for (unsigned byte = 0; byte < 128; byte++) {
        if ((takes[byte] != negated) != test.inverted)
            test.nibbles[byte % 16] |= (uint8_t)(1U << byte / 16);
    }
    return test;
}
