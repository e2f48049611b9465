#include "report/heading.h"

#include "base/ascii.h"
#include "input/format/sam_header.h"
#include "input/format/sam_record.h"
#include "print/sam_form.h"
#include "print/table.h"
#include "report/outputs.h"

static void print_format_heading(struct heading *heading, struct report *report)
{
    const struct format *const format = recipe_make(report->settings, false, false).format;
    if (!heading->begun && format != NULL && format->print_heading != NULL)
        format->print_heading(report_out(report));
    heading->begun = true;
}

static void print_columns(struct heading *heading, struct report *report,
                          const struct pattern_set *patterns)
{
    heading->columns = patterns;
    buffer_append_string(report_out(report), "file\trecord\tlength\t");
    for (size_t index = 0; index < patterns->count; index++)
        table_text(&report->printer, pattern_name(patterns, index),
                   index + 1 < patterns->count ? '\t' : '\n', report_out(report));
}

static bool refuse_names(const struct report *report, const char *option, struct fault *fault)
{
    const char *const alphabet = alphabet_name(report->chain.matcher->alphabet);
    return fault_set(
        fault,
        "%s: this is read as %s, in which the patterns have other names than %s started with; "
        "add --alphabet %s, or mend the patterns if it is not",
        report->chain.facts->name, alphabet, option, alphabet);
}

/* The same pattern file can give different names in different alphabets. Fails if this input's
 * names do not match the files of --split or the columns that are already printed. */
static bool check_names(const struct heading *heading, const struct report *report,
                        struct fault *fault)
{
    const struct pattern_set *const patterns = report->chain.matcher->names;
    const struct pattern_set *const columns = heading->columns;
    for (size_t index = 0; index < patterns->count &&
                           (report->split != NULL || (columns != NULL && columns != patterns));
         index++) {
        const struct span name = pattern_name(patterns, index);
        if (report->split != NULL && split_find_name(report->split, name) == SPLIT_NO_NAME)
            return refuse_names(report, "--split", fault);
        if (columns != NULL &&
            (columns->count != patterns->count || !span_equals(name, pattern_name(columns, index))))
            return refuse_names(report, "--summary-by", fault);
    }
    return true;
}

/* Whether SAM or BAM input would be written anywhere as SAM or BAM, rather than as FASTQ. Looks at
 * the files of --split and at the writers whose index is below `writers`. */
static bool needs_sam_header(const struct report *report, size_t writers)
{
    bool needed = false;
    for (size_t writer = 0; writer < writers; writer++)
        needed |= outputs_take_records(report, writer) &&
                  sam_form_of(report_path(report, writer)) != SAM_AS_FASTQ;
    for (size_t index = 0; index < 2 && report->settings->split_templates[index] != NULL; index++)
        needed |= sam_form_of(report->settings->split_templates[index]) != SAM_AS_FASTQ;
    return needed;
}

static void print_sam_header(struct report *report, const struct sam_header *header)
{
    for (size_t writer = 0; writer < WRITER_COUNT; writer++) {
        const enum sam_form form = sam_form_of(report_path(report, writer));
        if (!outputs_take_records(report, writer))
            continue;
        if (form == SAM_AS_BAM)
            sink_start_bgzf(report->writers[writer].sink);
        sam_form_append_header(form, header, &report->writers[writer].pending);
    }
    for (size_t index = 0; index < 2 && report->settings->split_templates[index] != NULL; index++) {
        const enum sam_form form = sam_form_of(report->settings->split_templates[index]);
        struct buffer bytes = {0};
        sam_form_append_header(form, header, &bytes);
        split_begin_files(report->split, index, buffer_span(&bytes), form == SAM_AS_BAM);
        buffer_free(&bytes);
    }
}

/* The records of several files follow one another, so whatever order each had is lost. */
static void begin_sam(struct heading *heading, struct report *report)
{
    struct sam_header header = *report->chain.facts->header;
    buffer_append_span(&heading->references, buffer_span(&header.references));
    if (heading->several_files)
        sam_header_append_without_order(&header, &heading->sam_text);
    else
        buffer_append_span(&heading->sam_text, buffer_span(&header.text));
    header.text = heading->sam_text;
    print_sam_header(report, &header);
}

static bool has_line(struct span text, struct span line)
{
    while (text.length > 0) {
        if (span_equals(span_take_field(&text, '\n'), line))
            return true;
    }
    return false;
}

static void note_read_groups(const struct heading *heading, struct report *report)
{
    for (struct span rest = buffer_span(&report->chain.facts->header->text); rest.length > 0;) {
        const struct span line = span_take_field(&rest, '\n');
        if (span_starts_with(line, "@RG") && !has_line(buffer_span(&heading->sam_text), line)) {
            notes_add(&report->chain.notes, NOTE_READ_GROUPS,
                      "%s: its read groups are missing from the output's header, which "
                      "is the first input's; to keep them, join the inputs with `samtools cat` or "
                      "`samtools merge`",
                      report->chain.facts->name);
            return;
        }
    }
}

static bool begin_records(struct heading *heading, struct report *report, struct fault *fault)
{
    const struct input_facts *const facts = report->chain.facts;
    const bool sam = facts->header != NULL && needs_sam_header(report, WRITER_COUNT);
    if (facts->header != NULL && report->settings->trim != TRIM_NONE &&
        needs_sam_header(report, WRITER_UNMATCHED))
        return fault_set(
            fault,
            "%s: --trim would leave the CIGAR and tags of SAM or BAM wrong; write FASTQ, "
            "with a name that ends in .fq or .fq.gz for --out or --split",
            facts->name);
    if (heading->has_records && sam != heading->of_sam)
        return fault_set(
            fault,
            "%s: records of SAM or BAM cannot share an output with others; search the files "
            "apart, or name the output like FASTQ",
            facts->name);
    if (heading->has_records && sam &&
        !span_equals(buffer_span(&heading->references), buffer_span(&facts->header->references)))
        return fault_set(
            fault,
            "%s: its references (@SQ) differ from the first input's, so their records cannot "
            "share a header; search the files apart, or name the output like FASTQ",
            facts->name);
    if (sam && heading->has_records)
        note_read_groups(heading, report);
    else if (sam)
        begin_sam(heading, report);
    heading->has_records = true;
    heading->of_sam = sam;
    return true;
}

bool heading_begin_input(struct heading *heading, struct report *report, struct fault *fault)
{
    /* An empty input has no alphabet or format of its own. */
    const bool empty = report->chain.facts->empty;
    const bool has_patterns = report->chain.matcher != NULL;
    if (!empty && ((has_patterns && !check_names(heading, report, fault)) ||
                   !begin_records(heading, report, fault)))
        return false;
    if (has_patterns && report->settings->mode == REPORT_SUMMARY_BY_RECORD &&
        heading->columns == NULL) {
        heading->likely_columns = report->chain.matcher->names;
        if (!empty)
            print_columns(heading, report, heading->likely_columns);
    }
    print_format_heading(heading, report);
    return true;
}

void heading_finish(struct heading *heading, struct report *report)
{
    print_format_heading(heading, report);
    /* Even BAM without records has a header. For every other output, an empty one is no bytes. */
    if (!heading->has_records) {
        report->recipe = recipe_make(report->settings, false, false);
        print_sam_header(report, &(struct sam_header){0});
    }
    if (heading->columns == NULL && heading->likely_columns != NULL)
        print_columns(heading, report, heading->likely_columns);
}

void heading_free(struct heading *heading)
{
    buffer_free(&heading->references);
    buffer_free(&heading->sam_text);
}
