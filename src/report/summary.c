/* --summary: a row per pattern, over the whole run. Inputs of different alphabets have different
 * pattern sets; patterns that have the same place and name in them share a row. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "output/table.h"
#include "report/describe.h"

/* Into the row of an earlier sheet. */
#define MERGED UINT64_MAX

struct tally {
    uint64_t hits[2]; /* on + and on - */
    uint64_t records;
    uint64_t last_record; /* the serial of the last one counted, or MERGED */
};

/* The tallies of one pattern set. */
struct sheet {
    const struct pattern_set *patterns;
    struct tally *tallies;
    bool searched; /* an empty input has no alphabet of its own, so its patterns may be wrong */
};

/* In a draft's log. */
struct logged_tally {
    size_t pattern;
    struct tally tally;
};

struct summary {
    struct step step;
    struct sheet *sheets;
    size_t sheet_count;
    size_t sheet_capacity;
    struct tally *tallies; /* of the current input */
    uint64_t record;       /* a serial number, over all inputs */
};

static void begin_input(struct step *step)
{
    struct summary *const summary = (struct summary *)step;
    const struct pattern_set *const patterns = legend_patterns(step->report->legend);
    size_t index = 0;
    while (index < summary->sheet_count && summary->sheets[index].patterns != patterns)
        index++;
    if (index == summary->sheet_count) {
        summary->sheets = memory_grow(summary->sheets, &summary->sheet_capacity,
                                      ++summary->sheet_count, sizeof *summary->sheets);
        summary->sheets[index] = (struct sheet){
            .patterns = patterns, .tallies = memory_table(patterns->count, sizeof(struct tally))};
    }
    summary->sheets[index].searched |= !step->report->facts->empty;
    summary->tallies = summary->sheets[index].tallies;
    summary->record++;
}

enum {
    MOST_CACHED_TALLIES = 2048,
    MOST_FORESEEN = 4096, /* more would only push each other out of the cache */
};

/* A library's tallies are far larger than the cache, and each read would wait for one. */
void summary_step_foresee(const struct step *step, const struct hit_range *range)
{
    const struct hit_legend *const legend = step->report->legend;
    const struct tally *const tallies = ((const struct summary *)step)->tallies;
    const size_t count = legend_patterns(legend)->count > MOST_CACHED_TALLIES
                             ? size_min(range->count, MOST_FORESEEN)
                             : 0;
    for (size_t index = 0; index < count; index++)
        memory_touch(&tallies[legend_pattern(legend, &range->hits[index])]);
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct summary *const summary = (struct summary *)step;
    const struct hit_legend *const legend = step->report->legend;
    for (size_t index = 0; index < excerpt->count; index++) {
        const struct hit *const hit = &excerpt->hits[index];
        const size_t pattern = legend_pattern(legend, hit);
        struct tally *const tally = &summary->tallies[pattern];
        if (step->log != NULL && tally->records == 0)
            buffer_append(step->log, &(struct logged_tally){.pattern = pattern},
                          sizeof(struct logged_tally));
        tally->hits[legend_minus(legend, hit)] += !hit_is_empty(hit);
        tally->records += tally->last_record != summary->record;
        tally->last_record = summary->record;
    }
    summary->record += excerpt->last;
}

static void add_tally(struct tally *total, const struct tally *tally)
{
    total->hits[0] += tally->hits[0];
    total->hits[1] += tally->hits[1];
    total->records += tally->records;
}

/* Moves the tallies that a draft has touched to its log, which so far only names them. */
static void end_input(struct step *step)
{
    struct tally *const tallies = ((struct summary *)step)->tallies;
    if (step->log == NULL)
        return;
    struct logged_tally *const logged = (void *)step->log->bytes;
    for (size_t index = 0; index < step->log->length / sizeof *logged; index++) {
        logged[index].tally = tallies[logged[index].pattern];
        tallies[logged[index].pattern] = (struct tally){0};
    }
}

static void merge(struct step *step, struct span log)
{
    const struct logged_tally *const logged = (const void *)log.bytes;
    for (size_t index = 0; index < log.length / sizeof *logged; index++)
        add_tally(&((struct summary *)step)->tallies[logged[index].pattern], &logged[index].tally);
}

/* Adds in, and strikes out, the same pattern's tallies on later sheets. */
static struct tally merge_row(const struct summary *summary, size_t first, size_t pattern)
{
    const struct span name = pattern_name(summary->sheets[first].patterns, pattern);
    struct tally total = summary->sheets[first].tallies[pattern];
    for (size_t index = first + 1; index < summary->sheet_count; index++) {
        const struct sheet *const sheet = &summary->sheets[index];
        if (pattern >= sheet->patterns->count ||
            !span_equals(name, pattern_name(sheet->patterns, pattern)))
            continue;
        struct tally *const tally = &sheet->tallies[pattern];
        add_tally(&total, tally);
        tally->last_record = MERGED;
    }
    return total;
}

static void print_sheet(const struct summary *summary, size_t index)
{
    struct report *const report = summary->step.report;
    struct buffer *const out = report_out(report);
    const struct sheet *const sheet = &summary->sheets[index];
    for (size_t pattern = 0; pattern < sheet->patterns->count && !report->failed; pattern++) {
        if (sheet->tallies[pattern].last_record == MERGED)
            continue;
        const struct tally total = merge_row(summary, index, pattern);
        table_text(&report->printer, pattern_name(sheet->patterns, pattern), '\t', out);
        table_number(total.hits[0] + total.hits[1], '\t', out);
        table_number(total.hits[0], '\t', out);
        table_number(total.hits[1], '\t', out);
        table_number(total.records, '\n', out);
        report_drain(report);
    }
}

void summary_step_print(struct step *step)
{
    const struct summary *const summary = (struct summary *)step;
    bool any_searched = false;
    for (size_t index = 0; index < summary->sheet_count; index++)
        any_searched |= summary->sheets[index].searched;
    buffer_append_string(report_out(step->report), "pattern\thits\tplus\tminus\trecords\n");
    for (size_t index = 0; index < summary->sheet_count; index++) {
        if (summary->sheets[index].searched || !any_searched)
            print_sheet(summary, index);
    }
}

static void release(struct step *step)
{
    struct summary *const summary = (struct summary *)step;
    for (size_t index = 0; index < summary->sheet_count; index++)
        free(summary->sheets[index].tallies);
    free(summary->sheets);
}

struct step *summary_step_create(struct report *report)
{
    struct summary *const summary = memory_zeroed(1, sizeof *summary);
    summary->step = (struct step){.take = take,
                                  .begin_input = begin_input,
                                  .end_input = end_input,
                                  .release = release,
                                  .merge = merge,
                                  .report = report};
    return &summary->step;
}
