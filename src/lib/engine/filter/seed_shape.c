#include "engine/filter/seed_shape.h"

#include "base/sizes.h"
#include "engine/filter/seed_suffix.h"

enum {
    MOST_AMBIGUITY = 20,   /* half bits: a segment stands for at most about a thousand plain ones */
    MOST_OPEN_LETTERS = 5, /* how many letters of a key may lie past the end of its segment */
    CASE_BIT = 0x20,
};

/* Each ambiguity code packs as one of the bases that it stands for, except W, which has the same
 * low four bits as G. N packs as C, since the input has long runs of N, and needles rarely have
 * runs of C. */
const uint8_t seed_code_of_nibble[16] = {0, 0, 2, 1, 3, 3, 2, 2, 1, 1, 0, 2, 0, 1, 1, 0};

void seed_codes_init(struct seed_codes *codes, const struct letter_rule *rule)
{
    *codes = (struct seed_codes){.bits = 8, .ignored_bits = rule->fold['a'] == 'A' ? CASE_BIT : 0};
    if (rule->options.alphabet != ALPHABET_DNA)
        return;
    codes->bits = 2;
    memcpy(codes->of_nibble, seed_code_of_nibble, sizeof codes->of_nibble);
    for (unsigned wanted = 1; wanted <= BASE_ANY; wanted++) {
        const uint8_t letter = alphabet_codes[wanted];
        for (unsigned seen = 1; seen <= BASE_ANY; seen++) {
            const uint8_t code = alphabet_codes[seen];
            if (rule->matches[letter][code] && (seen & ~wanted) == 0)
                codes->sets[letter] |= (uint8_t)(1U << codes->of_nibble[code % 16]);
        }
    }
}

static unsigned ambiguity_of(const struct seed_codes *codes, uint8_t letter)
{
    static const uint8_t half_bits[16] = {0, 0, 0, 2, 0, 2, 2, 3, 0, 2, 2, 3, 2, 3, 3, 4};
    return half_bits[codes->sets[letter]];
}

size_t seed_segments_next(const struct seed_codes *codes, const struct needle *needle,
                          const struct seed_segments *segments, size_t segment, size_t from)
{
    if (needle->plain)
        return from;
    const size_t length = seed_segment_length(segments, segment);
    unsigned ambiguity = 0;
    for (size_t end = from; end < needle->length; end++) {
        ambiguity += ambiguity_of(codes, needle->letters[end]);
        if (end + 1 < from + length)
            continue;
        const size_t offset = end + 1 - length;
        if (ambiguity <= segments->ambiguity)
            return offset;
        ambiguity -= ambiguity_of(codes, needle->letters[offset]);
    }
    return SIZE_MAX;
}

static bool all_segments_fit(const struct seed_codes *codes, const struct needle *needle,
                             const struct seed_segments *segments)
{
    for (size_t segment = 0, from = 0; segment < segments->count; segment++) {
        const size_t offset = seed_segments_next(codes, needle, segments, segment, from);
        if (offset == SIZE_MAX)
            return false;
        from = offset + seed_segment_length(segments, segment);
    }
    return true;
}

/* Sets the lowest limit on ambiguity at which all the segments fit into the needle, by a binary
 * search that tries 0 first. Returns false if that is over MOST_AMBIGUITY. */
static bool settle_ambiguity(const struct seed_codes *codes, const struct needle *needle,
                             struct seed_segments *segments)
{
    unsigned low = 0;
    unsigned high = MOST_AMBIGUITY + 1;
    while (low < high) {
        segments->ambiguity = low == 0 ? 0 : (low + high) / 2;
        if (all_segments_fit(codes, needle, segments))
            high = segments->ambiguity;
        else
            low = segments->ambiguity + 1;
    }
    segments->ambiguity = low;
    return low <= MOST_AMBIGUITY;
}

/* A letter can change in 3 ways by substitution, and in more with gaps. There are more still if the
 * segment has no spare letters: after a deletion it runs out, and the key's last letter can be any
 * base. */
double seed_neighbours(struct seed_shape shape, unsigned radius, bool gaps, bool spare_letters)
{
    const double changes = !gaps ? 3 : spare_letters ? 6.5 : 8.5;
    double total = 1;
    double exactly = 1;
    if (shape.by_thirds)
        return 1 + 2 * radius;
    for (unsigned errors = 0; errors < radius; errors++) {
        exactly *= changes * (double)size_sub_or_zero(shape.letters, errors) / (errors + 1);
        total += exactly;
    }
    return total;
}

/* Estimates the keys of one segment, over all its `stride` offsets. A key that runs n letters past
 * the end of the segment is entered with 4^n endings, and `endings` sums that geometric series. */
static double keys_of_segment(struct seed_shape shape, size_t length, unsigned radius, bool gaps)
{
    const size_t enough = shape.letters + shape.stride - 1;
    const size_t most_open = size_sub_or_zero(enough, length);
    const size_t open_keys = size_min(most_open, shape.stride);
    const size_t endings =
        (((size_t)4 << 2 * most_open) - ((size_t)4 << 2 * (most_open - open_keys))) / 3;
    return (double)(shape.stride - open_keys + endings) *
           seed_neighbours(shape, radius, gaps, length > enough);
}

static double count_keys(struct seed_shape shape, const struct seed_segments *segments, bool gaps)
{
    const double last = keys_of_segment(shape, segments->last_length, segments->last_radius, gaps);
    return segments->count == 1
               ? last
               : last + (double)(segments->count - 1) *
                            keys_of_segment(shape, segments->length, shape.radius, gaps);
}

/* The last segment may allow fewer errors than the others, and so make fewer keys. This moves
 * letters from it to the others for as long as that lowers the total number of keys. */
static void lengthen_first_segments(struct seed_shape shape, size_t letters, size_t shortest,
                                    struct seed_segments *segments)
{
    for (struct seed_segments tried = *segments; segments->count > 1; *segments = tried) {
        tried.length++;
        tried.last_length = size_sub_or_zero(letters, (tried.count - 1) * tried.length);
        if (tried.last_length < shortest ||
            (tried.keys = count_keys(shape, &tried, false)) >= segments->keys)
            return;
    }
}

/* The key of the last two thirds starts a third after the other keys. A third must therefore be a
 * multiple of the stride, or that key would fall between the positions that are probed. */
static bool may_go_by_thirds(const struct query *query, struct seed_shape shape,
                             const struct needle *needle)
{
    return seed_third(shape) % shape.stride == 0 && needle->plain &&
           !seed_suffix_pays(query, needle);
}

bool seed_segments_cut(const struct query *query, const struct seed_codes *codes,
                       struct seed_shape shape, const struct needle *needle,
                       struct seed_segments *segments)
{
    const uint32_t errors = query_most_errors(query, needle);
    const bool gaps = query->options.gaps && shape.radius > 0;
    const size_t enough = shape.letters + shape.stride - 1;
    const size_t shortest =
        codes->bits != 2 || gaps || shape.by_thirds
            ? enough
            : size_max(size_sub_or_zero(enough, MOST_OPEN_LETTERS), shape.stride + shape.radius);
    const uint32_t count = errors / (shape.radius + 1) + 1;
    const size_t length = size_min(enough + (gaps ? shape.radius : 0), needle->length / count);
    if (length < shortest || (shape.by_thirds && !may_go_by_thirds(query, shape, needle)))
        return false;
    *segments = (struct seed_segments){
        .count = count,
        .length = length,
        .last_length =
            length < enough ? size_min(enough, needle->length - (count - 1) * length) : length,
        .last_radius = errors - (count - 1) * (shape.radius + 1),
    };
    segments->keys = count_keys(shape, segments, gaps);
    if (length < enough)
        lengthen_first_segments(shape, needle->length, shortest, segments);
    if (!needle->plain && !settle_ambiguity(codes, needle, segments))
        return false;
    segments->keys *= (1U << segments->ambiguity / 2) * (segments->ambiguity % 2 == 0 ? 1 : 1.5);
    return true;
}
