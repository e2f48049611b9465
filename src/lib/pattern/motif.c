/* Inspects, reverses and prints motifs. The parser is in motif_parse.c. */
#include "pattern/motif.h"

#include "base/sizes.h"
#include "pattern/alphabet.h"

#include <inttypes.h>

#include "base/memory.h"

void motif_free(struct motif *motif)
{
    memory_free(motif->elements);
    *motif = (struct motif){0};
}

static uint8_t letter_of_bit(unsigned bit)
{
    return bit == MOTIF_STOP ? '*' : (uint8_t)('A' + bit);
}

static struct motif_element complemented(struct motif_element element)
{
    uint32_t letters = 0;
    for (unsigned bit = 0; bit < MOTIF_STOP; bit++)
        letters |= (element.letters >> bit & 1) << (alphabet_complement(letter_of_bit(bit)) - 'A');
    element.letters = letters;
    return element;
}

void motif_turn(struct motif *motif)
{
    for (size_t low = 0, high = motif->count; low < high--; low++) {
        const struct motif_element element = motif->elements[low];
        motif->elements[low] = complemented(motif->elements[high]);
        motif->elements[high] = complemented(element);
    }
}

uint8_t motif_letter(const struct motif_element *element)
{
    const uint32_t letters = element->letters;
    return (letters & (letters - 1)) == 0 ? letter_of_bit((unsigned)__builtin_ctz(letters)) : '.';
}

bool motif_is_plain(const struct motif *motif)
{
    bool plain = motif->shortest == motif->longest;
    for (size_t index = 0; index < motif->count; index++)
        plain &= motif_letter(&motif->elements[index]) != '.';
    return plain;
}

/* A class that holds most residues is written as a negated one, such as [^P]. */
static void append_class(uint32_t letters, struct motif_style style, struct buffer *out)
{
    const uint32_t all = (1U << MOTIF_STOP) - 1;
    const bool negated =
        style.protein && letters <= all && __builtin_popcount(letters) > MOTIF_STOP / 2;
    if (negated && letters == all) {
        buffer_append_byte(out, '.');
        return;
    }
    buffer_append_string(out, negated ? "[^" : "[");
    for (unsigned bit = 0; bit <= MOTIF_STOP; bit++) {
        if (((negated ? all & ~letters : letters) >> bit & 1) != 0)
            buffer_append_byte(out, letter_of_bit(bit));
    }
    buffer_append_byte(out, ']');
}

void motif_append(const struct motif *motif, struct motif_style style, struct buffer *out)
{
    enum {
        LONGEST_WRITTEN_OUT = 4
    };
    for (const struct motif_element *element = motif->elements;
         element < motif->elements + motif->count; element++) {
        const uint8_t letter = motif_letter(element);
        const bool written_out = letter != '.' && element->least == element->most &&
                                 element->most <= LONGEST_WRITTEN_OUT;
        for (uint32_t copy = 0; letter != '.' && copy < (written_out ? element->most : 1); copy++)
            buffer_append_byte(out, letter);
        if (letter == '.')
            append_class(element->letters, style, out);
        if (element->least != element->most)
            buffer_append_format(out, "{%" PRIu32 ",%" PRIu32 "}", element->least, element->most);
        else if (!written_out && element->most > 1)
            buffer_append_format(out, "{%" PRIu32 "}", element->most);
    }
}

void motif_append_spelling(const struct motif *motif, size_t most, struct buffer *out)
{
    for (size_t index = 0; index < motif->count; index++) {
        const size_t copies = size_min(motif->elements[index].least, most);
        memset(buffer_reserve(out, copies), motif_letter(&motif->elements[index]), copies);
        out->length += copies;
        most -= copies;
    }
}
