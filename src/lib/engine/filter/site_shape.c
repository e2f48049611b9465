#include "engine/filter/site_shape.h"

#include "base/sizes.h"
#include "engine/filter/packed.h"

bool site_needles_are_alike(const struct needle *one, const struct needle *other)
{
    return one->length == other->length && one->minus == other->minus;
}

/* Builds the gate for the end that `shape->at_tail` names. Each gate letter is the union of the
 * needles' bases there. The gate grows inward while its letters rule out some base, and also takes
 * in any protected ambiguity code, such as the N of NGG, since the core must be plain. Returns the
 * number of bases that the protected letters rule out, as a measure of how selective that end
 * is. */
static unsigned find_gate(const struct needle *needles, size_t count, struct site_shape *shape)
{
    const size_t protected =
        size_min(shape->at_tail ? needles->exact_tail : needles->exact_head, SITE_LONGEST_GATE);
    unsigned refused_bases = 0;
    shape->gate_letters = 0;
    for (unsigned inward = 0; inward < protected; inward++) {
        unsigned bases = 0;
        bool plain = true;
        for (size_t index = 0; index < count; index++) {
            const unsigned set = alphabet_base_sets[site_letter(shape, &needles[index], inward)];
            bases |= set;
            plain &= (set & (set - 1)) == 0;
        }
        shape->gate[inward] = alphabet_codes[bases];
        refused_bases += 4 - (unsigned)__builtin_popcount(bases);
        if (!plain || (bases != BASE_ANY && shape->gate_letters == inward))
            shape->gate_letters = inward + 1;
    }
    return refused_bases;
}

bool site_shape_find(const struct query *query, const struct needle *needles, size_t count,
                     struct site_shape *shape)
{
    const struct letter_options letters = query->rule->options;
    if (letters.alphabet != ALPHABET_DNA || letters.no_iupac || letters.text_iupac)
        return false;
    struct site_shape at_tail = {.at_tail = true};
    *shape = (struct site_shape){0};
    const unsigned told_by_head = find_gate(needles, count, shape);
    if (find_gate(needles, count, &at_tail) > told_by_head)
        *shape = at_tail;
    shape->errors = query_most_errors(query, needles);
    shape->gaps = query_most_gaps(query, needles);
    shape->core_letters = (unsigned)size_min(needles->length - shape->gate_letters,
                                             size_sub_or_zero(PACKED_WORD_LETTERS, shape->gaps));
    bool plain = true;
    for (size_t index = 0; index < count; index++) {
        for (size_t at = 0; at < shape->core_letters; at++)
            plain &=
                query->rule->plain[site_letter(shape, &needles[index], shape->gate_letters + at)];
    }
    return plain && (shape->gate_letters > 0 || shape->gaps == 0) &&
           shape->core_letters > shape->errors;
}
