/* The motif is compiled from its last element to its first. There is a plane for each number of
 * errors, called a *level*: it marks the places from which the rest of the motif matches with at
 * most that many. With >> moving a plane toward the start, a letter whose own plane is L gives
 *
 *     level 1 = L & level 1 >> 1 | level 0 >> 1      the letter matches, or it is the error
 *     level 0 = L & level 0 >> 1
 *
 * A spacer of varying length ORs each level with shifted copies of itself. Each operation doubles
 * the range of lengths covered, so the cost does not depend on the number of spellings. For
 * AN{1,2}GT with -k 1, in the text ACGTACCGA, the levels mark these positions:
 *
 *     rest of the motif   level 0   level 1
 *     T                   3         all
 *     GT                  2         2 7
 *     N{1,2}GT            0 1       0 1 5 6
 *     AN{1,2}GT           0         0 4        ACGT matches exactly, and ACCGA with one error
 *
 * The top level gives the starts. Every simplification can only mark more of them: the optional
 * copies of a letter count as a spacer, as does a class that passes most letters, and only as much
 * of the motif is used as makes a chance start rare. */
#include "engine/motif/levels.h"

#include "base/memory.h"
#include "base/sizes.h"

enum {
    /* The motif's letters are used until they give BITS_WANTED bits of information, plus
     * BITS_PER_ERROR for each error. A letter that passes a quarter of the input gives 2 bits. */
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

/* The bits of information in a match of this class, rounded down: log2 of the number of usual
 * letters (4 or 20) over the number that the class passes. */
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

/* Returns the plane for a class, adding a test if no equal one exists. Letters with the same low
 * four bits are not told apart. Once the tests are used up, a new class gets the full plane. */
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

/* Adds the operation target = either | mask & source >> shift, and returns the plane with the
 * result. If that is sure to be all ones, it adds nothing. The source may be the target, because
 * each word is read before it is overwritten. */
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

/* The plane that holds a level. The plane after it is that level's temporary. */
static uint16_t home_of(size_t level)
{
    return (uint16_t)(LEVELS_FIRST_LEVEL + 2 * level);
}

/* Puts one letter before the rest of the motif. Levels are updated from the top down, since a
 * substituted or missing letter needs the level below as it was before. An extra letter in the
 * input needs the level below as it is afterwards, so a second loop adds those from the bottom
 * up. */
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

/* Puts a spacer of `least` to `most` letters before the rest. With gaps, level n widens that range
 * by n on each side, since each error can add or remove a letter. */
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

/* Returns how many of the motif's first elements are worth testing, and sets `*last_letters` to how
 * many letters of the last of them are. */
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
