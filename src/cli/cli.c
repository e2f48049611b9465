/* The way from the command line and the environment to settings. */
#include "cli/cli.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"
#include "cli/command.h"
#include "cli/help.h"
#include "cli/number.h"
#include "output/sink.h"

enum {
    MOST_DEFAULT_THREADS = 16,
    SMALLEST_CHUNK = 64,
};

#define LARGEST_CHUNK (1024 * MIB)

/* An empty variable counts as unset. */
static const char *variable(const char *name)
{
    const char *const value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

static bool read_environment(struct settings *settings, struct fault *fault)
{
    const char *const chunk = variable("DNAGREP_CHUNK");
    const char *const terminal = variable("TERM");
    uint64_t size = 0;
    if (chunk != NULL && !number_parse(span_of_string(chunk), SMALLEST_CHUNK, LARGEST_CHUNK, &size))
        return fault_set(fault, "DNAGREP_CHUNK is a number of bytes from %d to %zu, not '%s'",
                         SMALLEST_CHUNK, LARGEST_CHUNK, chunk);
    settings->chunk_size = (size_t)size;
    settings->timed = variable("DNAGREP_TIMING") != NULL;
    if (settings->report.color == CHOICE_AUTO &&
        (variable("NO_COLOR") != NULL || (terminal != NULL && strcmp(terminal, "dumb") == 0)))
        settings->report.color = CHOICE_NEVER;
    if (settings->threads == 0)
        settings->threads = (unsigned)size_min(platform_processors(), MOST_DEFAULT_THREADS);
    settings->kernels = simd_select(variable("DNAGREP_SIMD"), fault);
    return settings->kernels != NULL;
}

static bool print_help(const struct command *command, struct fault *fault)
{
    struct sink *sink = sink_open(NULL, false, NULL, fault);
    if (sink == NULL)
        return false;
    struct buffer text = {0};
    if (command_has(command, OPTION_VERSION))
        help_append_version(&text, command->settings->kernels);
    else
        help_append_usage(&text);
    const bool written = sink_write(sink, buffer_span(&text), fault) && sink_finish(sink, fault) &&
                         sink_commit(sink, fault);
    sink_close(sink);
    buffer_free(&text);
    return written;
}

static enum cli_result complete(struct command *command, struct fault *fault)
{
    if (!read_environment(command->settings, fault))
        return CLI_FAILED;
    if (command_has(command, OPTION_HELP) || command_has(command, OPTION_VERSION))
        return print_help(command, fault) ? CLI_DONE : CLI_FAILED;
    const bool sound = command_imply(command, fault) && command_check_conflicts(command, fault) &&
                       command_assign_operands(command, fault);
    return sound ? CLI_RUN : CLI_FAILED;
}

enum cli_result cli_parse(int argument_count, char **arguments, struct settings *settings)
{
    /* Each word gives at most one pattern or file. */
    const size_t most = (size_t)argument_count + 1;
    *settings = (struct settings){
        .patterns = memory_allocate(most, sizeof *settings->patterns),
        .files = memory_allocate(most, sizeof *settings->files),
        .match = {.substitution_cost = 1, .gap_cost = 1},
        .report = {.max_count = REPORT_NO_LIMIT},
    };
    struct command command = {.settings = settings};
    struct fault fault;
    const enum cli_result result = command_read_words(&command, argument_count, arguments, &fault)
                                       ? complete(&command, &fault)
                                       : CLI_FAILED;
    if (result == CLI_FAILED)
        message_print("%s", fault.message);
    return result;
}

void cli_free(struct settings *settings)
{
    free(settings->patterns);
    free(settings->files);
}
