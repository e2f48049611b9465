#include "engine/filter/seed_shape.h"

#include "base/sizes.h"

enum {
    MOST_AMBIGUITY = 20, /* half bits: a piece stands for at most about a thousand plain ones */
    CASE_BIT = 0x20,
};

void seed_codes_init(struct seed_codes *codes, const struct letter_rule *rule)
{
    /* Each code packs as one of its own bases, except W, which shares its low half with G. N packs
     * as C, since runs of N are long and runs of C are rare in needles. */
    static const uint8_t of_nibble[16] = {0, 0, 2, 1, 3, 3, 2, 2, 1, 1, 0, 2, 0, 1, 1, 0};
    *codes = (struct seed_codes){.bits = 8, .ignored_bits = rule->fold['a'] == 'A' ? CASE_BIT : 0};
    if (rule->options.alphabet != ALPHABET_DNA)
        return;
    codes->bits = 2;
    memcpy(codes->of_nibble, of_nibble, sizeof of_nibble);
    for (unsigned wanted = 1; wanted <= BASE_ANY; wanted++) {
        const uint8_t letter = alphabet_codes[wanted];
        for (unsigned seen = 1; seen <= BASE_ANY; seen++) {
            const uint8_t code = alphabet_codes[seen];
            if (rule->matches[letter][code] && (seen & ~wanted) == 0)
                codes->sets[letter] |= (uint8_t)(1U << of_nibble[code % 16]);
        }
    }
}

static unsigned ambiguity_of(const struct seed_codes *codes, uint8_t letter)
{
    static const uint8_t half_bits[16] = {0, 0, 0, 2, 0, 2, 2, 3, 0, 2, 2, 3, 2, 3, 3, 4};
    return half_bits[codes->sets[letter]];
}

size_t seed_pieces_next(const struct seed_codes *codes, const struct needle *needle,
                        const struct seed_pieces *pieces, size_t from)
{
    if (needle->plain)
        return from;
    unsigned ambiguity = 0;
    for (size_t end = from; end < needle->length; end++) {
        ambiguity += ambiguity_of(codes, needle->letters[end]);
        if (end + 1 < from + pieces->length)
            continue;
        const size_t offset = end + 1 - pieces->length;
        if (ambiguity <= pieces->ambiguity)
            return offset;
        ambiguity -= ambiguity_of(codes, needle->letters[offset]);
    }
    return SIZE_MAX;
}

static bool all_pieces_fit(const struct seed_codes *codes, const struct needle *needle,
                           const struct seed_pieces *pieces)
{
    for (size_t piece = 0, from = 0; piece < pieces->count; piece++) {
        const size_t offset = seed_pieces_next(codes, needle, pieces, from);
        if (offset == SIZE_MAX)
            return false;
        from = offset + pieces->length;
    }
    return true;
}

/* Finds the lowest ambiguity that leaves enough pieces. */
static bool settle_ambiguity(const struct seed_codes *codes, const struct needle *needle,
                             struct seed_pieces *pieces)
{
    unsigned low = 0;
    unsigned high = MOST_AMBIGUITY + 1;
    while (low < high) {
        pieces->ambiguity = low == 0 ? 0 : (low + high) / 2;
        if (all_pieces_fit(codes, needle, pieces))
            high = pieces->ambiguity;
        else
            low = pieces->ambiguity + 1;
    }
    pieces->ambiguity = low;
    return low <= MOST_AMBIGUITY;
}

/* A gap near the end of a piece leaves a key's last letter open, if the piece has no spare. */
static double neighbours(struct seed_shape shape, unsigned radius, bool gaps, bool spare_letters)
{
    const double changes = !gaps ? 3 : spare_letters ? 6.5 : 8.5;
    double total = 1;
    double exactly = 1;
    for (unsigned errors = 0; errors < radius; errors++) {
        exactly *= changes * (double)size_less(shape.letters, errors) / (errors + 1);
        total += exactly;
    }
    return total;
}

bool seed_pieces_cut(const struct query *query, const struct seed_codes *codes,
                     struct seed_shape shape, const struct needle *needle,
                     struct seed_pieces *pieces)
{
    const uint32_t errors = query_most_errors(query, needle);
    const bool gaps = query->options.gaps;
    const size_t shortest = shape.letters + shape.stride - 1;
    const uint32_t count = errors / (shape.radius + 1) + 1;
    *pieces = (struct seed_pieces){
        .count = count,
        .length = size_min(shortest + (gaps ? shape.radius : 0), needle->length / count),
        .last_radius = errors - (count - 1) * (shape.radius + 1),
    };
    if (pieces->length < shortest || (!needle->plain && !settle_ambiguity(codes, needle, pieces)))
        return false;
    const bool spare_letters = pieces->length > shortest;
    pieces->keys =
        shape.stride * ((count - 1) * neighbours(shape, shape.radius, gaps, spare_letters) +
                        neighbours(shape, pieces->last_radius, gaps, spare_letters));
    pieces->keys *= (1U << pieces->ambiguity / 2) * (pieces->ambiguity % 2 == 0 ? 1 : 1.5);
    return true;
}
