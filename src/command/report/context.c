#include "report/context.h"

/* An entry of `waiting` is this header followed by the line's text. */
struct waiting_line {
    uint64_t number;
    size_t length;
};

void context_begin_input(struct context *context)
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

static void print_line(struct context *context, struct report *report, uint64_t number,
                       struct span text)
{
    join_group(context, report, number);
    report_check(report, writer_put(&report->writers[WRITER_OUT], text, &report->chain.fault));
}

void context_offer(struct context *context, struct report *report, uint64_t number,
                   struct span text)
{
    const struct recipe *const recipe = &report->recipe;
    if (context->last_selected > 0 && number - context->last_selected <= recipe->needs.after) {
        print_line(context, report, number, text);
    } else if (recipe->needs.before > 0) {
        const struct waiting_line line = {number, text.length};
        forget(context, number + 1, recipe->needs.before);
        buffer_append(&context->waiting, &line, sizeof line);
        buffer_append_span(&context->waiting, text);
    }
}

void context_lead_in(struct context *context, struct report *report, uint64_t number)
{
    forget(context, number, report->recipe.needs.before);
    while (context->oldest < context->waiting.length) {
        const struct waiting_line line = oldest_line(context);
        const uint8_t *const text = context->waiting.bytes + context->oldest + sizeof line;
        print_line(context, report, line.number, (struct span){text, line.length});
        context->oldest += sizeof line + line.length;
    }
    join_group(context, report, number);
    context->last_selected = number;
}

void context_free(struct context *context)
{
    buffer_free(&context->waiting);
}
