/* dnagrep: grep for sequence data. This file only joins the command line to its task. */
#include "base/message.h"
#include "base/status.h"
#include "cli/cli.h"
#include "index/build.h"
#include "mapping/mapping.h"
#include "repeats/repeats.h"
#include "run/listing.h"
#include "run/search.h"

static enum exit_status build_index(const struct settings *settings)
{
    const struct index_request request = {
        .input = {settings->files[0], .format = settings->format,
                  .source = settings_source(settings), .gaps = settings->gaps},
        .out_path = settings->report.out_paths[0],
        .surely_dna = settings->alphabet_given,
        .part_letters = INDEX_PART_LETTERS,
        .console = console_create(settings->console),
    };
    struct fault fault;
    const bool built = index_build(&request, &fault);
    console_free(request.console);
    if (!built)
        message_print("%s", fault.message);
    return built ? STATUS_SELECTED : STATUS_ERROR;
}

static enum exit_status run_task(const struct settings *settings)
{
    if (settings->task == TASK_BUILD_INDEX)
        return build_index(settings);
    if (settings->task == TASK_LIST_PATTERNS)
        return listing_run(settings);
    if (settings->task != TASK_SEARCH)
        return repeats_run(settings);
    return settings->report.mode == REPORT_SAM ? mapping_run(settings) : search_run(settings);
}

static enum exit_status run_in_pool(struct settings settings)
{
    struct timing timing = {0};
    settings.pool = pool_create(settings.threads, settings.timed ? &timing : NULL);
    const enum exit_status status = run_task(&settings);
    timing_print(pool_timing(settings.pool));
    pool_free(settings.pool);
    return status;
}

int main(int argument_count, char **arguments)
{
    struct settings settings;
    const enum cli_result result = cli_parse(argument_count, arguments, &settings);
    enum exit_status status = result == CLI_DONE ? STATUS_SELECTED : STATUS_ERROR;
    if (result == CLI_RUN)
        status = run_in_pool(settings);
    cli_free(&settings);
    return (int)status;
}
