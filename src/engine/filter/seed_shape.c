#include "engine/filter/seed_shape.h"

#include "base/sizes.h"

enum {
    MOST_AMBIGUITY = 20,   /* half bits: a piece stands for at most about a thousand plain ones */
    MOST_OPEN_LETTERS = 5, /* of a key */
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
                        const struct seed_pieces *pieces, size_t piece, size_t from)
{
    if (needle->plain)
        return from;
    const size_t length = seed_piece_length(pieces, piece);
    unsigned ambiguity = 0;
    for (size_t end = from; end < needle->length; end++) {
        ambiguity += ambiguity_of(codes, needle->letters[end]);
        if (end + 1 < from + length)
            continue;
        const size_t offset = end + 1 - length;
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
        const size_t offset = seed_pieces_next(codes, needle, pieces, piece, from);
        if (offset == SIZE_MAX)
            return false;
        from = offset + seed_piece_length(pieces, piece);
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

/* Each letter that a piece lacks leaves one more open in its last keys. */
static double keys_of_piece(struct seed_shape shape, size_t length, unsigned radius, bool gaps)
{
    const size_t enough = shape.letters + shape.stride - 1;
    const size_t most_open = size_less(enough, length);
    const size_t open_keys = size_min(most_open, shape.stride);
    const size_t endings =
        (((size_t)4 << 2 * most_open) - ((size_t)4 << 2 * (most_open - open_keys))) / 3;
    return (double)(shape.stride - open_keys + endings) *
           neighbours(shape, radius, gaps, length > enough);
}

static double count_keys(struct seed_shape shape, const struct seed_pieces *pieces, bool gaps)
{
    const double last = keys_of_piece(shape, pieces->last_length, pieces->last_radius, gaps);
    return pieces->count == 1 ? last
                              : last + (double)(pieces->count - 1) *
                                           keys_of_piece(shape, pieces->length, shape.radius, gaps);
}

/* The last piece may allow fewer errors, so it can spare letters for the others. */
static void lengthen_first_pieces(struct seed_shape shape, size_t letters, size_t shortest,
                                  struct seed_pieces *pieces)
{
    for (struct seed_pieces tried = *pieces; pieces->count > 1; *pieces = tried) {
        tried.length++;
        tried.last_length = size_less(letters, (tried.count - 1) * tried.length);
        if (tried.last_length < shortest ||
            (tried.keys = count_keys(shape, &tried, false)) >= pieces->keys)
            return;
    }
}

bool seed_pieces_cut(const struct query *query, const struct seed_codes *codes,
                     struct seed_shape shape, const struct needle *needle,
                     struct seed_pieces *pieces)
{
    const uint32_t errors = query_most_errors(query, needle);
    const bool gaps = query->options.gaps && shape.radius > 0;
    const size_t enough = shape.letters + shape.stride - 1;
    const size_t shortest =
        codes->bits != 2 || gaps
            ? enough
            : size_max(size_less(enough, MOST_OPEN_LETTERS), shape.stride + shape.radius);
    const uint32_t count = errors / (shape.radius + 1) + 1;
    const size_t length = size_min(enough + (gaps ? shape.radius : 0), needle->length / count);
    if (length < shortest)
        return false;
    *pieces = (struct seed_pieces){
        .count = count,
        .length = length,
        .last_length =
            length < enough ? size_min(enough, needle->length - (count - 1) * length) : length,
        .last_radius = errors - (count - 1) * (shape.radius + 1),
    };
    pieces->keys = count_keys(shape, pieces, gaps);
    if (length < enough)
        lengthen_first_pieces(shape, needle->length, shortest, pieces);
    if (!needle->plain && !settle_ambiguity(codes, needle, pieces))
        return false;
    pieces->keys *= (1U << pieces->ambiguity / 2) * (pieces->ambiguity % 2 == 0 ? 1 : 1.5);
    return true;
}
