/* Prints line input as grep does. A line's hits are not stored: under -o each is printed as it
 * comes, and otherwise only the first hit's column and the colour marks are kept until the line
 * ends. */
#include "base/memory.h"
#include "base/sizes.h"
#include "console/message.h"
#include "print/color.h"
#include "report/marks.h"
#include "report/outputs.h"
#include "report/report.h"

/* -A, -B and -C: which of the lines that are not selected get printed, and where "--" goes. Lines
 * come in order, but those far from any hit may be missing. All zeros to begin with. */
struct context {
    bool any_group;        /* a line has been printed in this run, so a gap needs "--" */
    uint64_t last_printed; /* line numbers; 0 for none in this input */
    uint64_t last_selected;
    struct buffer waiting; /* lines that -B may still print */
    size_t oldest;         /* offset in `waiting` of the first line still needed */
};

/* An entry of `waiting` is this header followed by the line's text. */
struct waiting_line {
    uint64_t number;
    size_t length;
};

static void context_begin_input(struct context *context)
{
    context->last_printed = 0;
    context->last_selected = 0;
    context->waiting.length = 0;
    context->oldest = 0;
}

static struct waiting_line oldest_line(const struct context *context)
{
    struct waiting_line line;
    memcpy(&line, context->waiting.bytes + context->oldest, sizeof line);
    return line;
}

/* Forgets the lines that are too far before line `number`. */
static void forget(struct context *context, uint64_t number, uint64_t before)
{
    struct buffer *const waiting = &context->waiting;
    while (context->oldest < waiting->length && number - oldest_line(context).number > before)
        context->oldest += sizeof(struct waiting_line) + oldest_line(context).length;
    /* Compacting only when over half is stale keeps the total copying linear. */
    if (context->oldest > waiting->length / 2) {
        waiting->length -= context->oldest;
        memmove(waiting->bytes, waiting->bytes + context->oldest, waiting->length);
        context->oldest = 0;
    }
}

/* Records that line `number` is printed next, and prints "--" first if it starts a new group. */
static void join_group(struct context *context, struct report *report, uint64_t number)
{
    const bool adjacent = context->last_printed > 0 && number == context->last_printed + 1;
    if (context->any_group && !adjacent)
        buffer_append_string(report_out(report), "--\n");
    context->any_group = true;
    context->last_printed = number;
}

static void print_context_line(struct context *context, struct report *report, uint64_t number,
                               struct span text)
{
    join_group(context, report, number);
    report_check(report, writer_put(&report->writers[WRITER_OUT], text, &report->chain.fault));
}

/* Takes a line that is not selected, already formatted in `text`. Prints it if -A covers it, and
 * otherwise keeps it for -B. */
static void context_offer(struct context *context, struct report *report, uint64_t number,
                          struct span text)
{
    const struct recipe *const recipe = &report->recipe;
    if (context->last_selected > 0 && number - context->last_selected <= recipe->needs.after) {
        print_context_line(context, report, number, text);
    } else if (recipe->needs.before > 0) {
        const struct waiting_line line = {number, text.length};
        forget(context, number + 1, recipe->needs.before);
        buffer_append(&context->waiting, &line, sizeof line);
        buffer_append_span(&context->waiting, text);
    }
}

/* Prints the -B lines, and any "--", that go before the selected line `number`. */
static void context_lead_in(struct context *context, struct report *report, uint64_t number)
{
    forget(context, number, report->recipe.needs.before);
    while (context->oldest < context->waiting.length) {
        const struct waiting_line line = oldest_line(context);
        const uint8_t *const text = context->waiting.bytes + context->oldest + sizeof line;
        print_context_line(context, report, line.number, (struct span){text, line.length});
        context->oldest += sizeof line + line.length;
    }
    join_group(context, report, number);
    context->last_selected = number;
}

static void context_free(struct context *context)
{
    buffer_free(&context->waiting);
}

struct lines {
    struct step step;
    struct context context;

    /* Of the current line. */
    bool begun; /* the line is selected, and the context before it has been printed */
    uint64_t column;
    struct record_marks marks;
    struct buffer text; /* an unselected line, formatted for use as context */
};

static void begin_line(struct lines *lines)
{
    lines->begun = false;
    lines->column = 0;
    lines->marks.letters.length = 0;
    lines->text.length = 0;
}

static void begin_input(struct step *step)
{
    struct lines *const lines = (struct lines *)step;
    context_begin_input(&lines->context);
    begin_line(lines);
}

static void print_number(const struct printer *printer, uint64_t number, uint8_t separator,
                         struct buffer *out)
{
    printer_color(printer, COLOR_POSITION, out);
    buffer_append_number(out, number);
    printer_color(printer, COLOR_END, out);
    buffer_append_byte(out, separator);
}

/* Returns the buffer that the rest of the line goes to: the output if the line is selected, and
 * otherwise `text`. */
static struct buffer *print_lead(struct lines *lines, const struct excerpt *excerpt,
                                 uint64_t column)
{
    struct report *const report = report_of(&lines->step);
    struct buffer *const out = excerpt->selected ? report_out(report) : &lines->text;
    const uint8_t separator = excerpt->selected ? ':' : '-';
    printer_file_prefix(&report->printer, report->chain.file_names[0], separator, out);
    if (report->printer.positions)
        print_number(&report->printer, excerpt->number, separator, out);
    if (report->printer.positions && column > 0)
        print_number(&report->printer, column, separator, out);
    return out;
}

static void print_matches(struct lines *lines, const struct excerpt *excerpt)
{
    struct report *const report = report_of(&lines->step);
    struct resolved_hit shown;
    chain_resolve_excerpt(&report->chain, excerpt, &shown);
    for (size_t index = 0; index < excerpt->count && !report->chain.failed; index++) {
        if (hit_is_empty(&excerpt->hits[index]))
            continue;
        chain_resolve_hit(&report->chain, excerpt, &excerpt->hits[index],
                          report->printer.color ? RESOLVE_ALIGNMENT : 0, &shown);
        struct buffer *const out = print_lead(lines, excerpt, shown.start + 1);
        printer_highlight(&report->printer, &shown, 0, shown.letters.length, out);
        buffer_append_byte(out, '\n');
        report_drain(report);
    }
}

static void print_line(struct lines *lines, const struct excerpt *excerpt)
{
    struct report *const report = report_of(&lines->step);
    const struct span raw = excerpt->raw[0];
    const bool ended = raw.length > 0 && raw.bytes[raw.length - 1] == '\n';
    const struct span text = span_slice(raw, 0, raw.length - ended);
    struct buffer *const out = print_lead(lines, excerpt, excerpt->selected ? lines->column : 0);
    if (lines->marks.letters.length > 0)
        color_append(out, text, buffer_span(&lines->marks.letters));
    else if (excerpt->selected)
        report_check(report, writer_put(&report->writers[WRITER_OUT], text, &report->chain.fault));
    else
        buffer_append_span(out, text);
    buffer_append_byte(out, '\n');
    report_drain(report);
}

static void announce_binary(struct report *report)
{
    outputs_make_way(report);
    message_print("%s: binary file matches", report->chain.facts->name);
    report->chain.done |= !report->recipe.prints_unmatched;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct lines *const lines = (struct lines *)step;
    struct report *const report = report_of(step);
    if (excerpt->binary && report->settings->binary != BINARY_AS_TEXT) {
        if (excerpt->selected && !lines->begun) {
            announce_binary(report);
            lines->begun = true;
            lines->context.any_group = true;
        }
        return;
    }
    if (!excerpt->selected && !report->recipe.needs.context)
        return;
    if (excerpt->selected && !lines->begun && report->recipe.needs.context)
        context_lead_in(&lines->context, report, excerpt->number);
    lines->begun = excerpt->selected;
    if (lines->column == 0 && excerpt->count > 0)
        lines->column = excerpt->hits[0].start + excerpt->shift + 1;

    const bool only_matching = report->settings->mode == REPORT_ONLY_MATCHING;
    if (only_matching)
        print_matches(lines, excerpt);
    else if (report->printer.color)
        record_marks_add(&lines->marks, report, excerpt);
    if (!excerpt->closes)
        return;
    if (!only_matching)
        print_line(lines, excerpt);
    if (!excerpt->selected)
        context_offer(&lines->context, report, excerpt->number, buffer_span(&lines->text));
    begin_line(lines);
}

static void release(struct step *step)
{
    struct lines *const lines = (struct lines *)step;
    context_free(&lines->context);
    buffer_free(&lines->marks.letters);
    buffer_free(&lines->text);
}

struct step *lines_step_create(struct report *report)
{
    struct lines *const lines = memory_zeroed(1, sizeof *lines);
    lines->step = (struct step){
        .take = take, .begin_input = begin_input, .release = release, .chain = &report->chain};
    return &lines->step;
}
