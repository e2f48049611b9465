/* Applies the options that take a value, and those where the last one given wins, as they are read.
 * implied.c applies the rest, once the whole command line is known. */
#include <inttypes.h>

#include "base/number.h"
#include "base/sizes.h"
#include "cli/command.h"
#include "pattern/genetic_code.h"

enum {
    MOST_THREADS = 1024,
    WHOLE_PERCENT = 100,
};

/* Sums of positions and these amounts must not wrap. */
#define LONGEST_STRETCH (UINT64_C(1) << 40)

struct value {
    enum option_id id;
    const char *name; /* the option as typed */
    const char *text;
    struct fault *fault;
};

static bool take_number(const struct value *value, uint64_t low, uint64_t high, uint64_t *number)
{
    if (number_parse(span_of_string(value->text), low, high, number))
        return true;
    if (high == NUMBER_MAX)
        return fault_set(
            value->fault, "%s takes a whole number from %" PRIu64 " up%s, not '%s'", value->name,
            low, option_choice(value->id, 0) != NULL ? " or the word longest" : "", value->text);
    return fault_set(value->fault,
                     "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                     value->name, low, high, value->text);
}

static bool take_small_number(const struct value *value, uint32_t low, uint32_t high,
                              uint32_t *number)
{
    uint64_t wide = 0;
    const bool valid = take_number(value, low, high, &wide);
    *number = (uint32_t)wide;
    return valid;
}

static bool take_allowance(const struct value *value, struct match_options *match)
{
    struct span text = span_of_string(value->text);
    uint64_t allowance = 0;
    match->gaps = value->id == OPTION_EDITS;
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

static bool take_costs(const struct value *value, struct match_options *match)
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

static bool take_amplicon(const struct value *value, struct settings *settings)
{
    uint64_t sizes[2] = {0, 0};
    const bool valid = parse_pair(value->text, '-', 0, LONGEST_STRETCH, sizes) ||
                       number_parse(span_of_string(value->text), 0, LONGEST_STRETCH, &sizes[1]);
    if (!valid || sizes[1] == 0 || sizes[0] > sizes[1])
        return fault_set(value->fault,
                         "%s takes the product's size as MAX or MIN-MAX, such as 100-600, not '%s'",
                         value->name, value->text);
    settings->amplicon_min = sizes[0];
    settings->amplicon_max = sizes[1];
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

static bool take_window(const struct value *value, struct window *window)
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

static bool take_flank(const struct value *value, struct report_settings *report)
{
    uint32_t flank = 0;
    const bool valid = take_small_number(value, 0, INT32_MAX, &flank);
    report->flank = flank;
    return valid;
}

static bool take_path(const struct value *value, const char **paths, size_t most)
{
    size_t count = 0;
    if (value->text[0] == '\0')
        return fault_set(value->fault, "%s needs a file's name, and this one is empty",
                         value->name);
    while (count < most && paths[count] != NULL)
        count++;
    if (count == most)
        return fault_set(value->fault, "%s may be given only %s", value->name,
                         most == 1 ? "once" : "once, or twice for mates");
    paths[count] = value->text;
    return true;
}

static bool take_template(const struct value *value, struct report_settings *report)
{
    if (strstr(value->text, "{}") == NULL)
        return fault_set(value->fault,
                         "%s takes a file's name with {} for the pattern's, such as "
                         "'samples/{}.fq.gz', not '%s'",
                         value->name, value->text);
    return take_path(value, report->split_templates, 2);
}

static bool take_genetic_code(const struct value *value, unsigned *code)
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

static bool take_column(const struct value *value, const char *columns[2])
{
    if (columns[0] != NULL && strcmp(columns[0], value->text) == 0)
        return true;
    if (columns[1] != NULL)
        return fault_set(value->fault, "%s may be given once, or twice for pairs of primers",
                         value->name);
    columns[columns[0] != NULL] = value->text;
    return true;
}

static void set_choice(struct command *command, const struct value *value, size_t index)
{
    struct settings *const settings = command->settings;
    if (value->id == OPTION_STRAND)
        settings->match.strands = (enum strands)index;
    else if (value->id == OPTION_INPUT)
        settings->format = (enum input_format)index;
    else if (value->id == OPTION_ALPHABET)
        settings->letters.alphabet = (enum alphabet)index;
    else if (value->id == OPTION_BEST)
        settings->report.best = (enum best_scope)(BEST_RECORD + index);
    else if (value->id == OPTION_TRIM)
        settings->report.trim = (enum trim_side)(TRIM_BEFORE + index);
    else if (value->id == OPTION_SUMMARY_BY)
        command->summary_by = (enum report_mode)(REPORT_SUMMARY_BY_FILE + index);
    else if (value->id == OPTION_COLOR)
        settings->report.color = (enum choice)index;
    else
        settings->engine = engine_find(value->text);
}

static bool take_choice(const struct value *value, struct command *command)
{
    for (size_t index = 0; option_choice(value->id, index) != NULL; index++) {
        if (strcmp(value->text, option_choice(value->id, index)) == 0) {
            set_choice(command, value, index);
            return true;
        }
    }
    struct buffer choices = {0};
    option_append_choices(&choices, value->id, ", ");
    fault_set(value->fault, "%s takes one of %.*s; not '%s'", value->name,
              SPAN_SHOWN(buffer_span(&choices)), value->text);
    buffer_free(&choices);
    return false;
}

static bool take_value(struct command *command, const struct value *value)
{
    struct settings *settings = command->settings;
    struct report_settings *report = &settings->report;
    switch (value->id) {
    case OPTION_PATTERN:
    case OPTION_FILE:
        settings->patterns[settings->pattern_count++] =
            (struct pattern_argument){value->text, value->id == OPTION_FILE};
        return true;
    case OPTION_PATTERN_COLUMN:
        return take_column(value, settings->syntax.columns);
    case OPTION_NAME_COLUMN:
        settings->syntax.name_column = value->text;
        return true;
    case OPTION_MISMATCHES:
    case OPTION_EDITS:
        return take_allowance(value, &settings->match);
    case OPTION_COSTS:
        return take_costs(value, &settings->match);
    case OPTION_EXACT_5P:
        return take_small_number(value, 0, PATTERN_MAX_LETTERS, &settings->match.exact_5p);
    case OPTION_EXACT_3P:
        return take_small_number(value, 0, PATTERN_MAX_LETTERS, &settings->match.exact_3p);
    case OPTION_WINDOW:
        return take_window(value, &settings->match.window);
    case OPTION_OVERHANG:
        return take_small_number(value, 0, PATTERN_MAX_LETTERS, &settings->match.overhang);
    case OPTION_SPLIT:
        return take_template(value, report);
    case OPTION_GENETIC_CODE:
        return take_genetic_code(value, &settings->genetic_code);
    case OPTION_INCLUDE:
    case OPTION_EXCLUDE:
    case OPTION_EXCLUDE_DIR:
        settings->walk.rules[settings->walk.rule_count++] =
            (struct walk_rule){(enum walk_rule_kind)(value->id - OPTION_INCLUDE), value->text};
        return true;
    case OPTION_MAX_COUNT:
        return take_number(value, 0, NUMBER_MAX, &report->max_count);
    case OPTION_AMPLICON:
        return take_amplicon(value, settings);
    case OPTION_IDS:
        return take_path(value, &report->ids_path, 1);
    case OPTION_OUT:
        return take_path(value, report->out_paths, 2);
    case OPTION_UNMATCHED:
        return take_path(value, report->unmatched_paths, 2);
    case OPTION_FLANK:
        return take_flank(value, report);
    case OPTION_AFTER:
        return take_number(value, 0, NUMBER_MAX, &report->after_context);
    case OPTION_BEFORE:
        return take_number(value, 0, NUMBER_MAX, &report->before_context);
    case OPTION_CONTEXT:
        return take_number(value, 0, NUMBER_MAX, &command->context);
    case OPTION_BUILD_INDEX:
        return take_path(value, &command->indexed_path, 1);
    case OPTION_INDEX:
        return take_path(value, &settings->index_path, 1);
    case OPTION_REPEATS:
    case OPTION_COMMON:
        settings->repeat_length = 0;
        return strcmp(value->text, option_choice(value->id, 0)) == 0 ||
               take_number(value, 1, NUMBER_MAX, &settings->repeat_length);
    case OPTION_THREADS:
        return take_small_number(value, 1, MOST_THREADS, &settings->threads);
    default:
        return take_choice(value, command);
    }
}

/* Of two such options, the later one cancels the earlier. */
static enum option_id opposite(enum option_id id)
{
    static const enum option_id pairs[][2] = {
        {OPTION_WITH_FILENAME, OPTION_NO_FILENAME},
        {OPTION_POSITION, OPTION_NO_POSITION},
        {OPTION_BINARY_AS_TEXT, OPTION_SKIP_BINARY},
        {OPTION_FILES_WITH, OPTION_FILES_WITHOUT},
    };
    for (size_t index = 0; index < COUNT_OF(pairs); index++) {
        if (id == pairs[index][0] || id == pairs[index][1])
            return pairs[index][id == pairs[index][0]];
    }
    return OPTION_NONE;
}

static bool may_repeat(enum option_id id)
{
    return id == OPTION_PATTERN || id == OPTION_FILE || id == OPTION_PATTERN_COLUMN ||
           id == OPTION_INCLUDE || id == OPTION_EXCLUDE || id == OPTION_EXCLUDE_DIR ||
           id == OPTION_OUT || id == OPTION_UNMATCHED || id == OPTION_SPLIT;
}

/* --color is left out, since an alias often gives it and it changes no result. */
static void note_second_value(struct command *command, enum option_id id, const char *value)
{
    const char *const earlier = command->values[id];
    command->values[id] = value;
    if (earlier != NULL && strcmp(earlier, value) != 0 && !may_repeat(id) && id != OPTION_COLOR)
        notes_add(&command->notes, NOTE_SECOND_VALUE,
                  "%s takes one value, so '%s' counts and '%s' does not; give it once",
                  command->typed[id], value, earlier);
}

bool command_apply(struct command *command, enum option_id id, const char *value,
                   struct fault *fault)
{
    command->typed[opposite(id)][0] = '\0';
    if (option_table[id].value == NULL)
        return true;
    note_second_value(command, id, value);
    return take_value(command, &(struct value){id, command->typed[id], value, fault});
}
