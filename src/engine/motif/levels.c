#include "engine/motif/levels.h"

#include "base/memory.h"
#include "base/sizes.h"

enum {
    /* Letters are used until they tell this much, and as much again for each error. A letter that
     * passes a quarter of the input tells 2. */
    BITS_WANTED = 24,
    BITS_PER_ERROR = 6,
    MOST_TESTED = 200,
};

struct compiler {
    struct levels levels;
    bool protein;
    bool gaps;
    size_t errors;
    uint16_t planes[LEVELS_MOST_ERRORS + 1]; /* by level */
};

/* How many of the alphabet's usual letters a class passes, in quarters or twentieths. */
static unsigned bits_told(const struct compiler *compiler, const bool *matches)
{
    const char *const usual = compiler->protein ? "ACDEFGHIKLMNPQRSTVWY" : "ACGT";
    size_t passed = 0;
    unsigned bits = 0;
    for (const char *letter = usual; *letter != 0; letter++)
        passed += matches[(uint8_t)*letter];
    while (size_max(passed, 1) << (bits + 1) <= strlen(usual))
        bits++;
    return bits;
}

/* Letters that share a low half are not told apart. Past the limit, a class passes everything. */
static uint16_t class_plane(struct plane_tests *tests, const bool *matches)
{
    bool passes[16] = {false};
    for (size_t byte = 0; byte < 256; byte++)
        passes[byte % 16] |= matches[byte];
    for (size_t test = 0; test < LEVELS_MOST_CLASSES; test++) {
        uint8_t *const nibbles = tests->nibbles[test / 8];
        const unsigned bit = 7 - test % 8;
        bool same = true;
        for (size_t nibble = 0; nibble < 16; nibble++) {
            nibbles[nibble] |= (uint8_t)((test == tests->count && passes[nibble]) << bit);
            same &= (nibbles[nibble] >> bit & 1) == passes[nibble];
        }
        tests->count += test == tests->count;
        if (same)
            return (uint16_t)(LEVELS_FIRST_CLASS + test);
    }
    return LEVELS_FULL;
}

/* target = either | mask & source >> shift. A source may be its own target, as it is read ahead. */
static uint16_t emit(struct compiler *compiler, uint16_t target, uint16_t either, uint16_t mask,
                     uint16_t source, size_t shift)
{
    struct levels *const levels = &compiler->levels;
    if (either == LEVELS_FULL || (mask == LEVELS_FULL && source == LEVELS_FULL))
        return LEVELS_FULL;
    levels->operations = memory_grow(levels->operations, &levels->capacity, levels->count + 1,
                                     sizeof *levels->operations);
    levels->operations[levels->count++] =
        (struct plane_operation){target, either, mask, source, .shift = (int16_t)shift};
    return target;
}

static uint16_t home_of(size_t level)
{
    return (uint16_t)(LEVELS_FIRST_LEVEL + 2 * level);
}

/* Levels go from the top, since each needs the one below as it was. An extra letter in the input
 * needs the one below as it has become, so those follow from the bottom. */
static void add_letter(struct compiler *compiler, uint16_t letter)
{
    uint16_t *const planes = compiler->planes;
    for (size_t level = compiler->errors + 1; level-- > 0;) {
        const uint16_t below = level > 0 ? planes[level - 1] : LEVELS_EMPTY;
        const uint16_t with_error =
            level == 0 ? LEVELS_EMPTY
                       : emit(compiler, (uint16_t)(home_of(level) + 1),
                              compiler->gaps ? below : LEVELS_EMPTY, LEVELS_FULL, below, 1);
        planes[level] = emit(compiler, home_of(level), with_error, letter, planes[level], 1);
    }
    for (size_t level = 1; compiler->gaps && level <= compiler->errors; level++)
        planes[level] =
            emit(compiler, home_of(level), planes[level], LEVELS_FULL, planes[level - 1], 1);
}

/* With gaps, a spacer's letters may be left out or added to like any others. */
static void add_spacer(struct compiler *compiler, size_t least, size_t most)
{
    for (size_t level = 0; level <= compiler->errors && most > 0; level++) {
        const size_t drift = compiler->gaps ? level : 0;
        const size_t shortest = size_sub_or_zero(least, drift);
        const size_t slack = most + drift - shortest;
        uint16_t *const plane = &compiler->planes[level];
        for (size_t covered = 0, more = 0; covered < slack; covered += more) {
            more = size_min(covered + 1, slack - covered);
            *plane = emit(compiler, home_of(level), *plane, LEVELS_FULL, *plane, more);
        }
        if (shortest > 0)
            *plane = emit(compiler, home_of(level), LEVELS_EMPTY, LEVELS_FULL, *plane, shortest);
    }
}

/* How many elements are used, and how many letters of the last one. */
static size_t choose_prefix(struct compiler *compiler, const struct needle_motif *motif,
                            size_t *last_letters)
{
    const size_t wanted = BITS_WANTED + BITS_PER_ERROR * compiler->errors;
    size_t used = 0;
    for (size_t index = 0, bits = 0, tested = 0, reach = compiler->errors;
         index < motif->motif.count; index++) {
        const struct motif_element *const element = &motif->motif.elements[index];
        const unsigned told = bits_told(compiler, motif->matches[index]);
        const size_t letters =
            told == 0 ? 0
                      : size_min(element->least, size_min(size_divide_up(wanted - bits, told),
                                                          MOST_TESTED - tested));
        if (letters > 0 && reach + letters <= LEVELS_MOST_REACH) {
            used = index + 1;
            *last_letters = letters;
            compiler->levels.reach = reach + letters;
        }
        bits += told * letters;
        tested += letters;
        reach += element->most;
        if (bits >= wanted || tested == MOST_TESTED || reach > LEVELS_MOST_REACH)
            break;
    }
    return used;
}

struct levels levels_compile(const struct query *query, const struct needle *needle)
{
    const struct needle_motif *const motif = &query->motifs[needle->id];
    struct compiler compiler = {.levels.classes.by_nibble = true,
                                .protein = query->rule->options.alphabet == ALPHABET_PROTEIN,
                                .gaps = query_most_gaps(query, needle) > 0,
                                .errors = query_most_errors(query, needle)};
    size_t last_letters = 0;
    if (compiler.errors > LEVELS_MOST_ERRORS)
        return compiler.levels;
    for (size_t level = 0; level <= compiler.errors; level++)
        compiler.planes[level] = LEVELS_FULL;
    const size_t used = choose_prefix(&compiler, motif, &last_letters);
    for (size_t index = used; index-- > 0;) {
        const struct motif_element *const element = &motif->motif.elements[index];
        const size_t letters = index + 1 == used                                 ? last_letters
                               : bits_told(&compiler, motif->matches[index]) > 0 ? element->least
                                                                                 : 0;
        if (index + 1 < used)
            add_spacer(&compiler, element->least - letters, element->most - letters);
        for (size_t copy = 0; copy < letters; copy++)
            add_letter(&compiler, class_plane(&compiler.levels.classes, motif->matches[index]));
    }
    const uint16_t starts = compiler.planes[compiler.errors];
    if (starts == LEVELS_FULL)
        compiler.levels.count = 0;
    else
        emit(&compiler, LEVELS_FIRST_LEVEL, LEVELS_EMPTY, LEVELS_FULL, starts, 0);
    compiler.levels.planes = home_of(compiler.errors + 1);
    return compiler.levels;
}
