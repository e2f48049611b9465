/* Options that cannot work together. One that would be ignored in a way that misleads is refused;
 * one that only says what already holds is not. What depends on the input is checked with it. */
#include "base/sizes.h"
#include "cli/command.h"

#define LIST(...) ((const enum option_id[]){__VA_ARGS__, OPTION_NONE})

#define ERRORS OPTION_MISMATCHES, OPTION_EDITS
#define WHOLE OPTION_WORD, OPTION_LINE
#define COLUMNS OPTION_PATTERN_COLUMN, OPTION_NAME_COLUMN
#define MATES OPTION_PAIRED, OPTION_INTERLEAVED
#define CONTEXT OPTION_AFTER, OPTION_BEFORE, OPTION_CONTEXT
#define TABLES OPTION_TSV, OPTION_JSON, OPTION_BED, OPTION_SUMMARY, OPTION_SUMMARY_BY, OPTION_SAM
#define FILTERS OPTION_INCLUDE, OPTION_EXCLUDE, OPTION_EXCLUDE_DIR
#define HIT_FORMATS TABLES, OPTION_MAP, OPTION_ALIGN, OPTION_FASTA
#define ANY_TASK                                                                                   \
    OPTION_INPUT, OPTION_ALPHABET, OPTION_DNA, OPTION_IGNORE_CASE, OPTION_OUT, OPTION_COLOR,       \
        OPTION_THREADS, OPTION_EXPLAIN, OPTION_NO_MESSAGES, OPTION_NO_PROGRESS, OPTION_NO_NOTES,   \
        OPTION_DROP_GAPS

struct conflict {
    const enum option_id *these;
    const enum option_id *those;
    const char *reason;
};

static const struct conflict conflicts[] = {
    {LIST(OPTION_MISMATCHES), LIST(OPTION_EDITS), "-e allows substitutions too, so choose one"},
    {LIST(OPTION_REGEX), LIST(OPTION_FIXED_STRINGS), "a pattern is either a regex or literal"},
    {LIST(OPTION_REGEX), LIST(ERRORS), "a regex allows no errors; IUPAC codes do"},
    {LIST(OPTION_REGEX), LIST(OPTION_AMPLICON, OPTION_SAM), "that takes literal patterns"},
    {LIST(OPTION_REGEX), LIST(COLUMNS), "a file of regexes has one on each line"},
    {LIST(WHOLE), LIST(ERRORS, OPTION_AMPLICON), "whole words and lines are matched exactly"},
    {LIST(OPTION_NO_IUPAC), LIST(OPTION_TEXT_IUPAC), "codes either have their meaning or do not"},
    {LIST(OPTION_PAIRED), LIST(OPTION_INTERLEAVED), "mates are in two files or in one"},
    {LIST(OPTION_INVERT), LIST(HIT_FORMATS, OPTION_COUNT_HITS),
     "what it selects has no hits to show; -c counts it"},
    {LIST(OPTION_NO_POSITION), LIST(HIT_FORMATS), "that output has fixed fields"},
    {LIST(CONTEXT), LIST(HIT_FORMATS, OPTION_RECORDS, OPTION_UNMATCHED, MATES),
     "context goes with the default output for lines"},
    {LIST(OPTION_BY_NAME),
     LIST(OPTION_DNA, OPTION_CIRCULAR, OPTION_AMPLICON, OPTION_TEXT_IUPAC, OPTION_BED, OPTION_FASTA,
          OPTION_SAM, CONTEXT),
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
    {LIST(OPTION_OVERLAP), LIST(OPTION_NO_OVERLAP), "hits either may overlap or may not"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_SAM, OPTION_AMPLICON, OPTION_NO_IUPAC, OPTION_TEXT_IUPAC),
     "that is for patterns of DNA"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_BY_NAME, OPTION_IDS, WHOLE, CONTEXT),
     "only the sequences of records are translated"},
    {LIST(OPTION_TRANSLATE), LIST(OPTION_OVERHANG), "a record may end within a codon"},
    {LIST(OPTION_WINDOW), LIST(OPTION_AMPLICON),
     "a product's primers lie on opposite strands; --amplicon bounds its size"},
    {LIST(OPTION_OVERHANG), LIST(WHOLE), "whole words and lines are matched exactly"},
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
static const enum option_id *const tasks[] = {
    LIST(OPTION_BUILD_INDEX, ANY_TASK),
    LIST(OPTION_REPEATS, ANY_TASK, OPTION_STRAND),
    LIST(OPTION_COMMON, ANY_TASK, OPTION_STRAND),
};

static const enum option_id *const only_for_dna =
    LIST(OPTION_DNA, OPTION_SAM, OPTION_INDEX, OPTION_BUILD_INDEX, OPTION_REPEATS, OPTION_COMMON,
         OPTION_AMPLICON, OPTION_TEXT_IUPAC, OPTION_TRANSLATE);
static const enum option_id *const without_flanks =
    LIST(TABLES, OPTION_MAP, OPTION_ALIGN, OPTION_ONLY_MATCHING, OPTION_RECORDS);

/* The first of the list that was given, as typed, or NULL. */
static const char *first_given(const struct command *command, const enum option_id *list)
{
    while (*list != OPTION_NONE && !command_has(command, *list))
        list++;
    return *list != OPTION_NONE ? command->typed[*list] : NULL;
}

static bool is_listed(enum option_id id, const enum option_id *list)
{
    while (*list != OPTION_NONE && *list != id)
        list++;
    return *list != OPTION_NONE;
}

static bool refuse(struct fault *fault, const char *one, const char *other, const char *reason)
{
    return fault_set(fault, "%s cannot be used with %s: %s", one, other, reason);
}

static bool check_task(const struct command *command, const enum option_id *task,
                       struct fault *fault)
{
    for (enum option_id id = OPTION_NONE + 1; command_has(command, *task) && id < OPTION_END;
         id++) {
        if (command_has(command, id) && !is_listed(id, task))
            return refuse(fault, command->typed[*task], command->typed[id],
                          "it is a task of its own, with no pattern to search for");
    }
    return true;
}

static bool check_alphabet(const struct command *command, struct fault *fault)
{
    const struct settings *settings = command->settings;
    const enum alphabet alphabet = settings->letters.alphabet;
    const char *const needs_dna = first_given(command, only_for_dna);
    if (settings->by_name && alphabet != ALPHABET_TEXT)
        return fault_set(fault, "--by-name cannot be used with --alphabet %s: headers are text",
                         alphabet_name(alphabet));
    if (settings->by_name && settings->match.strands == STRANDS_MINUS)
        return refuse(fault, "--by-name", "--strand -", "headers are text");
    if (alphabet != ALPHABET_DNA && needs_dna != NULL)
        return fault_set(fault, "%s cannot be used with --alphabet %s: it is for DNA", needs_dna,
                         alphabet_name(alphabet));
    return true;
}

static bool check_split(const struct command *command, struct fault *fault)
{
    const struct settings *settings = command->settings;
    const struct report_settings *report = &settings->report;
    if (!command_has(command, OPTION_SPLIT))
        return report->trim == TRIM_NONE || report->mode == REPORT_RECORDS ||
               refuse(fault, "--trim", command->typed[command->output],
                      "that prints no record to cut");
    if (report->split_templates[1] != NULL && !settings->paired && !settings->interleaved)
        return fault_set(fault, "--split is given twice, which needs --paired or --interleaved");
    if (report->best == BEST_PATTERN)
        return refuse(fault, "--split", "--best pattern", "each record goes by its own best hit");
    return report->out_paths[0] == NULL || report->mode != REPORT_RECORDS ||
           refuse(fault, "--split", "--out",
                  "the records go to the split's files; --unmatched takes the rest");
}

static bool check_outputs(const struct command *command, struct fault *fault)
{
    const struct settings *settings = command->settings;
    const struct report_settings *report = &settings->report;
    const bool mates = settings->paired || settings->interleaved;
    if (!mates && (report->out_paths[1] != NULL || report->unmatched_paths[1] != NULL))
        return fault_set(fault, "%s is given twice, which needs --paired or --interleaved",
                         report->out_paths[1] != NULL ? "--out" : "--unmatched");
    if (report->out_paths[1] != NULL && report->mode != REPORT_RECORDS)
        return refuse(fault, "a second --out", command->typed[command->output],
                      "only records are split by mate");
    if (report->flank > 0 && is_listed(command->output, without_flanks))
        return refuse(fault, "--flank", command->typed[command->output],
                      "flanks are shown by the default output and by --fasta");
    if (report->mode == REPORT_SAM && (report->best == BEST_RECORD || report->best == BEST_UNIQUE))
        return refuse(fault, "--sam",
                      report->best == BEST_RECORD ? "--best record" : "--best unique",
                      "the reads are patterns; use --best pattern");
    if (settings->index_path != NULL && report->invert && report->mode == REPORT_DEFAULT)
        return refuse(fault, "--index", command->typed[OPTION_INVERT],
                      "an index cannot print records; search the file itself");
    return true;
}

bool command_check_conflicts(const struct command *command, struct fault *fault)
{
    for (size_t index = 0; index < COUNT_OF(tasks); index++) {
        if (!check_task(command, tasks[index], fault))
            return false;
    }
    for (size_t index = 0; index < COUNT_OF(conflicts); index++) {
        const char *const one = first_given(command, conflicts[index].these);
        const char *const other = first_given(command, conflicts[index].those);
        if (one != NULL && other != NULL)
            return refuse(fault, one, other, conflicts[index].reason);
    }
    if (command_has(command, OPTION_COSTS) && !command_has(command, OPTION_EDITS))
        return fault_set(fault, "--costs needs -e N, the highest total cost");
    if (command_has(command, OPTION_GENETIC_CODE) && !command_has(command, OPTION_TRANSLATE))
        return fault_set(fault, "--genetic-code needs --translate");
    const char *const column = first_given(command, LIST(COLUMNS));
    if (column != NULL && !command_has(command, OPTION_FILE))
        return fault_set(fault, "%s needs a table of patterns, given with -f", column);
    return check_alphabet(command, fault) && check_outputs(command, fault) &&
           check_split(command, fault);
}
