/* The way from the command line and the environment to settings. */
#include "cli/cli.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/pool.h"
#include "base/sizes.h"
#include "cli/command.h"
#include "console/message.h"
#include "files/sink.h"

enum {
    SMALLEST_CHUNK = 64,
    USUAL_COLUMNS = 80,
    FEWEST_COLUMNS = 24,
    MOST_COLUMNS = 1000,
};

#define LARGEST_CHUNK (1024 * MIB)

/* An empty variable counts as unset. */
static const char *variable(const char *name)
{
    const char *const value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

/* UTF-8 is told from the locale's name and not by setlocale(), which fails if the locale is not
 * installed on this machine, as is common over ssh. */
static struct map_style map_style_of_terminal(void)
{
    const char *const locale = variable("LC_ALL") != NULL     ? variable("LC_ALL")
                               : variable("LC_CTYPE") != NULL ? variable("LC_CTYPE")
                                                              : variable("LANG");
    struct winsize size = {0};
    uint64_t columns = 0;
    if (variable("COLUMNS") == NULL ||
        !number_parse(span_of_string(variable("COLUMNS")), 1, NUMBER_MAX, &columns))
        columns = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col
                                                                                  : USUAL_COLUMNS;
    return (struct map_style){size_max(FEWEST_COLUMNS, size_min(columns, MOST_COLUMNS)),
                              locale != NULL && (strcasestr(locale, "UTF-8") != NULL ||
                                                 strcasestr(locale, "UTF8") != NULL)};
}

static bool read_environment(struct settings *settings, struct fault *fault)
{
    const char *const chunk = variable("DNAGREP_CHUNK");
    const char *const terminal = variable("TERM");
    uint64_t size = 0;
    if (chunk != NULL && !number_parse(span_of_string(chunk), SMALLEST_CHUNK, LARGEST_CHUNK, &size))
        return fault_set(fault, "DNAGREP_CHUNK is a number of bytes from %d to %zu, not '%s'",
                         SMALLEST_CHUNK, LARGEST_CHUNK, chunk);
    settings->source.piece_size = (size_t)size;
    settings->report.map = map_style_of_terminal();
    settings->timed = variable("DNAGREP_TIMING") != NULL;
    if (settings->report.color == CHOICE_AUTO &&
        (variable("NO_COLOR") != NULL || (terminal != NULL && strcmp(terminal, "dumb") == 0)))
        settings->report.color = CHOICE_NEVER;
    if (settings->threads == 0)
        settings->threads = pool_usual_threads();
    settings->source.kernels = simd_select(variable("DNAGREP_SIMD"), fault);
    return settings->source.kernels != NULL;
}

static bool print_help(const struct command *command, struct fault *fault)
{
    struct sink *sink = sink_open(NULL, false, NULL, fault);
    if (sink == NULL)
        return false;
    struct buffer text = {0};
    if (command_has(command, OPTION_VERSION))
        help_append_version(&text, command->settings->source.kernels);
    else
        help_append_usage(&text);
    const bool written = sink_write(sink, buffer_span(&text), fault) && sink_commit(sink, fault);
    sink_close(sink);
    buffer_free(&text);
    return written;
}

static void print_notes(struct command *command)
{
    struct console *const console = console_create(command->settings->console);
    console_print_notes(console, &command->notes);
    console_free(console);
}

static enum cli_result complete(struct command *command, struct fault *fault)
{
    if (!read_environment(command->settings, fault))
        return CLI_FAILED;
    if (command_has(command, OPTION_HELP) || command_has(command, OPTION_VERSION))
        return print_help(command, fault) ? CLI_DONE : CLI_FAILED;
    const bool sound = command_imply(command, fault) && command_check(command, fault) &&
                       command_assign_operands(command, fault);
    if (sound)
        print_notes(command);
    return sound ? CLI_RUN : CLI_FAILED;
}

enum cli_result cli_parse(int argument_count, char **arguments, struct settings *settings)
{
    /* Each word gives at most one file or rule. */
    const size_t most = (size_t)argument_count + 1;
    *settings = (struct settings){
        .files = memory_allocate(most, sizeof *settings->files),
        .walk.rules = memory_allocate(most, sizeof *settings->walk.rules),
        .search = options_default(),
        .report = {.search = &settings->search, .max_count = REPORT_NO_LIMIT},
    };
    struct command command = {.settings = settings};
    struct fault fault;
    const enum cli_result result = command_read_words(&command, argument_count, arguments, &fault)
                                       ? complete(&command, &fault)
                                       : CLI_FAILED;
    if (result == CLI_FAILED)
        message_print("%s", fault.message);
    notes_free(&command.notes);
    return result;
}

void cli_free(struct settings *settings)
{
    options_free(&settings->search);
    memory_free(settings->files);
    memory_free(settings->walk.rules);
}
