/* --summary and --summary-by file: a row per pattern, over the whole run. Inputs of different
 * alphabets have different pattern sets; patterns that have the same place and name in them share a
 * row. */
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

/* One input's, under --summary-by file. */
struct column {
    char *name;
    const struct pattern_set *patterns;
    uint64_t *records; /* by pattern */
};

struct summary {
    struct step step;
    struct sheet *sheets;
    size_t sheet_count;
    size_t sheet_capacity;
    struct column *columns;
    size_t column_count;
    size_t column_capacity;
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

static void add_column(struct summary *summary)
{
    const struct report *const report = summary->step.report;
    const struct pattern_set *const patterns = legend_patterns(report->legend);
    uint64_t *const records = memory_allocate(patterns->count, sizeof *records);
    for (size_t pattern = 0; pattern < patterns->count; pattern++) {
        records[pattern] = summary->tallies[pattern].records;
        summary->tallies[pattern].records = 0;
    }
    summary->columns = memory_grow(summary->columns, &summary->column_capacity,
                                   summary->column_count + 1, sizeof *summary->columns);
    summary->columns[summary->column_count++] =
        (struct column){memory_copy_string(report->facts->name), patterns, records};
}

/* A draft moves the tallies that it has touched to its log, which so far only names them. */
static void end_input(struct step *step)
{
    struct tally *const tallies = ((struct summary *)step)->tallies;
    if (step->log == NULL) {
        if (step->report->settings->mode == REPORT_SUMMARY_BY_FILE)
            add_column((struct summary *)step);
        return;
    }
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

static bool has_pattern(const struct pattern_set *patterns, size_t pattern, struct span name)
{
    return pattern < patterns->count && span_equals(name, pattern_name(patterns, pattern));
}

/* Adds in, and strikes out, the same pattern's tallies on later sheets. */
static struct tally merge_row(const struct summary *summary, size_t first, size_t pattern)
{
    const struct span name = pattern_name(summary->sheets[first].patterns, pattern);
    struct tally total = summary->sheets[first].tallies[pattern];
    for (size_t index = first + 1; index < summary->sheet_count; index++) {
        const struct sheet *const sheet = &summary->sheets[index];
        if (!has_pattern(sheet->patterns, pattern, name))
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
        const struct span name = pattern_name(sheet->patterns, pattern);
        table_text(&report->printer, name, '\t', out);
        for (size_t at = 0; at < summary->column_count; at++) {
            const struct column *const column = &summary->columns[at];
            table_number(has_pattern(column->patterns, pattern, name) ? column->records[pattern]
                                                                      : 0,
                         at + 1 < summary->column_count ? '\t' : '\n', out);
        }
        if (summary->column_count == 0) {
            table_number(total.hits[0] + total.hits[1], '\t', out);
            table_number(total.hits[0], '\t', out);
            table_number(total.hits[1], '\t', out);
            table_number(total.records, '\n', out);
        }
        report_drain(report);
    }
}

void summary_step_print(struct step *step)
{
    const struct summary *const summary = (struct summary *)step;
    bool any_searched = false;
    for (size_t index = 0; index < summary->sheet_count; index++)
        any_searched |= summary->sheets[index].searched;
    struct buffer *const out = report_out(step->report);
    buffer_append_string(out, step->report->settings->mode == REPORT_SUMMARY
                                  ? "pattern\thits\tplus\tminus\trecords\n"
                                  : "pattern\t");
    for (size_t at = 0; at < summary->column_count; at++)
        table_text(&step->report->printer, span_of_string(summary->columns[at].name), '\t', out);
    out->bytes[out->length - 1] = '\n';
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
    for (size_t index = 0; index < summary->column_count; index++) {
        free(summary->columns[index].name);
        free(summary->columns[index].records);
    }
    free(summary->sheets);
    free(summary->columns);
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
