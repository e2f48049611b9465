#include "search/options.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "pattern/genetic_code.h"

/* Sums of positions and these amounts must not wrap. */
#define LONGEST_STRETCH (UINT64_C(1) << 40)

enum {
    WHOLE_PERCENT = 100,
    LONGEST_READ_WINDOW = 1000, /* a bound past this is more likely a place in a genome */
};

struct search_options options_default(void)
{
    return (struct search_options){.rules.match = {.substitution_cost = 1, .gap_cost = 1}};
}

void options_free(struct search_options *options)
{
    memory_free(options->patterns);
}

void options_add_pattern(struct search_options *options, struct pattern_argument pattern)
{
    options->patterns = memory_grow(options->patterns, &options->pattern_capacity,
                                    options->pattern_count + 1, sizeof pattern);
    options->patterns[options->pattern_count++] = pattern;
}

static bool take_allowance(const struct option_value *value, bool gaps, struct match_options *match)
{
    struct span text = span_of_string(value->text);
    uint64_t allowance = 0;
    match->gaps = gaps;
    match->allowance_is_percent = text.length > 0 && text.bytes[text.length - 1] == '%';
    text.length -= match->allowance_is_percent;
    if (number_parse(text, 0, match->allowance_is_percent ? WHOLE_PERCENT : QUERY_MAX_COST,
                     &allowance)) {
        match->allowance = (uint32_t)allowance;
        return true;
    }
    if (match->gaps && value->text[strspn(value->text, "0123456789.%-+ ")] != '\0')
        return fault_set(value->fault, "%s takes a number of edits, not a pattern; use -p '%s'",
                         value->name, value->text);
    return fault_set(value->fault,
                     "%s takes a whole number up to %d or a percentage such as 10%%, not '%s'",
                     value->name, QUERY_MAX_COST, value->text);
}

static bool parse_pair(const char *text, char separator, uint64_t low, uint64_t high,
                       uint64_t pair[2])
{
    const char *const middle = strchr(text, separator);
    return middle != NULL &&
           number_parse(span_slice(span_of_string(text), 0, (size_t)(middle - text)), low, high,
                        &pair[0]) &&
           number_parse(span_of_string(middle + 1), low, high, &pair[1]);
}

static bool take_costs(const struct option_value *value, struct match_options *match)
{
    uint64_t costs[2];
    if (!parse_pair(value->text, ',', 1, QUERY_MAX_COST, costs))
        return fault_set(value->fault,
                         "%s takes SUB,GAP, two whole numbers from 1 to %d such as 1,2, not '%s'",
                         value->name, QUERY_MAX_COST, value->text);
    match->substitution_cost = (uint32_t)costs[0];
    match->gap_cost = (uint32_t)costs[1];
    return true;
}

static bool take_amplicon(const struct option_value *value, struct amplicon_sizes *amplicon)
{
    uint64_t sizes[2] = {0, 0};
    const bool valid = parse_pair(value->text, '-', 0, LONGEST_STRETCH, sizes) ||
                       number_parse(span_of_string(value->text), 0, LONGEST_STRETCH, &sizes[1]);
    if (!valid || sizes[1] == 0 || sizes[0] > sizes[1])
        return fault_set(value->fault,
                         "%s takes the product's size as MAX or MIN-MAX, such as 100-600, not '%s'",
                         value->name, value->text);
    *amplicon = (struct amplicon_sizes){.shortest = sizes[0], .longest = sizes[1]};
    return true;
}

static bool parse_bound(struct span text, int64_t *bound)
{
    const bool negative = span_starts_with(text, "-");
    uint64_t number = 0;
    const bool valid =
        number_parse(span_slice(text, negative, text.length), 1, NUMBER_MAX, &number);
    *bound = (int64_t)size_min(number, LONGEST_STRETCH) * (negative ? -1 : 1);
    return valid;
}

static bool take_window(const struct option_value *value, struct window *window)
{
    const char *const colon = strchr(value->text, ':');
    if (colon == NULL ||
        !parse_bound((struct span){(const uint8_t *)value->text, (size_t)(colon - value->text)},
                     &window->first) ||
        !parse_bound(span_of_string(colon + 1), &window->last))
        return fault_set(value->fault,
                         "%s takes FROM:TO, which count from 1, or from -1 at the end, such as "
                         "1:150 or -150:-1, not '%s'",
                         value->name, value->text);
    return (window->first > 0) != (window->last > 0) || window->first <= window->last ||
           fault_set(value->fault, "%s %s holds no letter, as FROM comes after TO", value->name,
                     value->text);
}

static bool take_genetic_code(const struct option_value *value, unsigned *code)
{
    uint64_t number = 0;
    const bool valid = number_parse(span_of_string(value->text), 1, UINT8_MAX, &number) &&
                       genetic_code_exists((unsigned)number);
    *code = (unsigned)number;
    return valid || fault_set(value->fault,
                              "%s takes the number of one of NCBI's tables, " GENETIC_CODE_NUMBERS
                              ", not '%s'",
                              value->name, value->text);
}

static bool take_column(const struct option_value *value, const char *columns[2])
{
    if (columns[0] != NULL && strcmp(columns[0], value->text) == 0)
        return true;
    if (columns[1] != NULL)
        return fault_set(value->fault, "%s may be given once, or twice for pairs of primers",
                         value->name);
    columns[columns[0] != NULL] = value->text;
    return true;
}

static bool take_choice(struct search_options *options, option_id id,
                        const struct option_value *value)
{
    const size_t index = option_take_choice(value);
    if (index == SIZE_MAX)
        return false;
    if (id == OPTION_STRAND)
        options->rules.match.strands = (enum strands)index;
    else if (id == OPTION_INPUT)
        options->format = (enum input_format)index;
    else if (id == OPTION_ALPHABET)
        options->rules.letters.alphabet = (enum alphabet)index;
    else if (id == OPTION_BEST)
        options->best = (enum best_scope)(BEST_RECORD + index);
    else
        options->rules.engine = engine_find(value->text);
    return true;
}

bool options_set(struct search_options *options, option_id id, const struct option_value *value)
{
    struct match_options *const match = &options->rules.match;
    switch (id) {
    case OPTION_PATTERN:
    case OPTION_FILE:
        options_add_pattern(
            options, (struct pattern_argument){.text = value->text, .is_file = id == OPTION_FILE});
        return true;
    case OPTION_PATTERN_COLUMN:
        return take_column(value, options->syntax.columns);
    case OPTION_NAME_COLUMN:
        options->syntax.name_column = value->text;
        return true;
    case OPTION_MISMATCHES:
    case OPTION_EDITS:
        return take_allowance(value, id == OPTION_EDITS, match);
    case OPTION_COSTS:
        return take_costs(value, match);
    case OPTION_EXACT_5P:
        return option_take_small_number(value, 0, PATTERN_MAX_LETTERS, &match->exact_5p);
    case OPTION_EXACT_3P:
        return option_take_small_number(value, 0, PATTERN_MAX_LETTERS, &match->exact_3p);
    case OPTION_WINDOW:
        return take_window(value, &match->window);
    case OPTION_OVERHANG:
        return option_take_small_number(value, 0, PATTERN_MAX_LETTERS, &match->overhang);
    case OPTION_GENETIC_CODE:
        return take_genetic_code(value, &options->rules.genetic_code);
    case OPTION_AMPLICON:
        return take_amplicon(value, &options->rules.amplicon);
    default:
        return take_choice(options, id, value);
    }
}

#define LIST OPTION_LIST
#define ERRORS OPTION_MISMATCHES, OPTION_EDITS
#define WHOLE OPTION_WORD, OPTION_LINE
#define COLUMNS OPTION_PATTERN_COLUMN, OPTION_NAME_COLUMN

/* An option that would be ignored in a way that misleads is refused; one that only says what
 * already holds is not. */
static const struct conflict conflicts[] = {
    {LIST(OPTION_MISMATCHES), LIST(OPTION_EDITS), "-e allows substitutions too, so choose one"},
    {LIST(OPTION_REGEX), LIST(OPTION_FIXED_STRINGS), "a pattern is either a regex or literal"},
    {LIST(OPTION_REGEX), LIST(ERRORS), "a regex allows no errors; IUPAC codes do"},
    {LIST(OPTION_REGEX), LIST(OPTION_AMPLICON), "that takes literal patterns"},
    {LIST(OPTION_REGEX), LIST(COLUMNS), "a file of regexes has one on each line"},
    {LIST(WHOLE), LIST(ERRORS, OPTION_AMPLICON), "whole words and lines are matched exactly"},
    {LIST(OPTION_NO_IUPAC), LIST(OPTION_TEXT_IUPAC), "codes either have their meaning or do not"},
    {LIST(OPTION_PAIRED), LIST(OPTION_INTERLEAVED), "mates are in two files or in one"},
    {LIST(OPTION_BY_NAME), LIST(OPTION_DNA, OPTION_CIRCULAR, OPTION_AMPLICON, OPTION_TEXT_IUPAC),
     "it searches headers, not sequences"},
    {LIST(OPTION_OVERLAP), LIST(OPTION_NO_OVERLAP), "hits either may overlap or may not"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_AMPLICON, OPTION_NO_IUPAC, OPTION_TEXT_IUPAC),
     "that is for patterns of DNA"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_BY_NAME, WHOLE),
     "only the sequences of records are translated"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_OVERHANG), "a record may end within a codon"},
    {LIST(OPTION_WINDOW), LIST(OPTION_AMPLICON),
     "a product's primers lie on opposite strands; --amplicon bounds its size"},
    {LIST(OPTION_OVERHANG), LIST(WHOLE), "whole words and lines are matched exactly"},
};

static bool check_needs(const struct option_use *uses, struct fault *fault)
{
    const char *const column = option_first_given(uses, LIST(COLUMNS));
    if (option_is_given(uses, OPTION_COSTS) && !option_is_given(uses, OPTION_EDITS))
        return fault_set(fault, "--costs needs -e N, the highest total cost");
    if (option_is_given(uses, OPTION_GENETIC_CODE) && !option_is_given(uses, OPTION_TRANSLATE))
        return fault_set(fault, "--genetic-code needs --translate");
    return column == NULL || option_is_given(uses, OPTION_FILE) ||
           fault_set(fault, "%s needs a table of patterns, given with -f", column);
}

bool options_expect_dna(const struct search_options *options, const struct option_use *uses,
                        const option_id *list, struct fault *fault)
{
    const enum alphabet alphabet = options->rules.letters.alphabet;
    const char *const given = option_first_given(uses, list);
    return alphabet == ALPHABET_DNA || given == NULL ||
           fault_set(fault, "%s cannot be used with --alphabet %s: it is for DNA", given,
                     alphabet_name(alphabet));
}

static bool check_alphabet(const struct search_options *options, const struct option_use *uses,
                           struct fault *fault)
{
    const enum alphabet alphabet = options->rules.letters.alphabet;
    if (option_is_given(uses, OPTION_BY_NAME) && option_is_given(uses, OPTION_ALPHABET) &&
        alphabet != ALPHABET_TEXT)
        return fault_set(fault, "--by-name cannot be used with --alphabet %s: headers are text",
                         alphabet_name(alphabet));
    if (option_is_given(uses, OPTION_BY_NAME) && options->rules.match.strands == STRANDS_MINUS)
        return option_refuse(fault, "--by-name", "--strand -", "headers are text");
    return options_expect_dna(
        options, uses, LIST(OPTION_DNA, OPTION_AMPLICON, OPTION_TEXT_IUPAC, OPTION_TRANSLATE),
        fault);
}

static void imply_input(struct search_options *options, const struct option_use *uses)
{
    options->by_name = option_is_given(uses, OPTION_BY_NAME);
    options->paired = option_is_given(uses, OPTION_PAIRED);
    options->interleaved = option_is_given(uses, OPTION_INTERLEAVED);
    options->circular = option_is_given(uses, OPTION_CIRCULAR);
    options->gaps = option_is_given(uses, OPTION_DROP_GAPS) ? GAPS_DROPPED
                    : options->by_name                      ? GAPS_KEPT
                                                            : GAPS_NOTED;
}

/* --alphabet describes the input, which --translate needs to be DNA. From here on it describes the
 * patterns, which are then protein. */
static void imply_alphabet(struct search_options *options, const struct option_use *uses)
{
    struct letter_options *const letters = &options->rules.letters;
    const bool stated = option_first_given(uses, LIST(OPTION_ALPHABET, OPTION_DNA)) != NULL;
    const bool translated = option_is_given(uses, OPTION_TRANSLATE);
    options->surely_dna = stated && letters->alphabet == ALPHABET_DNA;
    options->alphabet_given = stated || options->by_name || translated;
    if (options->by_name || translated)
        letters->alphabet = translated ? ALPHABET_PROTEIN : ALPHABET_TEXT;
    if (translated && options->rules.genetic_code == 0)
        options->rules.genetic_code = 1;
    letters->no_iupac = option_is_given(uses, OPTION_NO_IUPAC);
    letters->text_iupac = option_is_given(uses, OPTION_TEXT_IUPAC);
    letters->ignore_case = option_is_given(uses, OPTION_IGNORE_CASE);
}

static void imply_matching(struct search_options *options, const struct option_use *uses)
{
    struct pattern_syntax *const syntax = &options->syntax;
    struct match_options *const match = &options->rules.match;
    syntax->regex = option_is_given(uses, OPTION_REGEX);
    syntax->fixed = option_is_given(uses, OPTION_FIXED_STRINGS);
    syntax->literal = syntax->reads || option_first_given(uses, LIST(OPTION_FIXED_STRINGS, ERRORS,
                                                                     OPTION_BY_NAME)) != NULL;
    syntax->by_name = options->by_name;
    syntax->no_iupac = options->rules.letters.no_iupac;
    syntax->text_iupac = options->rules.letters.text_iupac;
    syntax->samples = options->best == BEST_UNIQUE &&
                      (options->paired || options->interleaved || options->by_name);
    match->overlap = option_is_given(uses, OPTION_OVERLAP);
    match->whole_lines = option_is_given(uses, OPTION_LINE);
    match->whole_words = option_is_given(uses, OPTION_WORD) && !match->whole_lines;
    match->skip_short = syntax->reads;
    options->no_overlap = option_is_given(uses, OPTION_NO_OVERLAP);
}

bool options_check(struct search_options *options, const struct option_use *uses,
                   struct notes *notes, struct fault *fault)
{
    const struct window window = options->rules.match.window;
    if (!option_check_conflicts(uses, conflicts, COUNT_OF(conflicts), fault) ||
        !check_needs(uses, fault) || !check_alphabet(options, uses, fault))
        return false;
    imply_input(options, uses);
    imply_alphabet(options, uses);
    imply_matching(options, uses);
    if ((window.first > LONGEST_READ_WINDOW || window.last > LONGEST_READ_WINDOW) &&
        !option_is_given(uses, OPTION_STRAND) && !options->by_name)
        notes_add(
            notes, NOTE_WINDOW_AS_REGION,
            "--window counts along each strand, so on - it lies that far from the record's other "
            "end; for one region, search with --strand +, and again for the reverse complement");
    return true;
}
