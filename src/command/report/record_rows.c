/* --summary-by record: a row for each record as soon as it ends, with its hits of each pattern. */
#include "report/report.h"

#include "base/memory.h"
#include "base/put.h"
#include "print/table.h"

struct record_rows {
    struct step step;
    uint64_t *counts; /* by pattern, in the current record */
    size_t pattern_count;
};

static void begin_input(struct step *step)
{
    struct record_rows *const rows = (struct record_rows *)step;
    memory_free(rows->counts);
    rows->pattern_count = step->chain->matcher->names->count;
    rows->counts = memory_zeroed(rows->pattern_count, sizeof *rows->counts);
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct record_rows *const rows = (struct record_rows *)step;
    struct report *const report = report_of(step);
    struct buffer *const out = report_out(report);
    for (size_t index = 0; index < excerpt->count; index++)
        rows->counts[matcher_name_index(report->chain.matcher, &excerpt->hits[index])] +=
            !hit_is_empty(&excerpt->hits[index]);
    if (!excerpt->last)
        return;
    table_text(&report->printer, report->chain.file_names[excerpt->second_mate], '\t', out);
    table_text(&report->printer, chain_record_name(&report->chain, excerpt), '\t', out);
    uint8_t *at = put_number(buffer_reserve(out, (rows->pattern_count + 1) * PUT_NUMBER_ROOM),
                             excerpt->length);
    for (size_t pattern = 0; pattern < rows->pattern_count; pattern++) {
        at = put_number(put_byte(at, '\t'), rows->counts[pattern]);
        rows->counts[pattern] = 0;
    }
    buffer_end_at(out, put_byte(at, '\n'));
    report_drain(report);
}

static void release(struct step *step)
{
    memory_free(((struct record_rows *)step)->counts);
}

struct step *record_rows_step_create(struct report *report)
{
    struct record_rows *const rows = memory_zeroed(1, sizeof *rows);
    rows->step = (struct step){
        .take = take, .begin_input = begin_input, .release = release, .chain = &report->chain};
    return &rows->step;
}
