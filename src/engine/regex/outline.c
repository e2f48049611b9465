#include "engine/regex/outline.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/regex/pcre2_expression.h"
#include "pattern/alphabet.h"

static struct byte_class class_of(struct span letter)
{
    bool takes[256];
    struct byte_class class;
    expression_test_bytes(letter, takes);
    for (unsigned byte = 0; byte < 256; byte++) {
        const uint8_t capital = ascii_upper((uint8_t)byte);
        class.takes[false][byte] = takes[capital == 'U' ? 'T' : capital];
        class.takes[true][byte] = takes[alphabet_complement((uint8_t)byte)];
    }
    class.takes[false]['\n'] = class.takes[true]['\n'] = false;
    return class;
}

bool outline_create(struct outline *outline, struct span source)
{
    *outline = (struct outline){0};
    if (!regex_tree_parse(&outline->tree, source))
        return false;
    const struct regex_tree *const tree = &outline->tree;
    struct span *const spellings = memory_allocate(tree->count, sizeof *spellings);
    uint32_t count = 0;
    size_t capacity = 0;
    outline->class_of_node = memory_zeroed(tree->count, sizeof *outline->class_of_node);
    for (size_t node = 0; node < tree->count; node++) {
        if (tree->nodes[node].kind != REGEX_LETTER)
            continue;
        uint32_t class = 0;
        for (spellings[count] = tree->nodes[node].letter;
             !span_equals(spellings[class], spellings[count]);)
            class ++;
        outline->class_of_node[node] = class;
        if (class < count)
            continue;
        outline->classes =
            memory_grow(outline->classes, &capacity, ++count, sizeof *outline->classes);
        outline->classes[class] = class_of(spellings[class]);
    }
    outline->class_count = count;
    free(spellings);
    return true;
}

void outline_free(struct outline *outline)
{
    regex_tree_free(&outline->tree);
    free(outline->classes);
    free(outline->class_of_node);
}

/* A look-around reads letters outside the match. So does a possessive repeat, whose result depends
 * on whether one more round would match. Adding up their lengths gives a bound however they are
 * nested. The initial 1 is for anchors, which read one letter. */
uint32_t outline_context(const struct outline *outline)
{
    const struct regex_node *const nodes = outline->tree.nodes;
    uint64_t context = 1;
    for (const struct regex_node *node = nodes + 1; node < nodes + outline->tree.count; node++) {
        const bool looks = node->kind == REGEX_LOOKAHEAD || node->kind == REGEX_CONDITION;
        if (node->kind == REGEX_ANYTHING)
            return REGEX_UNBOUNDED;
        if ((looks || node->possessive) && node->first_child != 0)
            context += nodes[node->first_child].longest;
    }
    return (uint32_t)size_min(context, REGEX_UNBOUNDED);
}
