#include "report/outputs.h"

#include <sys/stat.h>

static const char *base_name(const char *path)
{
    const char *const slash = strrchr(path, '/');
    return slash == NULL ? path : slash + 1;
}

static bool stat_folder(const char *path, struct stat *status)
{
    struct buffer folder = {0};
    buffer_append(&folder, path, (size_t)(base_name(path) - path));
    buffer_append(&folder, ".", sizeof ".");
    const bool found = stat((const char *)folder.bytes, status) == 0;
    buffer_free(&folder);
    return found;
}

static bool same_new_file(const char *path, const char *other_path)
{
    struct stat one;
    struct stat other;
    return strcmp(base_name(path), base_name(other_path)) == 0 && stat(path, &one) != 0 &&
           stat_folder(path, &one) && stat_folder(other_path, &other) &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

/* Whether an earlier output is the same file, which this one would then replace. */
static bool is_taken(const struct report *report, const char *const *paths, size_t index)
{
    if (paths[index] == NULL || strcmp(paths[index], "-") == 0)
        return false;
    for (size_t earlier = 0; earlier < index; earlier++) {
        if (paths[earlier] != NULL && same_new_file(paths[index], paths[earlier]))
            return true;
    }
    return outputs_hold(report, paths[index]);
}

bool outputs_open(struct report *report, struct pool *pool, struct fault *fault)
{
    const struct report_settings *const settings = report->settings;
    const char *const paths[WRITER_COUNT] = {settings->out_paths[0], settings->out_paths[1],
                                             settings->unmatched_paths[0],
                                             settings->unmatched_paths[1]};
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        if (index != WRITER_OUT && paths[index] == NULL)
            continue;
        if (is_taken(report, paths, index))
            return fault_set(fault, "%s: two outputs cannot go to one file; give each its own",
                             paths[index]);
        report->writers[index].sink = sink_open(paths[index], true, pool, fault);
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
    console_hide_progress(report->console);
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

void outputs_tell_of_discard(const struct report *report)
{
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        if (report->writers[index].sink != NULL)
            sink_tell_of_discard(report->writers[index].sink);
    }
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
