/* dnagrep: grep for sequence data. This file only joins the command line to its task. */
#include <unistd.h>

#include "base/ledger.h"
#include "cli/cli.h"
#include "console/interrupts.h"
#include "console/message.h"
#include "index_build/build.h"
#include "repeats/repeats.h"
#include "run/settings.h"
#include "sam/sam.h"

static enum exit_status build_index(const struct settings *settings)
{
    const struct index_request request = {
        .input = {settings->files[0], .format = settings->search.format, .source = settings->source,
                  .gaps = settings->search.gaps},
        .out_path = settings->report.out_paths[0],
        .surely_dna = settings->search.alphabet_given,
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
    return settings->report.mode == REPORT_SAM ? sam_run(settings) : grep_run(settings);
}

static enum exit_status run_in_pool(struct settings settings)
{
    struct timing timing = {0};
    settings.source.pool = pool_create(settings.threads, settings.timed ? &timing : NULL);
    const enum exit_status status = run_task(&settings);
    if (pool_timing(settings.source.pool) != NULL) {
        const struct timing_totals totals = timing_totals(&timing);
        message_print("timing: %.6f s serial of %.6f s of work", totals.serial, totals.work);
    }
    pool_free(settings.source.pool);
    return status;
}

struct program {
    int argument_count;
    char **arguments;
    enum exit_status status;
};

static void run_program(void *context)
{
    struct program *const program = context;
    struct settings settings;
    const enum cli_result result =
        cli_parse(program->argument_count, program->arguments, &settings);
    program->status = result == CLI_DONE ? STATUS_SELECTED : STATUS_ERROR;
    if (result == CLI_RUN)
        program->status = run_in_pool(settings);
    cli_free(&settings);
}

static _Noreturn void end_without_memory(void)
{
    message_print("out of memory");
    unwritten_tell_all("the run had an error");
    /* exit() would run clean-up code while other threads still use what it frees. */
    _exit(STATUS_ERROR);
}

int main(int argument_count, char **arguments)
{
    struct program program = {.argument_count = argument_count, .arguments = arguments};
    ledger_insist(run_program, &program, end_without_memory);
    return (int)program.status;
}
