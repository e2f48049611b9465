/* Prints records: the selected ones to the output, or to their pattern's file under --split, and
 * the others to --unmatched. A second mate follows its first, unless second mates have an output of
 * their own. A record is printed as it was in the input, except for colour, --trim and conversion
 * between SAM, BAM and FASTQ. */
#include "report/report.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "print/sam_form.h"
#include "print/trim.h"
#include "report/marks.h"

/* A record's first hit. The steps before have left only its best hits. */
struct best_hit {
    bool found;
    uint32_t pattern;
    uint64_t length;    /* of the record */
    uint64_t kept_from; /* the letters that --trim leaves */
    uint64_t kept_to;
};

/* A drafter must not write to the files of --split. It logs this header, followed by the record's
 * bytes, and merge() writes them in order. */
struct logged_record {
    size_t file;
    size_t length;
};

struct records {
    struct step step;
    struct best_hit mates[2];
    bool dropped_tags;
    enum sam_form forms[WRITER_COUNT];
    enum sam_form split_forms[2];
    struct record_marks marks[2];
    struct buffer room; /* scratch for marks, or for a SAM read converted to FASTQ for --trim */
    const struct pattern_set *named; /* the set for which `names` was filled in */
    uint32_t *names;                 /* by pattern, its name's index in the split */
};

static void forget_hits(struct records *records)
{
    records->mates[0].found = records->mates[1].found = false;
    records->marks[0].letters.length = records->marks[1].letters.length = 0;
}

static void look_up_names(struct records *records, const struct pattern_set *patterns)
{
    const struct split *const split = report_of(&records->step)->split;
    records->named = patterns;
    records->names = memory_resize(records->names, patterns->count, sizeof *records->names);
    for (size_t index = 0; index < patterns->count; index++)
        records->names[index] = (uint32_t)split_find_name(split, pattern_name(patterns, index));
}

static void begin_input(struct step *step)
{
    struct records *const records = (struct records *)step;
    const struct report *const report = report_of(step);
    forget_hits(records);
    records->dropped_tags = false;
    if (report->split != NULL && records->named != report->chain.matcher->names)
        look_up_names(records, report->chain.matcher->names);
}

static void note_hits(struct records *records, const struct excerpt *excerpt)
{
    const struct report *const report = report_of(&records->step);
    struct best_hit *const best = &records->mates[excerpt->second_mate];
    if (best->found || excerpt->count == 0)
        return;
    const struct hit *const hit = excerpt->hits;
    const bool keeps_right = (report->settings->trim == TRIM_BEFORE) != hit_is_minus(hit);
    const uint64_t end = hit->end + excerpt->shift;
    /* A hit across a circle's origin also takes the record's first letters. */
    const uint64_t wrapped = size_sub_or_zero(end, excerpt->length);
    *best = (struct best_hit){
        .found = true,
        .pattern = matcher_name_index(report->chain.matcher, hit),
        .length = excerpt->length,
        .kept_from = keeps_right ? end - wrapped : wrapped,
        .kept_to = keeps_right ? excerpt->length : hit->start + excerpt->shift,
    };
}

/* The hit at which to trim this mate, or NULL. */
static const struct best_hit *trim_of(const struct records *records, const struct excerpt *excerpt,
                                      size_t mate)
{
    const struct best_hit *const own = &records->mates[mate];
    return excerpt->selected && report_of(&records->step)->settings->trim != TRIM_NONE && own->found
               ? own
               : NULL;
}

/* Two files of mates may differ in format, so the format is taken from the record's first byte. */
static struct raw_record raw_record_of(const struct input_facts *facts, struct span raw,
                                       uint64_t length)
{
    const enum input_format format = facts->format == FORMAT_TEXT ? FORMAT_TEXT
                                     : raw.bytes[0] == '@'        ? FORMAT_FASTQ
                                                                  : FORMAT_FASTA;
    return (struct raw_record){raw, format, length, facts->drops_gaps};
}

/* Adds the newline that a file's last line may lack, so that the next record starts on its own
 * line. */
static void end_last_line(struct span raw, struct buffer *out)
{
    if (raw.bytes[raw.length - 1] != '\n')
        buffer_append_byte(out, '\n');
}

static void note_dropped_tags(struct records *records)
{
    struct report *const report = report_of(&records->step);
    if (!records->dropped_tags)
        notes_add(
            &report->chain.notes, NOTE_TAGS_DROPPED,
            "%s: trimmed reads lose the header's tags that could not be kept true: those with "
            "a value per letter, such as mv, and MM, ML and MN where they do not fit the read; "
            "keep the untrimmed file if you need them",
            report->chain.facts->name);
    records->dropped_tags = true;
}

static void append_record(struct records *records, struct span raw, enum sam_form form,
                          const struct best_hit *trim, struct buffer *out)
{
    struct report *const report = report_of(&records->step);
    const struct input_facts *const facts = report->chain.facts;
    if (facts->header != NULL) {
        records->room.length = 0;
        report_check(report, sam_form_append(form, facts, raw, trim != NULL ? &records->room : out,
                                             &report->chain.fault));
        raw = buffer_span(&records->room);
        if (raw.length == 0)
            return;
    }
    if (trim != NULL) {
        const struct raw_record record = raw_record_of(facts, raw, trim->length);
        if (!trim_append(&record, trim->kept_from, trim->kept_to, out))
            note_dropped_tags(records);
        return;
    }
    buffer_append_span(out, raw);
    end_last_line(raw, out);
}

static void put_record(struct records *records, const struct excerpt *excerpt, size_t mate)
{
    struct report *const report = report_of(&records->step);
    const char *const *const paths =
        excerpt->selected ? report->settings->out_paths : report->settings->unmatched_paths;
    const size_t index =
        (excerpt->selected ? WRITER_OUT : WRITER_UNMATCHED) + (paths[1] != NULL ? mate : 0);
    const struct best_hit *const trim = trim_of(records, excerpt, mate);
    struct writer *const writer = &report->writers[index];
    const struct span raw = excerpt->raw[mate];
    if (records->marks[mate].letters.length > 0) {
        const struct raw_record record =
            raw_record_of(report->chain.facts, raw, records->marks[mate].length);
        record_marks_print(&records->marks[mate], &record, report->settings->search->by_name,
                           &records->room, &writer->pending);
        end_last_line(raw, &writer->pending);
    } else if (raw.length > WRITER_BLOCK && trim == NULL && report->chain.facts->header == NULL) {
        /* A long record is written straight from the chunk, to avoid copying it. */
        report_check(report, writer_put(writer, raw, &report->chain.fault));
        end_last_line(raw, &writer->pending);
    } else {
        append_record(records, raw, records->forms[index], trim, &writer->pending);
    }
    if (writer_is_full(writer) && !report->chain.failed)
        report_check(report, writer_flush(writer, &report->chain.fault));
}

static void split_record(struct records *records, const struct excerpt *excerpt, size_t mate)
{
    struct report *const report = report_of(&records->step);
    const uint32_t pattern = records->mates[!records->mates[0].found].pattern;
    struct logged_record logged = {split_file(report->split, records->names[pattern], mate), 0};
    struct buffer *const log = records->step.log;
    struct buffer *const out = log != NULL ? log : split_pending(report->split, logged.file);
    if (log != NULL)
        buffer_append(log, &logged, sizeof logged);
    const size_t start = out->length;
    append_record(records, excerpt->raw[mate], records->split_forms[mate],
                  trim_of(records, excerpt, mate), out);
    logged.length = out->length - start;
    if (log != NULL)
        memcpy(log->bytes + start - sizeof logged, &logged, sizeof logged);
    else if (!report->chain.failed)
        report_check(report, split_drain(report->split, logged.file, &report->chain.fault));
}

static void merge(struct step *step, struct span log)
{
    struct report *const report = report_of(step);
    struct logged_record logged;
    for (size_t at = 0; at < log.length && !report->chain.failed;
         at += sizeof logged + logged.length) {
        memcpy(&logged, log.bytes + at, sizeof logged);
        buffer_append(split_pending(report->split, logged.file), log.bytes + at + sizeof logged,
                      logged.length);
        report_check(report, split_drain(report->split, logged.file, &report->chain.fault));
    }
}

static void print_closed(struct records *records, const struct excerpt *excerpt)
{
    struct report *const report = report_of(&records->step);
    const bool printed =
        excerpt->selected ? report->recipe.prints_records : report->recipe.prints_unmatched;
    for (size_t mate = 0; mate < 2 && excerpt->raw[mate].length > 0 && !report->chain.failed;
         mate++) {
        if (printed)
            put_record(records, excerpt, mate);
        else if (excerpt->selected && report->split != NULL)
            split_record(records, excerpt, mate);
    }
    forget_hits(records);
}

static bool can_be_marked(enum input_format format)
{
    return format == FORMAT_FASTA || format == FORMAT_FASTQ || format == FORMAT_TEXT;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct records *const records = (struct records *)step;
    if (report_of(step)->recipe.needs.best_hit)
        note_hits(records, excerpt);
    if (report_of(step)->recipe.marks_records && excerpt->count > 0 &&
        can_be_marked(step->chain->facts->format))
        record_marks_add(&records->marks[excerpt->second_mate], report_of(step), excerpt);
    if (excerpt->closes)
        print_closed(records, excerpt);
    step_pass_on(step, excerpt);
}

static void release(struct step *step)
{
    struct records *const records = (struct records *)step;
    buffer_free(&records->marks[0].letters);
    buffer_free(&records->marks[1].letters);
    buffer_free(&records->room);
    memory_free(records->names);
}

struct step *records_step_create(struct report *report)
{
    struct records *const records = memory_zeroed(1, sizeof *records);
    const char *const *const templates = report->settings->split_templates;
    records->step = (struct step){.take = take,
                                  .begin_input = begin_input,
                                  .release = release,
                                  .merge = merge,
                                  .chain = &report->chain};
    for (size_t index = 0; index < WRITER_COUNT; index++)
        records->forms[index] = sam_form_of(report_path(report, index));
    records->split_forms[0] = sam_form_of(templates[0]);
    records->split_forms[1] = sam_form_of(templates[templates[1] != NULL]);
    return &records->step;
}
