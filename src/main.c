/* dnagrep: grep for sequence data. This file only joins the command line to its task. */
#include "base/message.h"
#include "base/status.h"
#include "cli/cli.h"
#include "repeats/repeats.h"
#include "search/search.h"

static enum exit_status run_task(const struct settings *settings)
{
    if (settings->task == TASK_REPEATS || settings->task == TASK_COMMON)
        return repeats_run(settings);
    if (settings->task != TASK_SEARCH || settings->index_path != NULL ||
        settings->report.mode == REPORT_SAM) {
        message_print("this build has no index or --sam");
        return STATUS_ERROR;
    }
    return search_run(settings);
}

int main(int argument_count, char **arguments)
{
    struct settings settings;
    const enum cli_result result = cli_parse(argument_count, arguments, &settings);
    enum exit_status status = result == CLI_DONE ? STATUS_SELECTED : STATUS_ERROR;
    if (result == CLI_RUN)
        status = run_task(&settings);
    cli_free(&settings);
    return (int)status;
}
