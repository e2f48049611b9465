/* Applies the command's own options that take a value, and those where the last one given wins, as
 * they are read. implied.c applies the rest, once the whole command line is known. */
#include "base/ascii.h"
#include "base/sizes.h"
#include "cli/command.h"

enum {
    MOST_THREADS = 1024,
};

static bool take_flank(const struct option_value *value, struct report_settings *report)
{
    uint32_t flank = 0;
    const bool valid = option_take_small_number(value, 0, INT32_MAX, &flank);
    report->flank = flank;
    return valid;
}

static bool take_path(const struct option_value *value, const char **paths, size_t most)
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

static bool take_template(const struct option_value *value, struct report_settings *report)
{
    if (strstr(value->text, "{}") == NULL)
        return fault_set(value->fault,
                         "%s takes a file's name with {} for the pattern's, such as "
                         "'samples/{}.fq.gz', not '%s'",
                         value->name, value->text);
    return take_path(value, report->split_templates, 2);
}

static bool take_choice(struct command *command, option_id id, const struct option_value *value)
{
    const size_t index = option_take_choice(value);
    if (index == SIZE_MAX)
        return false;
    if (id == OPTION_TRIM)
        command->settings->report.trim = (enum trim_side)(TRIM_BEFORE + index);
    else if (id == OPTION_SUMMARY_BY)
        command->summary_by = (enum report_mode)(REPORT_SUMMARY_BY_FILE + index);
    else
        command->settings->report.color = (enum choice)index;
    return true;
}

static bool take_value(struct command *command, option_id id, const struct option_value *value)
{
    struct settings *settings = command->settings;
    struct report_settings *report = &settings->report;
    switch (id) {
    case OPTION_SPLIT:
        return take_template(value, report);
    case OPTION_INCLUDE:
    case OPTION_EXCLUDE:
    case OPTION_EXCLUDE_DIR:
        settings->walk.rules[settings->walk.rule_count++] =
            (struct walk_rule){(enum walk_rule_kind)(id - OPTION_INCLUDE), value->text};
        return true;
    case OPTION_MAX_COUNT:
        return option_take_number(value, 0, NUMBER_MAX, &report->max_count);
    case OPTION_IDS:
        return take_path(value, &report->ids_path, 1);
    case OPTION_OUT:
        return take_path(value, report->out_paths, 2);
    case OPTION_UNMATCHED:
        return take_path(value, report->unmatched_paths, 2);
    case OPTION_FLANK:
        return take_flank(value, report);
    case OPTION_AFTER:
        return option_take_number(value, 0, NUMBER_MAX, &report->after_context);
    case OPTION_BEFORE:
        return option_take_number(value, 0, NUMBER_MAX, &report->before_context);
    case OPTION_CONTEXT:
        return option_take_number(value, 0, NUMBER_MAX, &command->context);
    case OPTION_BUILD_INDEX:
        return take_path(value, &command->indexed_path, 1);
    case OPTION_INDEX:
        return take_path(value, &command->index_path, 1);
    case OPTION_REPEATS:
    case OPTION_COMMON:
        settings->repeat_length = 0;
        return strcmp(value->text, option_choice(value->row, 0)) == 0 ||
               option_take_number(value, 1, NUMBER_MAX, &settings->repeat_length);
    case OPTION_THREADS:
        return option_take_small_number(value, 1, MOST_THREADS, &settings->threads);
    default:
        return take_choice(command, id, value);
    }
}

/* Of two such options, the later one cancels the earlier. */
static option_id opposite(option_id id)
{
    static const option_id pairs[][2] = {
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

bool command_apply(struct command *command, option_id id, const char *value, struct fault *fault)
{
    command->uses[opposite(id)].spelling[0] = '\0';
    const struct option_value given = {.row = option_row_of(id),
                                       .name = command->uses[id].spelling,
                                       .text = value,
                                       .fault = fault};
    if (given.row->value == NULL)
        return true;
    option_use_value(&command->uses[id], given.row, value, &command->notes);
    return id < SEARCH_OPTION_END ? options_set(&command->settings->search, id, &given)
                                  : take_value(command, id, &given);
}
