#include "report/outputs.h"

#include <sys/stat.h>

#include "base/memory.h"
#include "files/folders.h"

/* Whether both paths name one file that does not exist yet, and so has no inode to compare. */
static bool same_new_file(const char *path, const char *other_path)
{
    struct stat status;
    char *const one = folders_full_path(path);
    char *const other = folders_full_path(other_path);
    const bool same = strcmp(one, other) == 0 && stat(path, &status) != 0;
    memory_free(one);
    memory_free(other);
    return same;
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

bool outputs_open(struct report *report, const struct pattern_set *names, struct pool *pool,
                  struct fault *fault)
{
    const struct report_settings *const settings = report->settings;
    const char *const paths[WRITER_COUNT] = {settings->out_paths[0], settings->out_paths[1],
                                             settings->unmatched_paths[0],
                                             settings->unmatched_paths[1]};
    /* The split comes first, since other outputs may lie in the folders that it makes. */
    if (settings->split_templates[0] != NULL &&
        (report->split = split_open(settings->split_templates, names, pool, fault)) == NULL)
        return false;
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
    return report->split != NULL && split_holds(report->split, path);
}

bool outputs_take_records(const struct report *report, size_t writer)
{
    return report->writers[writer].sink != NULL &&
           (writer < WRITER_UNMATCHED ? report->recipe.prints_records
                                      : report->recipe.prints_unmatched);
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
    report_check(report, report->chain.failed || outputs_flush(report, &report->chain.fault));
    console_hide_progress(report->console);
}

void outputs_tell_of_discard(const struct report *report)
{
    if (report->split != NULL)
        split_tell_of_discard(report->split);
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        if (report->writers[index].sink != NULL)
            sink_tell_of_discard(report->writers[index].sink);
    }
}

bool outputs_finish(struct report *report, struct fault *fault)
{
    if (!outputs_flush(report, fault))
        return false;
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        struct sink *const sink = report->writers[index].sink;
        if (sink != NULL && !sink_finish(sink, fault))
            return false;
    }
    return true;
}

bool outputs_commit(struct report *report, struct fault *fault)
{
    struct commit commit = {0};
    if (report->split != NULL) {
        if (!split_finish(report->split, fault))
            return false;
        split_join_commit(report->split, &commit);
    }
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        if (report->writers[index].sink != NULL)
            sink_join_commit(report->writers[index].sink, &commit);
    }
    return commit_run(&commit, fault);
}
