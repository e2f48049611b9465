/* Prints records as they were in the input: the selected ones, and those for --unmatched. Second
 * mates follow the first, unless they have an output of their own. */
#include "base/memory.h"
#include "report/step.h"

static void put_record(struct report *report, struct writer *writer, struct span raw)
{
    if (raw.length == 0)
        return;
    report_check(report, writer_put(writer, raw, &report->fault));
    /* Or whatever is printed next would run on from a file's last line. */
    if (raw.bytes[raw.length - 1] != '\n')
        buffer_append_byte(&writer->pending, '\n');
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct report *const report = step->report;
    const struct recipe *const recipe = &report->recipe;
    if (excerpt->closes &&
        (excerpt->selected ? recipe->prints_records : recipe->prints_unmatched)) {
        struct writer *const pair =
            &report->writers[excerpt->selected ? WRITER_OUT : WRITER_UNMATCHED];
        const char *const *const paths =
            excerpt->selected ? report->settings->out_paths : report->settings->unmatched_paths;
        put_record(report, &pair[0], excerpt->raw[0]);
        put_record(report, &pair[paths[1] != NULL], excerpt->raw[1]);
    }
    step_pass_on(step, excerpt);
}

struct step *records_step_create(struct report *report)
{
    struct step *const step = memory_allocate(1, sizeof *step);
    *step = (struct step){.take = take, .report = report};
    return step;
}
