#include "run/settings.h"

#include <unistd.h>

struct input_request settings_inputs(const struct settings *settings)
{
    const struct report_settings *const report = &settings->report;
    const bool may_stop_early = report->max_count != REPORT_NO_LIMIT ||
                                report->mode == REPORT_QUIET || report->mode == REPORT_FILES_WITH ||
                                report->mode == REPORT_FILES_WITHOUT;
    return (struct input_request){
        .options = &settings->search,
        .source = settings->source,
        .indexed = settings->indexed,
        .headers_only = report->ids_path != NULL,
        .may_stop_early = may_stop_early,
        .prompt = may_stop_early || report->line_buffered || isatty(STDOUT_FILENO),
        .explains = settings->explain,
    };
}

struct search_setup settings_setup(const struct settings *settings)
{
    return (struct search_setup){
        .kernels = settings->source.kernels,
        .expected_letters = input_expected_letters(settings->files, settings->file_count),
        .explains = settings->explain,
        .no_notes = settings->console.no_notes,
    };
}
