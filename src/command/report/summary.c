/* --summary and --summary-by file: a row per pattern, over the whole run. Inputs of different
 * alphabets have different pattern sets, and each set is counted on its own sheet. Patterns with
 * the same index and name on several sheets share a row.
 *
 * A pair of mates counts as one record. A single is a record with exactly one hit. Singles are
 * counted on a fast path by their credit, which is twice the pattern's index, plus 1 for strand -.
 */

#include "base/memory.h"
#include "base/sizes.h"
#include "print/table.h"
#include "report/report.h"

/* As a `last_record`, marks a tally that has been added to the row of an earlier sheet. */
#define MERGED UINT64_MAX
/* The bytes of credits that are collected before they are counted. */
#define MOST_WAITING (16 * KIB)

struct tally {
    uint64_t hits[2]; /* on + and on - */
    uint64_t records;
    uint64_t last_record; /* the serial of the last one counted, or MERGED */
};

/* The tallies of one pattern set. */
struct sheet {
    const struct pattern_set *patterns;
    struct tally *tallies;
    /* By credit, the singles that are not yet added to `tallies`. Nearly all reads of a screen are
     * singles, and one byte per credit stays in the cache where the tallies of a large library do
     * not. */
    uint8_t *singles;
    /* An input that is not empty used this sheet. For an empty input the alphabet is only a guess,
     * so its sheet is printed only if no sheet was searched. */
    bool searched;
};

/* A draft's log holds the credits of its singles, then an array of logged_tally, and last the
 * length of that array. merge() reads it from the end. */
struct logged_tally {
    size_t pattern;
    struct tally tally;
};

/* One input's column of --summary-by file. */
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
    struct sheet *sheet;   /* of the current input */
    bool within_record;    /* the current record or pair has had an earlier excerpt */
    struct buffer waiting; /* singles' credits, counted in batches so cache misses overlap */
    struct buffer touched; /* in a drafter: a logged_tally for each pattern with a tally to log */
    uint64_t record;       /* a serial number, over all inputs */
};

static void begin_input(struct step *step)
{
    struct summary *const summary = (struct summary *)step;
    const struct pattern_set *const patterns = step->chain->matcher->names;
    size_t index = 0;
    while (index < summary->sheet_count && summary->sheets[index].patterns != patterns)
        index++;
    if (index == summary->sheet_count) {
        summary->sheets = memory_grow(summary->sheets, &summary->sheet_capacity,
                                      ++summary->sheet_count, sizeof *summary->sheets);
        summary->sheets[index] =
            (struct sheet){.patterns = patterns,
                           .tallies = memory_table(patterns->count, sizeof(struct tally)),
                           .singles = memory_zeroed(patterns->count, 2)};
    }
    summary->sheets[index].searched |= !step->chain->facts->empty;
    summary->sheet = &summary->sheets[index];
    summary->record++;
    summary->within_record = false;
}

static void settle_singles(struct sheet *sheet, size_t credit)
{
    sheet->tallies[credit / 2].hits[credit % 2] += sheet->singles[credit];
    sheet->tallies[credit / 2].records += sheet->singles[credit];
    sheet->singles[credit] = 0;
}

static void settle_sheet(struct sheet *sheet)
{
    for (size_t credit = 0; credit < 2 * sheet->patterns->count; credit++) {
        if (sheet->singles[credit] > 0)
            settle_singles(sheet, credit);
    }
}

static void count_singles(struct sheet *sheet, struct span credits)
{
    for (size_t at = 0; at < credits.length; at += sizeof(uint32_t)) {
        uint32_t credit = 0;
        memcpy(&credit, credits.bytes + at, sizeof credit);
        if (++sheet->singles[credit] == UINT8_MAX)
            settle_singles(sheet, credit);
    }
}

static void count_waiting(struct summary *summary)
{
    count_singles(summary->sheet, buffer_span(&summary->waiting));
    summary->waiting.length = 0;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct summary *const summary = (struct summary *)step;
    const struct matcher *const matcher = step->chain->matcher;
    if (excerpt->count == 1 && excerpt->closes && !summary->within_record &&
        !hit_is_empty(excerpt->hits)) {
        const uint32_t credit =
            2 * matcher_name_index(matcher, excerpt->hits) + hit_is_minus(excerpt->hits);
        buffer_append(step->log != NULL ? step->log : &summary->waiting, &credit, sizeof credit);
        if (summary->waiting.length >= MOST_WAITING)
            count_waiting(summary);
        return;
    }
    summary->within_record = !excerpt->closes;
    for (size_t index = 0; index < excerpt->count; index++) {
        const struct hit *const hit = &excerpt->hits[index];
        const size_t pattern = matcher_name_index(matcher, hit);
        struct tally *const tally = &summary->sheet->tallies[pattern];
        if (step->log != NULL && tally->records == 0)
            buffer_append(&summary->touched, &(struct logged_tally){.pattern = pattern},
                          sizeof(struct logged_tally));
        tally->hits[hit_is_minus(hit)] += !hit_is_empty(hit);
        tally->records += tally->last_record != summary->record;
        tally->last_record = summary->record;
    }
    summary->record += excerpt->closes;
}

static void add_tally(struct tally *total, const struct tally *tally)
{
    total->hits[0] += tally->hits[0];
    total->hits[1] += tally->hits[1];
    total->records += tally->records;
}

static void add_column(struct summary *summary)
{
    const struct report *const report = report_of(&summary->step);
    const struct pattern_set *const patterns = report->chain.matcher->names;
    settle_sheet(summary->sheet);
    uint64_t *const records = memory_allocate(patterns->count, sizeof *records);
    for (size_t pattern = 0; pattern < patterns->count; pattern++) {

        records[pattern] = summary->sheet->tallies[pattern].records;
        summary->sheet->tallies[pattern].records = 0;
    }
    summary->columns = memory_grow(summary->columns, &summary->column_capacity,
                                   summary->column_count + 1, sizeof *summary->columns);
    summary->columns[summary->column_count++] =
        (struct column){memory_copy_string(report->chain.facts->name), patterns, records};
}

static void log_tallies(struct summary *summary)
{
    struct logged_tally *const logged = (void *)summary->touched.bytes;
    const size_t count = summary->touched.length / sizeof *logged;
    for (size_t index = 0; index < count; index++) {
        logged[index].tally = summary->sheet->tallies[logged[index].pattern];
        summary->sheet->tallies[logged[index].pattern] = (struct tally){0};
    }
    buffer_append_span(summary->step.log, buffer_span(&summary->touched));
    buffer_append(summary->step.log, &count, sizeof count);
    summary->touched.length = 0;
}

static void end_input(struct step *step)
{
    count_waiting((struct summary *)step);
    if (step->log != NULL)
        log_tallies((struct summary *)step);
    else if (report_of(step)->settings->mode == REPORT_SUMMARY_BY_FILE)
        add_column((struct summary *)step);
}

static void merge(struct step *step, struct span log)
{
    struct summary *const summary = (struct summary *)step;
    struct logged_tally logged;
    size_t count = 0;
    memcpy(&count, log.bytes + (log.length -= sizeof count), sizeof count);
    for (; count > 0; count--) {
        memcpy(&logged, log.bytes + (log.length -= sizeof logged), sizeof logged);
        add_tally(&summary->sheet->tallies[logged.pattern], &logged.tally);
    }
    count_singles(summary->sheet, log);
}

static bool has_pattern(const struct pattern_set *patterns, size_t pattern, struct span name)
{
    return pattern < patterns->count && span_equals(name, pattern_name(patterns, pattern));
}

/* Returns the pattern's total over sheet `first` and the later sheets. The tallies on the later
 * sheets are marked MERGED, so that they get no row of their own. */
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
    struct report *const report = report_of(&summary->step);
    struct buffer *const out = report_out(report);
    const struct sheet *const sheet = &summary->sheets[index];
    for (size_t pattern = 0; pattern < sheet->patterns->count && !report->chain.failed; pattern++) {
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
    for (size_t index = 0; index < summary->sheet_count; index++) {
        any_searched |= summary->sheets[index].searched;
        settle_sheet(&summary->sheets[index]);
    }
    struct buffer *const out = report_out(report_of(step));
    buffer_append_string(out, report_of(step)->settings->mode == REPORT_SUMMARY
                                  ? "pattern\thits\tplus\tminus\trecords\n"
                                  : "pattern\t");
    for (size_t at = 0; at < summary->column_count; at++)
        table_text(&report_of(step)->printer, span_of_string(summary->columns[at].name), '\t', out);
    out->bytes[out->length - 1] = '\n';
    for (size_t index = 0; index < summary->sheet_count; index++) {
        if (summary->sheets[index].searched || !any_searched)
            print_sheet(summary, index);
    }
}

static void release(struct step *step)
{
    struct summary *const summary = (struct summary *)step;
    for (size_t index = 0; index < summary->sheet_count; index++) {
        memory_free(summary->sheets[index].tallies);
        memory_free(summary->sheets[index].singles);
    }
    buffer_free(&summary->touched);
    buffer_free(&summary->waiting);
    for (size_t index = 0; index < summary->column_count; index++) {
        memory_free(summary->columns[index].name);
        memory_free(summary->columns[index].records);
    }
    memory_free(summary->sheets);
    memory_free(summary->columns);
}

struct step *summary_step_create(struct report *report)
{
    struct summary *const summary = memory_zeroed(1, sizeof *summary);
    summary->step = (struct step){.take = take,
                                  .begin_input = begin_input,
                                  .end_input = end_input,
                                  .release = release,
                                  .merge = merge,
                                  .chain = &report->chain};
    return &summary->step;
}
