#include "engine/filter/seed_shape.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"

enum {
    MOST_AMBIGUITY = 20,   /* half bits: a segment stands for at most about a thousand plain ones */
    MOST_OPEN_LETTERS = 5, /* how many letters of a key may lie past the end of its segment */
    CASE_BIT = 0x20,

    /* the suffix test reads up to this many letters, plus one per error allowed */
    FEWEST_LETTERS = 48,
    MOST_LETTERS = 1000,
    MOST_ERRORS = 127, /* a seed that is still alive after this many errors passes */
    DIAGONALS = 2 * MOST_ERRORS + 3,
    FEWEST_MISMATCHES = 8, /* below this, a look at the needle's packed head does as well */
    /* with fewer letters than this after the key, the test is skipped */
    FEWEST_TELLING_LETTERS = 4,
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
    for (unsigned wanted = 1; wanted <= BASE_ANY; wanted++) {
        const uint8_t letter = alphabet_codes[wanted];
        for (unsigned seen = 1; seen <= BASE_ANY; seen++) {
            const uint8_t code = alphabet_codes[seen];
            if (rule->matches[letter][code] && (seen & ~wanted) == 0)
                codes->sets[letter] |= (uint8_t)(1U << seed_code_of_nibble[code % 16]);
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

struct suffix {
    const bool (*matches)[256];
    const uint8_t *letters;
    const uint8_t *text;
    int length;
};

/* For each diagonal, how many of the letters align with the errors spent so far. */
struct front {
    int lowest; /* of the diagonals in play; the seed's is 0 */
    int highest;
    int16_t reach[DIAGONALS];
};

bool seed_suffix_pays(const struct query *query, const struct needle *needle)
{
    return query_most_errors(query, needle) >= (query->options.gaps ? 1 : FEWEST_MISMATCHES);
}

static inline int slide(const struct suffix *suffix, int at, int diagonal)
{
    while (at < suffix->length && suffix->matches[suffix->letters[at]][suffix->text[at + diagonal]])
        at++;
    return at;
}

static inline int larger(int left, int right)
{
    return left > right ? left : right;
}

static inline int16_t *reach_of(struct front *front, int diagonal)
{
    return &front->reach[MOST_ERRORS + 1 + diagonal];
}

/* Spends one more error on every diagonal, then slides along the matching letters. Returns whether
 * some diagonal has reached the end of the suffix. */
static inline bool advance(const struct suffix *suffix, struct front *front, bool gaps)
{
    if (gaps) {
        *reach_of(front, --front->lowest) = -1;
        *reach_of(front, ++front->highest) = -1;
    }
    *reach_of(front, front->highest + 1) = -1;
    int lower = -1;
    for (int diagonal = front->lowest; diagonal <= front->highest; diagonal++) {
        int16_t *const reach = reach_of(front, diagonal);
        const int at = slide(suffix, larger(lower, larger(reach[0], reach[1]) + 1), diagonal);
        if (at == suffix->length)
            return true;
        lower = *reach;
        *reach = (int16_t)at;
    }
    return false;
}

/* Drops the outer diagonals that have not got as far as `due`; returns whether any is left. */
static inline bool narrow(struct front *front, int due)
{
    while (front->lowest <= front->highest && *reach_of(front, front->lowest) < due)
        front->lowest++;
    while (front->lowest <= front->highest && *reach_of(front, front->highest) < due)
        front->highest--;
    return front->lowest <= front->highest;
}

bool seed_suffix_fits(const struct query *query, struct seed_shape shape, size_t segment_length,
                      const struct needle *needle, size_t offset, struct span text)
{
    const size_t allowed = query_most_errors(query, needle);
    /* The more errors are allowed, the longer the engine takes to refuse a seed, so the further it
     * pays to look. The test may then get past the end of a repeat that the needle shares with the
     * text. */
    const size_t length =
        size_min(needle->length - offset, size_min(FEWEST_LETTERS + allowed, MOST_LETTERS));
    if (length < shape.letters + FEWEST_TELLING_LETTERS ||
        text.length < length + size_min(allowed, MOST_ERRORS))
        return true;
    const struct suffix suffix = {.matches = query->rule->matches,
                                  .letters = needle->letters + offset,
                                  .text = text.bytes,
                                  .length = (int)length};
    struct front front;
    front.lowest = 0;
    front.highest = 0;
    *reach_of(&front, 0) = -1;
    int due = 1 - (int)shape.stride; /* the segment starts less than a stride before the key */
    for (unsigned errors = 0, in_segment = 0; errors <= MOST_ERRORS; errors++) {
        if (advance(&suffix, &front, query->options.gaps && errors > 0))
            return true;
        if (in_segment++ == shape.radius) {
            in_segment = 0;
            due += (int)segment_length;
        }
        if (errors == allowed || !narrow(&front, due))
            return false;
    }
    return true;
}

/* A key in the making: `filled` letters of text, aligned to `used` letters of the segment. */
struct partial_key {
    uint64_t key;
    unsigned filled;
    unsigned used;
    unsigned errors_left;
};

/* Once no error is left, a letter that stands for one base leaves no choice, so a run of such
 * letters is copied into the key without recursing. */
static inline struct partial_key follow_plain_letters(const struct neighbourhood *near,
                                                      struct span segment, struct partial_key part)
{
    const size_t letters = part.errors_left == 0 ? near->key_letters : 0;
    for (; part.filled < letters && part.used < segment.length; part.filled++, part.used++) {
        const unsigned set = near->codes->sets[segment.bytes[part.used]];
        if (set == 0 || (set & (set - 1)) != 0)
            break;
        part.key |= (uint64_t)__builtin_ctz(set) << 2 * part.filled;
    }
    return part;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a key's letters and errors */
static void list_keys(struct neighbourhood *near, struct span segment, struct partial_key part)
{
    part = follow_plain_letters(near, segment, part);
    if (part.filled == near->key_letters) {
        if (near->count == near->capacity)
            near->keys =
                memory_grow(near->keys, &near->capacity, near->count + 1, 2 * sizeof *near->keys);
        near->keys[near->count++] = part.key;
        return;
    }
    const bool within = part.used < segment.length;
    const bool may_gap = near->gaps && part.errors_left > 0 && within;
    const unsigned set = within ? near->codes->sets[segment.bytes[part.used]] : BASE_ANY;
    for (unsigned code = 0; code < 4; code++) {
        const uint64_t key = part.key | (uint64_t)code << 2 * part.filled;
        const unsigned cost = (set >> code & 1) ^ 1;
        if (cost <= part.errors_left)
            list_keys(near, segment,
                      (struct partial_key){.key = key,
                                           .filled = part.filled + 1,
                                           .used = part.used + 1,
                                           .errors_left = part.errors_left - cost});
        if (may_gap && (part.filled > 0 || near->anchored))
            list_keys(near, segment,
                      (struct partial_key){.key = key,
                                           .filled = part.filled + 1,
                                           .used = part.used,
                                           .errors_left = part.errors_left - 1});
    }
    if (may_gap)
        list_keys(near, segment,
                  (struct partial_key){.key = part.key,
                                       .filled = part.filled,
                                       .used = part.used + 1,
                                       .errors_left = part.errors_left - 1});
}

void neighbourhood_list(struct neighbourhood *near, struct span segment, unsigned radius)
{
    near->count = 0;
    list_keys(near, segment, (struct partial_key){.errors_left = radius});
    if (!near->gaps || near->count == 0)
        return;
    sort_numbers(near->keys, near->keys + near->count, near->count);
    size_t kept = 1;
    for (size_t index = 1; index < near->count; index++) {
        near->keys[kept] = near->keys[index];
        kept += near->keys[kept] != near->keys[kept - 1];
    }
    near->count = kept;
}
