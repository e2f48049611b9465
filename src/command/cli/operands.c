/* Which operand is the pattern and which are files, and whether the task has the files it needs. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/names.h"
#include "cli/command.h"

/* Whether the only operand is a file whose pattern was forgotten, as in `dnagrep genome.fa`. It is
 * if the file exists, and is named like sequence data or there is only a terminal to read. So
 * `ls | dnagrep notes.txt` still searches the pipe. */
static bool is_file_for_pattern(const char *operand)
{
    struct stat status;
    return stat(operand, &status) == 0 && S_ISREG(status.st_mode) &&
           (name_says_format(operand) != NAMED_OTHER || name_says_compressed(operand) ||
            isatty(STDIN_FILENO));
}

static bool take_pattern(struct settings *settings, struct fault *fault)
{
    if (settings->file_count == 0)
        return fault_set(fault, "no pattern; try dnagrep GAATTC genome.fa, or dnagrep --help");
    const char *const first = settings->files[0];
    if (settings->file_count == 1 && !settings->walk.recursive && is_file_for_pattern(first))
        return fault_set(fault,
                         "%s is a file, and no pattern comes before it; try dnagrep PATTERN %s, "
                         "-f to read patterns from it, or -p to search for its name",
                         first, first);
    options_add_pattern(&settings->search, (struct pattern_argument){.text = first});
    settings->file_count--;
    memmove(settings->files, settings->files + 1, settings->file_count * sizeof *settings->files);
    return true;
}

static size_t is_standard_input(const char *path)
{
    return path != NULL && strcmp(path, "-") == 0;
}

/* A second reader of standard input would find it empty, and report no hit. */
static bool check_standard_input(const struct settings *settings, struct fault *fault)
{
    size_t lists = is_standard_input(settings->report.ids_path);
    size_t inputs = settings->file_count == 0 && !settings->walk.recursive && !settings->indexed;
    for (size_t index = 0; index < settings->search.pattern_count; index++)
        lists += settings->search.patterns[index].is_file &&
                 is_standard_input(settings->search.patterns[index].text);
    for (size_t index = 0; index < settings->file_count; index++)
        inputs += is_standard_input(settings->files[index]);
    if (lists > 0 && lists + inputs > 1)
        return fault_set(fault,
                         "%s - reads standard input, so nothing else can; name the other files",
                         settings->report.ids_path != NULL ? "--ids" : "-f");
    if (inputs > 1 && (settings->search.paired || settings->task == TASK_COMMON))
        return fault_set(
            fault, "%s",
            settings->search.paired
                ? "--paired cannot read both mates from standard input; use --interleaved"
                : "--common cannot read both files from standard input");
    return true;
}

static bool assign_search(struct settings *settings, struct fault *fault)
{
    if (settings->search.pattern_count == 0 && settings->report.ids_path == NULL &&
        !take_pattern(settings, fault))
        return false;
    if (settings->indexed && settings->file_count > 0)
        return fault_set(fault, "--index is searched in place of input files, so leave out %s",
                         settings->files[0]);
    if (settings->search.paired && !settings->walk.recursive &&
        (settings->file_count == 0 || settings->file_count % 2 != 0))
        return fault_set(fault,
                         "--paired takes files in twos, not %zu; for mates in one file, use "
                         "--interleaved",
                         settings->file_count);
    return true;
}

static bool assign_indexed(const struct command *command, struct fault *fault)
{
    struct settings *settings = command->settings;
    if (settings->file_count > 0)
        return fault_set(fault,
                         "--build-index takes one file, so leave out %s; --out names the index",
                         settings->files[0]);
    if (is_standard_input(command->indexed_path) && settings->report.out_paths[0] == NULL)
        return fault_set(fault, "--build-index needs --out to name an index of standard input");
    settings->files[settings->file_count++] = command->indexed_path;
    return true;
}

bool command_assign_operands(struct command *command, struct fault *fault)
{
    struct settings *settings = command->settings;
    if (settings->task == TASK_BUILD_INDEX)
        return assign_indexed(command, fault);
    if (settings->task == TASK_LIST_PATTERNS)
        return settings->search.pattern_count > 0 || take_pattern(settings, fault);
    if (settings->task == TASK_SEARCH && !assign_search(settings, fault))
        return false;
    if (settings->task == TASK_REPEATS && settings->file_count == 0)
        settings->files[settings->file_count++] = "-";
    if (settings->task == TASK_REPEATS && settings->file_count != 1)
        return fault_set(fault, "--repeats takes one file, not %zu; --common compares two",
                         settings->file_count);
    if (settings->task == TASK_COMMON && settings->file_count != 2)
        return fault_set(fault, "--common takes two files, not %zu; --repeats looks within one",
                         settings->file_count);
    if (!check_standard_input(settings, fault))
        return false;
    if (settings->indexed)
        settings->files[settings->file_count++] = command->index_path;
    return true;
}
