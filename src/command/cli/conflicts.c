/* The command's own options that cannot work with each other, or with the core's. What depends on
 * the input is checked with it. */
#include "base/sizes.h"
#include "cli/command.h"

#define LIST OPTION_LIST

#define ERRORS OPTION_MISMATCHES, OPTION_EDITS
#define WHOLE OPTION_WORD, OPTION_LINE
#define MATES OPTION_PAIRED, OPTION_INTERLEAVED
#define CONTEXT OPTION_AFTER, OPTION_BEFORE, OPTION_CONTEXT
#define TABLES OPTION_TSV, OPTION_JSON, OPTION_BED, OPTION_SUMMARY, OPTION_SUMMARY_BY, OPTION_SAM
#define FILTERS OPTION_INCLUDE, OPTION_EXCLUDE, OPTION_EXCLUDE_DIR
#define HIT_FORMATS TABLES, OPTION_MAP, OPTION_ALIGN, OPTION_FASTA
#define ANY_TASK                                                                                   \
    OPTION_INPUT, OPTION_ALPHABET, OPTION_DNA, OPTION_IGNORE_CASE, OPTION_OUT, OPTION_COLOR,       \
        OPTION_THREADS, OPTION_EXPLAIN, OPTION_NO_MESSAGES, OPTION_NO_PROGRESS, OPTION_NO_NOTES,   \
        OPTION_DROP_GAPS

static const struct conflict conflicts[] = {
    {LIST(OPTION_REGEX), LIST(OPTION_SAM), "that takes literal patterns"},
    {LIST(OPTION_INVERT), LIST(HIT_FORMATS, OPTION_COUNT_HITS),
     "what it selects has no hits to show; -c counts it"},
    {LIST(OPTION_NO_POSITION), LIST(HIT_FORMATS), "that output has fixed fields"},
    {LIST(CONTEXT), LIST(HIT_FORMATS, OPTION_RECORDS, OPTION_UNMATCHED, MATES),
     "context goes with the default output for lines"},
    {LIST(OPTION_BY_NAME), LIST(OPTION_BED, OPTION_FASTA, OPTION_SAM, CONTEXT),
     "it searches headers, not sequences"},
    {LIST(OPTION_IDS),
     LIST(OPTION_PATTERN, OPTION_FILE, OPTION_LIST_PATTERNS, OPTION_REGEX, ERRORS,
          OPTION_IGNORE_CASE, OPTION_BY_NAME, OPTION_BEST, OPTION_AMPLICON, OPTION_WINDOW,
          OPTION_OVERHANG, OPTION_SPLIT, OPTION_TRIM, HIT_FORMATS, OPTION_COUNT_HITS,
          OPTION_ONLY_MATCHING, CONTEXT),
     "it picks records by their exact ID, with no pattern and no hits"},
    {LIST(OPTION_SAM),
     LIST(MATES, OPTION_UNMATCHED, OPTION_AMPLICON, OPTION_CIRCULAR, OPTION_MAX_COUNT,
          OPTION_NO_OVERLAP, WHOLE),
     "it gives every place of each single read on a linear reference"},
    {LIST(OPTION_SAM), LIST(OPTION_WINDOW, OPTION_OVERHANG, OPTION_SPLIT, OPTION_TRIM),
     "there the reads are the patterns, and the input is their reference"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_SAM), "that is for patterns of DNA"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_IDS, CONTEXT),
     "only the sequences of records are translated"},
    {LIST(OPTION_SPLIT, OPTION_TRIM), LIST(OPTION_INVERT),
     "what that selects has no hits; --unmatched takes such records"},
    {LIST(OPTION_SPLIT, OPTION_TRIM), LIST(CONTEXT),
     "context goes with the default output for lines"},
    {LIST(OPTION_TRIM), LIST(OPTION_BY_NAME), "a hit in a header marks no place in the sequence"},
    {LIST(OPTION_INDEX),
     LIST(OPTION_RECORDS, OPTION_UNMATCHED, OPTION_SPLIT, OPTION_TRIM, OPTION_BY_NAME, OPTION_IDS,
          MATES, WHOLE, CONTEXT),
     "an index gives hits and counts, not records or lines; search the file itself"},
    {LIST(OPTION_INDEX), LIST(OPTION_DROP_GAPS),
     "an index has its gaps or not as it was built; give that option to --build-index"},
    {LIST(OPTION_INDEX), LIST(OPTION_RECURSIVE, OPTION_FOLLOW_LINKS, FILTERS),
     "the index is searched in place of files"},
};

/* Each list is a task other than a search, followed by the only options that may go with it. */
static const option_id *const tasks[] = {
    LIST(OPTION_BUILD_INDEX, ANY_TASK),
    LIST(OPTION_REPEATS, ANY_TASK, OPTION_STRAND),
    LIST(OPTION_COMMON, ANY_TASK, OPTION_STRAND),
};

static const option_id *const only_for_dna =
    LIST(OPTION_SAM, OPTION_INDEX, OPTION_BUILD_INDEX, OPTION_REPEATS, OPTION_COMMON);
static const option_id *const without_flanks =
    LIST(TABLES, OPTION_MAP, OPTION_ALIGN, OPTION_ONLY_MATCHING, OPTION_RECORDS);

static bool is_listed(option_id id, const option_id *list)
{
    while (*list != OPTION_NONE && *list != id)
        list++;
    return *list != OPTION_NONE;
}

static bool check_task(const struct command *command, const option_id *task, struct fault *fault)
{
    for (option_id id = OPTION_NONE + 1; command_has(command, *task) && id < OPTION_END; id++) {
        if (command_has(command, id) && !is_listed(id, task))
            return option_refuse(fault, command->uses[*task].spelling, command->uses[id].spelling,
                                 "it is a task of its own, with no pattern to search for");
    }
    return true;
}

static bool check_split(const struct command *command, struct fault *fault)
{
    const struct settings *settings = command->settings;
    const struct report_settings *report = &settings->report;
    if (!command_has(command, OPTION_SPLIT))
        return report->trim == TRIM_NONE || report->mode == REPORT_RECORDS ||
               option_refuse(fault, "--trim", command->uses[command->output].spelling,
                             "that prints no record to cut");
    if (report->split_templates[1] != NULL && !settings->search.paired &&
        !settings->search.interleaved)
        return fault_set(fault, "--split is given twice, which needs --paired or --interleaved");
    if (settings->search.best == BEST_PATTERN)
        return option_refuse(fault, "--split", "--best pattern",
                             "each record goes by its own best hit");
    return report->out_paths[0] == NULL || report->mode != REPORT_RECORDS ||
           option_refuse(fault, "--split", "--out",
                         "the records go to the split's files; --unmatched takes the rest");
}

static bool check_outputs(const struct command *command, struct fault *fault)
{
    const struct settings *settings = command->settings;
    const struct report_settings *report = &settings->report;
    const bool mates = settings->search.paired || settings->search.interleaved;
    if (!mates && (report->out_paths[1] != NULL || report->unmatched_paths[1] != NULL))
        return fault_set(fault, "%s is given twice, which needs --paired or --interleaved",
                         report->out_paths[1] != NULL ? "--out" : "--unmatched");
    if (report->out_paths[1] != NULL && report->mode != REPORT_RECORDS)
        return option_refuse(fault, "a second --out", command->uses[command->output].spelling,
                             "only records are split by mate");
    if (report->flank > 0 && is_listed(command->output, without_flanks))
        return option_refuse(fault, "--flank", command->uses[command->output].spelling,
                             "flanks are shown by the default output and by --fasta");
    if (report->mode == REPORT_SAM &&
        (settings->search.best == BEST_RECORD || settings->search.best == BEST_UNIQUE))
        return option_refuse(fault, "--sam",
                             settings->search.best == BEST_RECORD ? "--best record"
                                                                  : "--best unique",
                             "the reads are patterns; use --best pattern");
    if (settings->indexed && report->invert && report->mode == REPORT_DEFAULT)
        return option_refuse(fault, "--index", command->uses[OPTION_INVERT].spelling,
                             "an index cannot print records; search the file itself");
    return true;
}

bool command_check(struct command *command, struct fault *fault)
{
    for (size_t index = 0; index < COUNT_OF(tasks); index++) {
        if (!check_task(command, tasks[index], fault))
            return false;
    }
    struct search_options *const search = &command->settings->search;
    if (!option_check_conflicts(command->uses, conflicts, COUNT_OF(conflicts), fault) ||
        !options_expect_dna(search, command->uses, only_for_dna, fault) ||
        !options_check(search, command->uses, &command->notes, fault))
        return false;
    if (command_has(command, OPTION_IDS) && search->gaps == GAPS_NOTED)
        search->gaps = GAPS_KEPT;
    if (command_has(command, OPTION_AMPLICON) && command_has(command, OPTION_TRIM))
        notes_add(
            &command->notes, NOTE_TRIMMED_AMPLICON,
            "--trim cuts off the whole product of --amplicon, not just its primers; for the "
            "insert, pipe --trim before with each primer in turn, or use --fasta for the product");
    return check_outputs(command, fault) && check_split(command, fault);
}
