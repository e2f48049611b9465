/* Checks windows, overhangs, motifs and translation against the brute force of definition.h. Each
 * search runs from the command line to --tsv, on every instruction set, with random thread counts
 * and chunk sizes. */
#include "check.h"
#include "definition.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "cli/cli.h"
#include "input/source/source.h"
#include "run/settings.h"

#include <unistd.h>

enum {
    MOST_PATTERNS = 4,
    MOST_WORDS = 40,
};

struct trial {
    struct random *random;
    struct definition definition;
    struct defined_pattern patterns[MOST_PATTERNS];
    size_t pattern_count;
    bool unique;
    struct buffer options; /* command-line arguments, separated by spaces */
    struct buffer pattern_file;
    struct buffer input;
    struct buffer expected;
};

static void choose_errors(struct trial *trial)
{
    struct random *const random = trial->random;
    struct definition *const definition = &trial->definition;
    *definition = (struct definition){.allowance = random_below(random, 3),
                                      .gaps = random_one_in(random, 2),
                                      .costs = {1, 1},
                                      .strands = {true, true},
                                      .window = {1, -1}};
    buffer_append_format(&trial->options, "-%c %zu", definition->gaps ? 'e' : 'k',
                         definition->allowance);
    if (definition->gaps && random_one_in(random, 3)) {
        definition->costs[random_below(random, 2)] = 2;
        buffer_append_format(&trial->options, " --costs %zu,%zu", definition->costs[0],
                             definition->costs[1]);
    }
    definition->exact_5p = random_one_in(random, 5) ? random_below(random, 4) : 0;
    definition->exact_3p = random_one_in(random, 5) ? random_below(random, 4) : 0;
    buffer_append_format(&trial->options, " --exact-5p %zu --exact-3p %zu", definition->exact_5p,
                         definition->exact_3p);
}

static void choose_frame(struct trial *trial, bool overhangs)
{
    struct random *const random = trial->random;
    struct definition *const definition = &trial->definition;
    if (definition->protein && definition->genetic_code == NULL) {
        definition->strands[1] = false;
    } else if (random_one_in(random, 3)) {
        definition->strands[random_below(random, 2)] = false;
        buffer_append_format(&trial->options, " --strand %c", definition->strands[0] ? '+' : '-');
    }
    if (random_one_in(random, 2)) {
        const long first = (long)random_between(random, 1, random_one_in(random, 2) ? 1 : 12);
        const long last = first + (long)random_below(random, random_one_in(random, 4) ? 300 : 30);
        const long windows[][2] = {{first, last}, {-last, -first}, {first, -first}, {-last, last}};
        memcpy(definition->window, windows[random_below(random, COUNT_OF(windows))],
               sizeof definition->window);
        buffer_append_format(&trial->options, " --window=%ld:%ld", definition->window[0],
                             definition->window[1]);
    }
    definition->overhang = overhangs && random_one_in(random, 2) ? random_between(random, 1, 4) : 0;
    if (definition->overhang > 0)
        buffer_append_format(&trial->options, " --overhang %zu", definition->overhang);
    /* best_test.c has the rules by which overhangs are ranked. */
    trial->unique = definition->overhang == 0 && random_one_in(random, 2);
    buffer_append_string(&trial->options, trial->unique ? " --best unique" : "");
}

static struct defined_element *add_element(struct defined_pattern *pattern, const char *letters)
{
    struct defined_element *const element = &pattern->elements[pattern->count++];
    *element = (struct defined_element){.least = 1, .most = 1};
    memcpy(element->letters, letters, strlen(letters));
    return element;
}

/* Adds a pattern of plain bases. One in four has its second half mirror its first, to test patterns
 * that are their own reverse complement. */
static void add_plain_pattern(struct trial *trial, const char *bases)
{
    struct defined_pattern *const pattern = &trial->patterns[trial->pattern_count++];
    const size_t length = trial->definition.allowance + trial->definition.overhang +
                          random_between(trial->random, 2, 9);
    const bool palindrome = random_one_in(trial->random, 4);
    uint8_t letters[DEFINITION_MOST_ELEMENTS];
    random_letters(trial->random, bases, letters, length);
    buffer_append_format(&trial->pattern_file, ">%zu\n", trial->pattern_count - 1);
    for (size_t at = 0; at < length; at++) {
        const uint8_t letter = palindrome && 2 * at >= length
                                   ? alphabet_complement(letters[length - 1 - at])
                                   : letters[at];
        add_element(pattern, (char[]){(char)letter, 0});
        buffer_append_byte(&trial->pattern_file, letter);
    }
    buffer_append_byte(&trial->pattern_file, '\n');
}

static void append_repeat(struct buffer *out, const struct defined_element *element,
                          const char *marks)
{
    if (element->least != element->most)
        buffer_append_format(out, "%c%zu,%zu%c", marks[0], element->least, element->most, marks[1]);
    else if (element->most != 1)
        buffer_append_format(out, "%c%zu%c", marks[0], element->most, marks[1]);
}

/* Adds a random motif. Each row of `classes` gives the letters that a class matches, its regex
 * notation and, for protein, its PROSITE notation. */
static void add_motif(struct trial *trial)
{
    static const char *const classes[2][8][3] = {{{"A", "A"},
                                                  {"T", "t"},
                                                  {"C", "C"},
                                                  {"G", "G"},
                                                  {"AT", "[AT]"},
                                                  {"CGT", "[^A]"},
                                                  {"ACGTN", "N"},
                                                  {"ACGTN", "."}},
                                                 {{"K", "K", "K"},
                                                  {"F", "F", "F"},
                                                  {"L", "L", "L"},
                                                  {"*", "*", "*"},
                                                  {"KN", "[NK]", "[KN]"},
                                                  {"FIY", "[FIY]", "[FIY]"},
                                                  {"ABCDEFGHIJLMNOPQRSTUVWXYZ", "[^K]", "{K}"},
                                                  {"ABCDEFGHIJKLMNOPQRSTUVWXYZ", ".", "x"}}};
    struct random *const random = trial->random;
    const struct definition *const definition = &trial->definition;
    struct defined_pattern *const pattern = &trial->patterns[trial->pattern_count++];
    struct buffer *const out = &trial->pattern_file;
    const bool prosite = definition->protein && random_one_in(random, 2);
    pattern->opens = random_one_in(random, 5);
    pattern->closes = random_one_in(random, 5);
    buffer_append_format(out, ">%zu\n%s", trial->pattern_count - 1,
                         !pattern->opens ? ""
                         : prosite       ? " <"
                                         : "^");
    for (size_t shortest = 0, wanted = definition->allowance + definition->overhang +
                                       random_between(random, 2, 5);
         shortest < wanted;) {
        const char *const *const class =
            classes[definition->protein][prosite && shortest == 0 ? 4 : random_below(random, 8)];
        struct defined_element *const element = add_element(pattern, class[0]);
        if (random_one_in(random, 4) && pattern->count < 8) {
            element->least = random_between(random, definition->gaps, 4);
            element->most = element->least + (definition->gaps ? 0 : random_below(random, 3));
        }
        buffer_append_format(out, "%s%s", prosite && pattern->count > 1 ? "-" : "",
                             class[1 + prosite]);
        append_repeat(out, element, prosite ? "()" : "{}");
        shortest += element->least;
    }
    buffer_append_string(out, !pattern->closes ? "\n" : prosite ? ">\n" : "$\n");
}

/* Appends a random spelling of a pattern to the record, perhaps with errors, and perhaps without
 * its first or last letters. */
static void plant(struct trial *trial, const char *letters, struct buffer *record)
{
    struct random *const random = trial->random;
    const struct defined_pattern *const pattern =
        &trial->patterns[random_below(random, trial->pattern_count)];
    const size_t first = random_one_in(random, 3) ? random_below(random, 4) : 0;
    const size_t end =
        size_sub_or_zero(pattern->count, random_one_in(random, 3) ? random_below(random, 4) : 0);
    for (size_t at = first; at < end; at++) {
        const struct defined_element *const element = &pattern->elements[at];
        const size_t count = random_one_in(random, 15)
                                 ? random_below(random, 3)
                                 : random_between(random, element->least, element->most);
        random_letters(random, random_one_in(random, 15) ? letters : element->letters,
                       buffer_reserve(record, count), count);
        record->length += count;
    }
}

static void make_record(struct trial *trial, const char *letters, struct buffer *record)
{
    struct random *const random = trial->random;
    record->length = 0;
    for (size_t parts = random_between(random, 1, 4); parts > 0; parts--) {
        const size_t filler = trial->definition.genetic_code != NULL ? random_below(random, 150)
                              : random_one_in(random, 3)
                                  ? random_below(random, random_one_in(random, 6) ? 250 : 8)
                                  : 0;
        random_letters(random, letters, buffer_reserve(record, filler), filler);
        record->length += filler;
        if (filler == 0 && trial->definition.genetic_code == NULL)
            plant(trial, letters, record);
    }
    if (trial->definition.strands[1] && random_one_in(random, 2) && record->bytes != NULL) {
        struct buffer turned = {0};
        alphabet_reverse_complement(record->bytes, record->length,
                                    buffer_reserve(&turned, record->length));
        memcpy(record->bytes, turned.bytes, record->length);
        buffer_free(&turned);
    }
}

static size_t pattern_length(const struct trial *trial, const struct defined_hit *hit)
{
    const struct defined_pattern *const pattern = &trial->patterns[hit->pattern];
    size_t length = 0;
    for (size_t at = 0; at < pattern->count; at++)
        length += pattern->elements[at].least;
    return trial->definition.gaps ? length : hit->end - hit->start;
}

static bool is_best(const struct trial *trial, const struct defined_hit *hit,
                    const struct defined_hit *hits, size_t count)
{
    for (const struct defined_hit *rival = hits; rival < hits + count; rival++) {
        const bool covers = rival->pattern != hit->pattern && rival->start <= hit->start &&
                            rival->end >= hit->end &&
                            pattern_length(trial, rival) > pattern_length(trial, hit);
        if (rival->errors < hit->errors || (rival->errors == hit->errors && covers))
            return false;
    }
    return true;
}

static void expect(struct trial *trial, size_t number, struct span record)
{
    struct buffer found = {0};
    definition_find(&trial->definition, trial->patterns, trial->pattern_count, record, &found);
    const struct defined_hit *const hits = (const void *)found.bytes;
    const size_t count = found.length / sizeof *hits;
    size_t chosen = SIZE_MAX;
    bool tied = false;
    for (size_t at = 0; trial->unique && at < count; at++) {
        if (is_best(trial, &hits[at], hits, count)) {
            tied |= chosen != SIZE_MAX && chosen != hits[at].pattern;
            chosen = hits[at].pattern;
        }
    }
    for (const struct defined_hit *hit = hits; hit < hits + count; hit++) {
        if (!trial->unique || (!tied && is_best(trial, hit, hits, count)))
            buffer_append_format(&trial->expected, "%zu %zu %zu %c %zu %zu %zu %zu\n", number,
                                 hit->start + 1, hit->end, hit->minus ? '-' : '+', hit->errors,
                                 hit->pattern, hit->errors, hit->gap_letters);
    }
    buffer_free(&found);
}

/* Writes the input and its expected hits. Some records repeat the one before, as real reads do. */
static void make_input(struct trial *trial, const char *letters)
{
    struct buffer record = {0};
    for (size_t number = random_between(trial->random, 1, 14); number > 0; number--) {
        if (record.bytes == NULL || !random_one_in(trial->random, 3))
            make_record(trial, letters, &record);
        buffer_append_format(&trial->input, ">%zu\n%.*s\n", number, (int)record.length,
                             (const char *)record.bytes);
        expect(trial, number, buffer_span(&record));
    }
    buffer_free(&record);
}

/* Reduces a row of --tsv to the form that expect() writes. The match and the CIGAR are replaced by
 * the cost and the number of gap letters that the CIGAR implies. */
static bool digest_row(const struct definition *definition, struct span row, struct buffer *digest)
{
    size_t counts[256] = {0};
    span_take_field(&row, '\t');
    for (size_t column = 0; column < 6; column++) {
        buffer_append_span(digest, span_take_field(&row, '\t'));
        buffer_append_byte(digest, ' ');
    }
    const struct span match = span_take_field(&row, '\t');
    for (size_t at = 0, number = 0; at < row.length; at++) {
        counts[row.bytes[at]] += number;
        number = ascii_is_digit(row.bytes[at]) ? 10 * number + row.bytes[at] - '0' : 0;
    }
    const size_t gaps = counts['I'] + counts['D'];
    CHECK(counts['='] + counts['X'] + counts['D'] == match.length &&
          counts['S'] <= 2 * definition->overhang);
    buffer_append_format(digest, "%zu %zu\n",
                         counts['X'] * definition->costs[0] + gaps * definition->costs[1], gaps);
    return true;
}

static bool output_is_expected(const struct trial *trial, const char *path)
{
    struct fault fault;
    struct buffer table = {0};
    struct buffer digest = {0};
    bool good = source_read_file(path, NULL, &table, &(struct notes){0}, &fault);
    struct span rest = buffer_span(&table);
    for (span_take_field(&rest, '\n'); good && rest.length > 0;)
        good = digest_row(&trial->definition, span_take_field(&rest, '\n'), &digest);
    good = good && span_equals(buffer_span(&digest), buffer_span(&trial->expected));
    buffer_free(&table);
    buffer_free(&digest);
    return good;
}

static bool runs_agree(struct trial *trial, char *const paths[3])
{
    char *words[MOST_WORDS] = {"dnagrep", "--tsv",  "--no-notes", "-f",
                               paths[0],  paths[1], "--out",      paths[2]};
    int count = 8;
    buffer_append_byte(&trial->options, 0);
    char *const options = memory_copy_string((const char *)trial->options.bytes);
    for (char *rest = options; rest != NULL;)
        words[count++] = strsep(&rest, " ");
    struct settings settings;
    bool good = cli_parse(count, words, &settings) == CLI_RUN;
    for (size_t set = 0; good && (settings.source.kernels = simd_available(set)) != NULL; set++) {
        settings.source.pool = random_pool(trial->random);
        settings.source.piece_size =
            random_one_in(trial->random, 4) ? 0 : random_between(trial->random, 64, 200);
        good = grep_run(&settings) ==
                   (trial->expected.length > 0 ? STATUS_SELECTED : STATUS_NOTHING) &&
               output_is_expected(trial, paths[2]);
        pool_free(settings.source.pool);
    }
    cli_free(&settings);
    memory_free(options);
    return good ||
           check_failed("%s, in chunks of %zu; patterns, input and output are %s, %s and %s",
                        trial->options.bytes, settings.source.piece_size, paths[0], paths[1],
                        paths[2]);
}

static bool search_agrees(struct trial *trial, const char *letters)
{
    char *const paths[] = {check_temporary_file(), check_temporary_file(), check_temporary_file()};
    make_input(trial, letters);
    bool good = check_save(paths[0], buffer_span(&trial->pattern_file)) &&
                check_save(paths[1], buffer_span(&trial->input)) && runs_agree(trial, paths);
    for (size_t index = 0; index < COUNT_OF(paths); index++) {
        good = good && unlink(paths[index]) == 0;
        memory_free(paths[index]);
    }
    buffer_free(&trial->options);
    buffer_free(&trial->pattern_file);
    buffer_free(&trial->input);
    buffer_free(&trial->expected);
    return good;
}

static bool windows_and_overhangs(struct random *random)
{
    struct trial trial = {.random = random};
    const char *const bases = random_one_in(random, 3) ? "AT" : "ACGT";
    choose_errors(&trial);
    choose_frame(&trial, true);
    for (size_t count = random_between(random, 1, MOST_PATTERNS); count > 0; count--)
        add_plain_pattern(&trial, bases);
    buffer_append_string(&trial.options,
                         random_one_in(random, 6) ? " --dna --engine naive" : " --dna");
    return search_agrees(&trial, random_one_in(random, 4) ? "ACGTN" : bases);
}

static bool motifs(struct random *random)
{
    struct trial trial = {.random = random};
    choose_errors(&trial);
    trial.definition.protein = random_one_in(random, 2);
    choose_frame(&trial, true);
    for (size_t count = random_between(random, 1, 2); count > 0; count--)
        add_motif(&trial);
    buffer_append_string(&trial.options,
                         trial.definition.protein ? " --alphabet protein" : " --dna");
    return search_agrees(&trial, trial.definition.protein ? "KFLNIY*AQ" : "AAATTTCGN");
}

/* The DNA is mostly A and T, whose codons give the residues that the motifs use, so hits are
 * common. */
static bool translations(struct random *random)
{
    struct trial trial = {.random = random};
    choose_errors(&trial);
    trial.definition.protein = true;
    trial.definition.genetic_code =
        "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSS**VVVVAAAADDEEGGGG";
    choose_frame(&trial, false);
    add_motif(&trial);
    buffer_append_string(&trial.options, " --translate --genetic-code 2 --dna");
    return search_agrees(&trial, random_one_in(random, 2) ? "AAAATTTTCG" : "AAAAAAAATTTTTTTTCGN");
}

int main(void)
{
    static const struct property properties[] = {
        {"windows, overhangs and --best unique follow their definitions", windows_and_overhangs,
         500},
        {"so do motifs of dna and of protein, in both notations", motifs, 400},
        {"so do motifs in translated dna", translations, 150},
    };
    return check_properties(properties, COUNT_OF(properties));
}
