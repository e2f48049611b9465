/* What is printed for a record seldom depends on the records before it. So the thread that found a
 * range's hits runs them through a chain of its own, which writes to memory; the result is a draft.
 * In the range's turn, the reporter writes the draft out and adds its counts. The reporter's own
 * chain handles only what the draft leaves out.
 *
 * For example, under `-c -m 5` a range starts inside record B and ends inside record E, and all
 * four of its records have hits:
 *
 *     range   | end of B |   C   |   D   | start of E |
 *     chain     reporter   drafter         reporter
 *
 * B and E are shared with other ranges, so the draft covers C and D and counts 2 records. If the
 * count is 2 after B, the draft is adopted and the count becomes 4. If it is 3, the draft would
 * reach the limit, so it is ignored and the reporter takes C and D itself, stopping after D.
 *
 * Invariants:
 * - The output is the same whether a draft is adopted or ignored. A drafter that fails, writes too
 *   much or reaches the limit of -m just leaves a draft that covers nothing.
 * - A draft covers whole records, pairs or lines, unless each hit is handled on its own.
 * - A drafter writes no file and changes no shared state. What must outlast the range goes into a
 *   step's log, which the reporter's step merges in input order. */
#include "report/draft.h"

#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"

void draft_free(struct draft *draft)
{
    for (size_t index = 0; index < WRITER_COUNT; index++)
        buffer_free(&draft->outputs[index]);
    for (size_t name = 0; name < STEP_COUNT; name++)
        buffer_free(&draft->logs[name]);
    notes_free(&draft->notes);
}

size_t draft_size(const struct draft *draft)
{
    size_t size = 0;
    for (size_t index = 0; index < WRITER_COUNT; index++)
        size += draft->outputs[index].length;
    return size;
}

struct report *drafter_create(const struct report *model)
{
    struct report *const drafter = memory_zeroed(1, sizeof *drafter);
    const struct printer *const style = &model->printer;
    const struct step *const ids = model->steps[STEP_IDS];
    drafter->settings = model->settings;
    drafter->split = model->split;
    drafter->printer = (struct printer){
        .color = style->color,
        .terminal = style->terminal,
        .file_names = style->file_names,
        .null_after_name = style->null_after_name,
    };
    report_create_steps(drafter, ids != NULL ? ids_step_share(ids, drafter) : NULL);
    return drafter;
}

void drafter_free(struct report *drafter)
{
    report_free(drafter);
    memory_free(drafter);
}

/* Whether each hit is printed or counted on its own, so that even part of a record can be drafted.
 * A record drafted in parts adds to `selected_count` once per part, which is harmless because these
 * outputs do not print that count. */
static bool takes_hits_alone(const struct report *report)
{
    const struct report_settings *const settings = report->settings;
    const struct recipe *const recipe = &report->recipe;
    if (recipe->lines || recipe->needs.every_record || report->chain.in_use[STEP_BEST_RECORD] ||
        report->chain.in_use[STEP_BEST_SAMPLE] || report->chain.in_use[STEP_OVERLAP])
        return false;
    return recipe->format != NULL ||
           (settings->mode == REPORT_COUNT_HITS && settings->max_count == REPORT_NO_LIMIT);
}

/* The range up to its last newline, or an empty part if the range starts within a line. */
static struct hit_range whole_lines(const struct hit_range *range)
{
    const uint8_t *const text = range->chunk->letters.bytes;
    const uint8_t *const last =
        platform_find_last(text + range->from, '\n', range->to - range->from);
    const bool starts_line = range->from == 0 || text[range->from - 1] == '\n';
    return hit_range_part(range, range->from,
                          starts_line && last != NULL ? (size_t)(last - text) + 1 : range->from);
}

/* The part of the range that consists of whole groups of records. `per_group` is 2 for mates, and
 * otherwise 1. */
static struct hit_range whole_records(const struct hit_range *range, size_t per_group)
{
    const struct chunk *const chunk = range->chunk;
    size_t first = chunk_find_record(chunk, 0, range->from);
    if (first < chunk->record_count)
        first +=
            range->from > chunk->records[first].start || (first == 0 && chunk->first_offset > 0);
    first = size_divide_up(first, per_group) * per_group;
    const size_t end = chunk_find_record(chunk, 0, range->to) / per_group * per_group;
    if (first >= end)
        return hit_range_part(range, range->from, range->from);
    const size_t from = first > 0 ? chunk_record_newline(&chunk->records[first - 1]) + 1 : 0;
    return hit_range_part(range, size_max(from, range->from),
                          chunk_record_newline(&chunk->records[end - 1]) + 1);
}

/* Returns the part of the range to draft. It is empty if drafting would save the reporter no work,
 * or if the output depends on other ranges: context, --best pattern, --map and binary files. */
static struct hit_range choose_part(const struct report *report, const struct hit_range *range)
{
    if ((range->count == 0 && !report->recipe.needs.every_record) || range->from == range->to ||
        report->recipe.needs.context || report->chain.in_use[STEP_BEST_PATTERN] ||
        report->settings->mode == REPORT_MAP || range->chunk->binary)
        return (struct hit_range){0};
    if (takes_hits_alone(report))
        return *range;
    return range->chunk->bare_lines
               ? whole_lines(range)
               : whole_records(range, report->chain.facts->mate_name != NULL ? 2 : 1);
}

/* Swaps the chain's output buffers with the draft's. Doing so before and after drafting leaves the
 * output in the draft without a copy. */
static void exchange_outputs(struct report *report, struct draft *draft)
{
    for (size_t index = 0; index < WRITER_COUNT; index++)
        buffer_swap(&report->writers[index].pending, &draft->outputs[index]);
}

void drafter_draft(struct report *report, const struct input_facts *facts,
                   const struct finder_goal *goal, const struct hit_range *range,
                   struct draft *draft)
{
    struct fault left_to_reporter;
    draft->from = draft->to = 0;
    report->chain.tied_count = 0;
    notes_clear(&report->chain.notes);
    notes_clear(&draft->notes);
    report->chain.failed = report->printer.quoted = report->printer.cut_name = false;
    for (size_t index = 0; index < WRITER_COUNT; index++)
        draft->outputs[index].length = 0;
    for (size_t name = 0; name < STEP_COUNT; name++) {
        draft->logs[name].length = 0;
        if (report->steps[name] != NULL)
            report->steps[name]->log = &draft->logs[name];
    }
    if (!report_begin_input(report, facts, goal, &left_to_reporter))
        return;
    const struct hit_range part = choose_part(report, range);
    if (part.from == part.to)
        return;
    exchange_outputs(report, draft);
    chain_seek(&report->chain, part.chunk, part.from);
    report_take(report, &part);
    chain_end_input(&report->chain);
    exchange_outputs(report, draft);

    draft->from = part.from;
    draft->to = report->chain.done ? part.from : part.to;
    draft->selected_count = report->chain.selected_count;
    draft->hit_count = report->hit_count;
    draft->tied_count = report->chain.tied_count;
    notes_move(&draft->notes, &report->chain.notes);
    draft->quoted = report->printer.quoted;
    draft->cut_name = report->printer.cut_name;
}

/* Adds the draft's counts, logs and output to the reporter's chain. */
static void adopt(const struct draft *draft, struct report *report)
{
    report->chain.selected_count += draft->selected_count;
    report->hit_count += draft->hit_count;
    report->chain.tied_count += draft->tied_count;
    notes_append(&report->chain.notes, &draft->notes);
    report->printer.quoted |= draft->quoted;
    report->printer.cut_name |= draft->cut_name;
    for (size_t name = 0; name < STEP_COUNT; name++) {
        if (draft->logs[name].length > 0)
            report->steps[name]->merge(report->steps[name], buffer_span(&draft->logs[name]));
    }
    for (size_t index = 0; index < WRITER_COUNT && !report->chain.failed; index++) {
        if (draft->outputs[index].length > 0)
            report_check(report,
                         writer_put(&report->writers[index], buffer_span(&draft->outputs[index]),
                                    &report->chain.fault));
    }
}

static void take_part(struct report *report, const struct hit_range *range, size_t from, size_t to)
{
    const struct hit_range part = hit_range_part(range, from, to);
    if (from < to && !report->chain.done)
        report_take(report, &part);
}

void draft_commit(const struct draft *draft, struct report *report, const struct hit_range *range)
{
    if (draft == NULL || draft->from == draft->to) {
        report_take(report, range);
        return;
    }
    size_t rest = draft->from;
    take_part(report, range, range->from, draft->from);
    if (!report->chain.done && selection_step_has_room(report->steps[STEP_SELECTION],
                                                       draft->selected_count, draft->hit_count)) {
        adopt(draft, report);
        rest = draft->to;
        chain_seek(&report->chain, range->chunk, rest);
    }
    take_part(report, range, rest, range->to);
}
