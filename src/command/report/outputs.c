#include "report/outputs.h"

#include <sys/stat.h>

#include "base/memory.h"
#include "files/target.h"

/* Whether both paths name one file that does not exist yet, and so has no inode to compare. */
static bool same_new_file(const char *path, const char *other_path)
{
    struct stat status;
    char *const one = target_full_path(path);
    char *const other = target_full_path(other_path);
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

static const char *path_of(const struct report *report, size_t output)
{
    return output < WRITER_COUNT ? report_path(report, output)
                                 : report->settings->split_templates[output - WRITER_COUNT];
}

/* NULL for an output that is not in use. */
static struct content_check *check_of(struct report *report, size_t output)
{
    if (output < WRITER_COUNT)
        return report->writers[output].sink != NULL ? &report->writers[output].content : NULL;
    return path_of(report, output) != NULL ? split_content(report->split, output - WRITER_COUNT)
                                           : NULL;
}

/* The first output that goes where this one does. */
static size_t first_alike(const struct report *report, size_t output)
{
    for (size_t earlier = 0; earlier < output && output < WRITER_COUNT; earlier++) {
        const struct sink *const sink = report->writers[earlier].sink;
        if (sink != NULL && sink_runs_into(sink, report->writers[output].sink))
            return earlier;
    }
    return output;
}

void contents_start(struct contents *contents, struct report *report)
{
    for (size_t output = 0; output < CONTENTS_OUTPUTS; output++) {
        struct content_check *const check = check_of(report, output);
        if (check != NULL)
            check->held = &contents->held[first_alike(report, output)];
    }
}

static enum content content_of_results(const struct report *report)
{
    switch (report->settings->mode) {
    case REPORT_JSON:
        return CONTENT_JSON;
    case REPORT_BED:
        return CONTENT_BED;
    case REPORT_FASTA:
        return CONTENT_FASTA;
    case REPORT_QUIET:
    case REPORT_RECORDS: /* they go to --split */
        return CONTENT_NONE;
    default:
        return report->recipe.prints_lines && !report->recipe.positions ? CONTENT_LINES
                                                                        : CONTENT_RESULTS;
    }
}

/* Which file of the input, 0 or 1, gives this mate's part of the output. Outputs come in twos, and
 * the first takes both mates unless the second is in use. */
static size_t side_of(const struct report *report, size_t output, size_t mate)
{
    if (report->chain.facts->mate_format == FORMAT_AUTO)
        return 0;
    return path_of(report, output | 1) != NULL ? output % 2 : mate;
}

static void expect_input(const struct report *report, size_t output, struct content_check *check)
{
    const struct input_facts *const facts = report->chain.facts;
    const bool records = output >= WRITER_COUNT || outputs_take_records(report, output);
    for (size_t mate = 0; mate < 2; mate++) {
        const bool second = side_of(report, output, mate) == 1;
        const enum input_format format = second ? facts->mate_format : facts->format;
        check->inputs[mate] = second ? facts->mate_name : facts->name;
        check->coming[mate] = records ? content_of_records(format, path_of(report, output))
                                      : content_of_results(report);
    }
}

/* A writer's bytes are judged when it is flushed, so those of earlier inputs must go out before it
 * expects something else. */
static void prepare_writer(struct report *report, struct writer *writer,
                           const struct content_check *check)
{
    const bool as_grep = report->chain.facts->format == FORMAT_TEXT;
    if (memcmp(check->coming, writer->content.coming, sizeof check->coming) != 0 ||
        (as_grep != writer->as_grep && sink_is_terminal(writer->sink)))
        report_check(report, report->chain.failed || writer_flush(writer, &report->chain.fault));
    writer->as_grep = as_grep;
}

void contents_begin_input(struct contents *contents, struct report *report)
{
    if (report->chain.facts->empty)
        return;
    contents->records =
        content_of_records(report->chain.facts->format, report_path(report, WRITER_OUT));
    for (size_t output = 0; output < CONTENTS_OUTPUTS; output++) {
        struct content_check *const check = check_of(report, output);
        if (check == NULL)
            continue;
        struct content_check next = {.held = check->held};
        expect_input(report, output, &next);
        if (output < WRITER_COUNT)
            prepare_writer(report, &report->writers[output], &next);
        *check = next;
    }
}

void contents_end_input(struct report *report)
{
    for (size_t index = 0; index < WRITER_COUNT && !report->chain.failed; index++) {
        const struct writer *const writer = &report->writers[index];
        if (writer->pending.length > 0)
            report_check(report, content_admit(&writer->content, sink_name(writer->sink),
                                               &report->chain.fault));
    }
}

void contents_note_names(const struct contents *contents, struct report *report)
{
    for (size_t output = 0; output < CONTENTS_OUTPUTS; output++) {
        const struct content_check *const check = check_of(report, output);
        if (check == NULL)
            continue;
        const char *const path = path_of(report, output);
        const bool wants_records = output == WRITER_OUT &&
                                   report->settings->mode == REPORT_DEFAULT &&
                                   content_is_promised(contents->records, path);
        content_note_name(*check->held != CONTENT_NONE ? *check->held : check->coming[0], path,
                          wants_records ? "add -S for the records, or give it another name"
                                        : "give it another name",
                          &report->chain.notes);
    }
}
