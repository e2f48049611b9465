#include "engine/motif/needle_motif.h"

#include "base/memory.h"

static void fill_table(bool *table, uint32_t letters, const struct letter_rule *rule)
{
    for (; letters != 0; letters &= letters - 1) {
        const bool *const row =
            rule->matches[motif_letter(&(struct motif_element){.letters = letters & -letters})];
        for (size_t byte = 0; byte < 256; byte++)
            table[byte] |= row[byte];
    }
}

void needle_motif_init(struct needle_motif *motif, struct span text, const struct letter_rule *rule,
                       bool minus)
{
    const struct motif *const shape = &motif->motif;
    size_t classes = 0;
    *motif = (struct needle_motif){0};
    motif_parse(
        &motif->motif, text, MOTIF_LIKE_REGEX,
        (struct motif_style){rule->options.alphabet == ALPHABET_PROTEIN, rule->options.no_iupac});
    if (minus)
        motif_turn(&motif->motif);
    for (size_t index = 0; index < shape->count; index++)
        classes += motif_letter(&shape->elements[index]) == '.';
    motif->tables = memory_zeroed(classes + 1, sizeof *motif->tables);
    motif->matches = memory_allocate(shape->count, sizeof *motif->matches);
    if (shape->shortest == shape->longest)
        motif->rows = memory_allocate(shape->longest, sizeof *motif->rows);
    for (size_t index = 0, at = 0; index < shape->count; index++) {
        const struct motif_element *const element = &shape->elements[index];
        const bool is_class = motif_letter(element) == '.';
        if (is_class)
            fill_table(motif->tables[--classes], element->letters, rule);
        motif->matches[index] =
            is_class ? motif->tables[classes] : rule->matches[motif_letter(element)];
        for (uint32_t copy = 0; motif->rows != NULL && copy < element->most; copy++)
            motif->rows[at++] = motif->matches[index];
    }
}

void needle_motif_free(struct needle_motif *motif)
{
    motif_free(&motif->motif);
    memory_free(motif->matches);
    memory_free(motif->rows);
    memory_free(motif->tables);
}

bool needle_motifs_are_equal(const struct needle_motif *one, const struct needle_motif *other)
{
    return one->motif.count == other->motif.count &&
           memcmp(one->motif.elements, other->motif.elements,
                  one->motif.count * sizeof *one->motif.elements) == 0;
}
