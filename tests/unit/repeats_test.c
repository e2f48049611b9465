/* Checks the pair finder behind --repeats and --common against a comparison of every two
 * positions. */
#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "check.h"
#include "index_build/suffixes.h"
#include "repeats/pair_finder.h"

enum {
    MOST_LETTERS = 70,
    LONG_RUN = 200000,
};

struct matches {
    struct match *items;
    size_t count;
    size_t capacity;
};

static bool keep(void *context, const struct match *match)
{
    struct matches *const matches = context;
    matches->items =
        memory_grow(matches->items, &matches->capacity, matches->count + 1, sizeof *match);
    matches->items[matches->count++] = *match;
    return true;
}

static bool run_finder(const struct repeat_request *request, struct span letters,
                       match_receiver *receive, void *context)
{
    struct buffer symbols = {0};
    pair_finder_encode(&symbols, letters);
    struct pair_finder *const finder = pair_finder_create(request, &symbols);
    const bool ended = pair_finder_run(finder, receive, context);
    pair_finder_free(finder);
    return ended;
}

/* The base at `at` in capitals, with U as T. Returns 0 for any other byte, or outside the
 * letters. */
static uint8_t base_at(struct span letters, size_t at)
{
    const uint8_t letter = at < letters.length ? ascii_upper(letters.bytes[at]) : '\n';
    if (letter == 'U')
        return 'T';
    return strchr("ACGT", letter) != NULL ? letter : 0;
}

static bool agree(struct span letters, size_t first, size_t second, bool minus)
{
    const uint8_t base = base_at(letters, first);
    return base != 0 && base_at(letters, second) == (minus ? alphabet_complement(base) : base);
}

/* The maximal match that starts by pairing the letters at `first` and `second`. Its length is 0 if
 * there is none. */
static struct match match_from(struct span letters, size_t first, size_t second, bool minus)
{
    const size_t step = minus ? SIZE_MAX : 1;
    struct match match = {.first = (uint32_t)first, .minus = minus};
    if (agree(letters, first - 1, second - step, minus))
        return match;
    while (agree(letters, first + match.length, second + step * match.length, minus))
        match.length++;
    match.second = (uint32_t)(minus ? second + 1 - match.length : second);
    return match;
}

static bool is_asked_for(const struct repeat_request *request, struct match match)
{
    if (match.length == 0 || match.length < request->shortest ||
        request->strands == (match.minus ? STRANDS_PLUS : STRANDS_MINUS))
        return false;
    if (request->between)
        return match.first < request->second_from && match.second >= request->second_from;
    return match.first < match.second || (match.first == match.second && match.minus);
}

static int compare_matches(const void *left, const void *right)
{
    const struct match *const one = left;
    const struct match *const other = right;
    if (one->first != other->first)
        return one->first < other->first ? -1 : 1;
    if (one->length != other->length)
        return one->length < other->length ? -1 : 1;
    if (one->second != other->second)
        return one->second < other->second ? -1 : 1;
    return (int)one->minus - (int)other->minus;
}

static void consider(const struct repeat_request *request, struct match match,
                     struct matches *matches)
{
    const uint32_t to_beat =
        request->shortest == 0 && matches->count > 0 ? matches->items[0].length : 0;
    if (!is_asked_for(request, match) || match.length < to_beat)
        return;
    if (request->shortest == 0 && match.length > to_beat)
        matches->count = 0;
    keep(matches, &match);
}

static struct matches brute_force(const struct repeat_request *request, struct span letters)
{
    struct matches matches = {0};
    for (size_t first = 0; first < letters.length; first++) {
        for (size_t second = 0; second < letters.length; second++) {
            consider(request, match_from(letters, first, second, false), &matches);
            consider(request, match_from(letters, first, second, true), &matches);
        }
    }
    if (matches.count > 0)
        qsort(matches.items, matches.count, sizeof *matches.items, compare_matches);
    return matches;
}

/* Few different letters and short periods make deep suffix trees; N, R and newlines break
 * matches. */
static void append_sequence(struct random *random, struct buffer *letters)
{
    static const char *const alphabets[] = {"A", "AT", "AC", "ACGT", "ACGTacgtUuNR\n", "AAAT\n"};
    if (random_one_in(random, 30))
        return;
    const size_t length = random_below(random, MOST_LETTERS);
    const size_t period = random_one_in(random, 3) ? random_between(random, 1, 9) : length;
    uint8_t *const target = buffer_reserve(letters, length);
    random_letters(random, alphabets[random_below(random, COUNT_OF(alphabets))], target, length);
    for (size_t at = period; at < length; at++)
        target[at] = random_one_in(random, 20) ? target[at] : target[at - period];
    letters->length += length;
    buffer_append_byte(letters, '\n');
}

static bool only_bases_are_encoded(struct random *random)
{
    static const uint8_t bases[SYMBOL_COUNT] = {0, 'A', 'C', 'G', 'T'};
    uint8_t bytes[MOST_LETTERS];
    for (size_t at = 0; at < sizeof bytes; at++)
        bytes[at] = (uint8_t)random_next(random);
    const struct span letters = {bytes, sizeof bytes};
    struct buffer symbols = {0};
    pair_finder_encode(&symbols, letters);
    bool same = symbols.length == letters.length;
    for (size_t at = 0; same && at < letters.length; at++)
        same = bases[symbols.bytes[at]] == base_at(letters, at);
    buffer_free(&symbols);
    return same;
}

static bool agrees_with_brute_force(struct random *random)
{
    struct repeat_request request = {.between = random_one_in(random, 2)};
    request.strands = (enum strands)random_below(random, 3);
    request.shortest = random_below(random, 7);
    request.least_held = random_one_in(random, 2) ? 0 : MIB;
    struct buffer letters = {0};
    append_sequence(random, &letters);
    request.second_from = letters.length;
    append_sequence(random, &letters);

    struct matches expected = brute_force(&request, buffer_span(&letters));
    struct matches actual = {0};
    bool same = run_finder(&request, buffer_span(&letters), keep, &actual) &&
                actual.count == expected.count;
    for (size_t index = 0; same && index < actual.count; index++)
        same = compare_matches(&actual.items[index], &expected.items[index]) == 0;
    memory_free(expected.items);
    memory_free(actual.items);
    buffer_free(&letters);
    return same || check_failed("%zu matches for %zu", actual.count, expected.count);
}

/* A quadratic step would take minutes on this input. The only maximal matches pair the start of the
 * run with the start of each later period. */
static bool tandem_repeat_is_linear(struct random *random)
{
    const struct repeat_request request = {.strands = STRANDS_BOTH, .shortest = 1};
    const size_t period = random_between(random, 1, 2);
    struct buffer letters = {0};
    for (size_t at = 0; at < LONG_RUN; at++)
        buffer_append_byte(&letters, at % period == 0 ? 'A' : 'C');
    buffer_append_byte(&letters, '\n');
    struct matches matches = {0};
    run_finder(&request, buffer_span(&letters), keep, &matches);
    memory_free(matches.items);
    buffer_free(&letters);
    CHECK(matches.count == LONG_RUN / period - 1);
    return true;
}

static bool take_some(void *context, const struct match *match)
{
    size_t *const left = context;
    (void)match;
    return --*left > 0;
}

/* This input has billions of matches, so the test ends in good time only if the first are delivered
 * before the rest are found. */
static bool stops_when_told(struct random *random)
{
    const struct repeat_request request = {.strands = STRANDS_BOTH, .shortest = 1};
    struct buffer letters = {0};
    random_letters(random, "ACGT", buffer_reserve(&letters, LONG_RUN), LONG_RUN);
    letters.length = LONG_RUN;
    buffer_append_byte(&letters, '\n');
    size_t left = 1000;
    const bool ended = run_finder(&request, buffer_span(&letters), take_some, &left);
    buffer_free(&letters);
    CHECK(!ended && left == 0);
    return true;
}

int main(void)
{
    static const struct property properties[] = {
        {"every byte but a base is a stop", only_bases_are_encoded, 100},
        {"maximal matches are those of brute force, in order", agrees_with_brute_force, 1500},
        {"a tandem repeat takes linear time", tandem_repeat_is_linear, 4},
        {"matches come in batches, and stop when told", stops_when_told, 1},
    };
    struct fault fault;
    /* Only the first property can run in a build that cannot sort suffixes. */
    const bool can_sort = suffixes_available("--repeats", &fault);
    return check_properties(properties, can_sort ? COUNT_OF(properties) : 1);
}
