/* Settings that follow from which options were given, whatever their order. */
#include "base/sizes.h"
#include "cli/command.h"

enum {
    DEFAULT_FLANK = 10,
};

struct output {
    option_id id;
    enum report_mode mode;
    bool from_grep;
};

/* grep's outputs may be mixed, and the earliest here wins. Each of the others stands alone. */
static const struct output outputs[] = {
    {OPTION_QUIET, REPORT_QUIET, true},
    {OPTION_FILES_WITH, REPORT_FILES_WITH, true},
    {OPTION_FILES_WITHOUT, REPORT_FILES_WITHOUT, true},
    {OPTION_COUNT, REPORT_COUNT, true},
    {OPTION_ONLY_MATCHING, REPORT_ONLY_MATCHING, true},
    {OPTION_RECORDS, REPORT_RECORDS, false},
    {OPTION_COUNT_HITS, REPORT_COUNT_HITS, false},
    {OPTION_ALIGN, REPORT_ALIGN, false},
    {OPTION_TSV, REPORT_TSV, false},
    {OPTION_JSON, REPORT_JSON, false},
    {OPTION_BED, REPORT_BED, false},
    {OPTION_FASTA, REPORT_FASTA, false},
    {OPTION_SUMMARY_BY, REPORT_SUMMARY_BY_FILE, false},
    {OPTION_SUMMARY, REPORT_SUMMARY, false},
    {OPTION_MAP, REPORT_MAP, false},
    {OPTION_SAM, REPORT_SAM, false},
};

static bool choose_output(struct command *command, struct fault *fault)
{
    struct settings *settings = command->settings;
    if (option_first_given(command->uses,
                           OPTION_LIST(OPTION_BY_NAME, OPTION_PAIRED, OPTION_INTERLEAVED,
                                       OPTION_IDS, OPTION_UNMATCHED, OPTION_SPLIT, OPTION_TRIM)) !=
        NULL)
        settings->report.mode = REPORT_RECORDS;
    for (const struct output *output = outputs; output < outputs + COUNT_OF(outputs); output++) {
        if (!command_has(command, output->id))
            continue;
        if (command->output == OPTION_NONE) {
            command->output = output->id;
            settings->report.mode =
                output->id == OPTION_SUMMARY_BY ? command->summary_by : output->mode;
        } else if (!output->from_grep &&
                   !(output->id == OPTION_SUMMARY && command->output == OPTION_SUMMARY_BY)) {
            return fault_set(fault, "%s and %s are different outputs; choose one",
                             command->uses[command->output].spelling,
                             command->uses[output->id].spelling);
        }
    }
    return true;
}

static void imply_printing(const struct command *command)
{
    struct report_settings *report = &command->settings->report;
    report->invert = command_has(command, OPTION_INVERT);
    report->no_position = command_has(command, OPTION_NO_POSITION);
    report->show_position = command_has(command, OPTION_POSITION);
    report->binary = command_has(command, OPTION_BINARY_AS_TEXT) ? BINARY_AS_TEXT
                     : command_has(command, OPTION_SKIP_BINARY)  ? BINARY_SKIPPED
                                                                 : BINARY_ANNOUNCED;
    command->settings->source.takes_foreign = report->binary != BINARY_ANNOUNCED;
    report->null_after_name = command_has(command, OPTION_NULL);
    report->line_buffered = command_has(command, OPTION_LINE_BUFFERED);
    if (command_has(command, OPTION_WITH_FILENAME))
        report->file_names = CHOICE_ALWAYS;
    if (command_has(command, OPTION_NO_FILENAME))
        report->file_names = CHOICE_NEVER;
    if (!command_has(command, OPTION_FLANK) && report->mode == REPORT_DEFAULT)
        report->flank = DEFAULT_FLANK;
    if (!command_has(command, OPTION_AFTER))
        report->after_context = command->context;
    if (!command_has(command, OPTION_BEFORE))
        report->before_context = command->context;
    report->context_given = command_has(command, OPTION_AFTER) ||
                            command_has(command, OPTION_BEFORE) ||
                            command_has(command, OPTION_CONTEXT);
}

bool command_imply(struct command *command, struct fault *fault)
{
    struct settings *settings = command->settings;
    settings->task = command_has(command, OPTION_BUILD_INDEX)     ? TASK_BUILD_INDEX
                     : command_has(command, OPTION_REPEATS)       ? TASK_REPEATS
                     : command_has(command, OPTION_COMMON)        ? TASK_COMMON
                     : command_has(command, OPTION_LIST_PATTERNS) ? TASK_LIST_PATTERNS
                                                                  : TASK_SEARCH;
    settings->walk.follows_links = command_has(command, OPTION_FOLLOW_LINKS);
    settings->walk.recursive =
        command_has(command, OPTION_RECURSIVE) || settings->walk.follows_links;
    settings->indexed = command_has(command, OPTION_INDEX);
    settings->explain = command_has(command, OPTION_EXPLAIN);
    settings->no_messages = command_has(command, OPTION_NO_MESSAGES);
    settings->console.no_progress = command_has(command, OPTION_NO_PROGRESS);
    settings->console.no_notes = command_has(command, OPTION_NO_NOTES);
    if (!choose_output(command, fault))
        return false;
    imply_printing(command);
    settings->search.syntax.reads = command_has(command, OPTION_SAM);
    if (command_has(command, OPTION_SPLIT) && settings->search.best != BEST_PATTERN)
        settings->search.best = BEST_UNIQUE;
    return true;
}
