#include "report/outputs.h"

bool outputs_open(struct report *report, unsigned threads, struct fault *fault)
{
    const struct report_settings *const settings = report->settings;
    const char *const paths[WRITER_COUNT] = {settings->out_paths[0], settings->out_paths[1],
                                             settings->unmatched_paths[0],
                                             settings->unmatched_paths[1]};
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        if (index != WRITER_OUT && paths[index] == NULL)
            continue;
        report->writers[index].sink = sink_open(paths[index], true, threads, fault);
        if (report->writers[index].sink == NULL)
            return false;
    }
    return true;
}

bool outputs_hold(const struct report *report, const char *path)
{
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        const struct sink *const sink = report->writers[index].sink;
        if (sink != NULL && sink_is_file(sink, path))
            return true;
    }
    return false;
}

bool outputs_flush(struct report *report, struct fault *fault)
{
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        if (!writer_flush(&report->writers[index], fault))
            return false;
    }
    return true;
}

void outputs_make_way(struct report *report)
{
    report_check(report, report->failed || outputs_flush(report, &report->fault));
    progress_hide(report->progress);
}

static bool for_each_sink(const struct report *report,
                          bool (*action)(struct sink *sink, struct fault *fault),
                          struct fault *fault)
{
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        struct sink *const sink = report->writers[index].sink;
        if (sink != NULL && !action(sink, fault))
            return false;
    }
    return true;
}

bool outputs_finish(struct report *report, bool commit, struct fault *fault)
{
    return outputs_flush(report, fault) && for_each_sink(report, sink_finish, fault) &&
           (!commit || for_each_sink(report, sink_commit, fault));
}

void outputs_close(struct report *report)
{
    for (size_t index = 0; index < WRITER_COUNT; index++)
        writer_close(&report->writers[index]);
}
