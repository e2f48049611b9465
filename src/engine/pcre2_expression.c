#include "engine/pcre2_expression.h"

#include "base/ascii.h"
#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"

#define FIRST_STACK_SIZE MIB
#define LARGEST_STACK_SIZE (1024 * MIB)

enum {
    LEAST_BUDGET = 10000000, /* PCRE2's own default */
    BUDGET_PER_LETTER = 16,
    NEAR_LEADS = 32,
    STACK_GROWTH = 8,
    ERROR_SIZE = 256,
};

static bool holds(struct span source, const char *part)
{
    return memmem(source.bytes, source.length, part, strlen(part)) != NULL;
}

/* True only if nothing in the source can match a newline, tell a line's end from the subject's, or
 * steer the search. It errs on the side of false, which costs only time. */
static bool is_confined(struct span source)
{
    if (holds(source, "[^") || holds(source, "[:") || holds(source, "(*"))
        return false;
    for (size_t at = 0; at < source.length; at++) {
        const uint8_t next = ascii_at(source, at + 1);
        if (source.bytes[at] < ' ')
            return false;
        if (source.bytes[at] == '\\' && ascii_is_alphanumeric(next) &&
            (!ascii_is_among(next, "dwSbBhNQE") ||
             (next == 'b' && ascii_at(source, at + 2) == '-')))
            return false;
        if (source.bytes[at] == '(' && next == '?' &&
            !ascii_is_among(ascii_at(source, ascii_skip(source, at + 2, "i")), ":)=!<>|"))
            return false;
    }
    return true;
}

struct compiled {
    pcre2_code *code;
    int error;
    size_t offset;
};

static struct compiled compile(struct span source, uint32_t options)
{
    pcre2_compile_context *const context = pcre2_compile_context_create(NULL);
    if (context == NULL)
        memory_exhausted();
    pcre2_set_newline(context, PCRE2_NEWLINE_LF);
    struct compiled result = {0};
    result.code = pcre2_compile(source.bytes, source.length, options | PCRE2_NEVER_UTF,
                                &result.error, &result.offset, context);
    pcre2_compile_context_free(context);
    return result;
}

/* The offset must be one in what the user wrote, not in what that was rewritten to. */
static bool fail_to_compile(struct span name, struct compiled failure, struct fault *fault)
{
    const struct compiled typed = compile(name, 0);
    pcre2_code_free(typed.code);
    uint8_t cause[ERROR_SIZE];
    pcre2_get_error_message(typed.code == NULL ? typed.error : failure.error, cause, sizeof cause);
    if (typed.code != NULL)
        return fault_set(fault, "regex '%.*s': %s", SPAN_SHOWN(name), (const char *)cause);
    return fault_set(fault, "regex '%.*s': %s at offset %zu; -F takes a pattern literally",
                     SPAN_SHOWN(name), (const char *)cause, typed.offset);
}

/* The \E closes a \Q that the source left open. */
static struct compiled compile_whole(struct span source, uint32_t options, bool line)
{
    struct buffer wrapped = {0};
    buffer_append_string(&wrapped, line ? "^(?:" : "(?<!\\w)(?:");
    buffer_append_span(&wrapped, source);
    buffer_append_string(&wrapped, line ? "\\E)$" : "\\E)(?!\\w)");
    const struct compiled result = compile(buffer_span(&wrapped), options);
    buffer_free(&wrapped);
    return result;
}

static uint32_t inquire(const pcre2_code *code, uint32_t what)
{
    uint32_t answer = 0;
    pcre2_pattern_info(code, what, &answer);
    return answer;
}

bool expression_compile(struct expression *expression, struct span source,
                        const struct query *query, const struct needle *needle, struct fault *fault)
{
    const struct letter_options letters = query->rule->options;
    const struct span name = pattern_name(query->patterns, needle->pattern);
    const bool confined = is_confined(source);
    const bool caseless =
        needle->regex && (letters.ignore_case || letters.alphabet != ALPHABET_TEXT);
    const struct lead lead =
        needle->regex && letters.alphabet == ALPHABET_DNA ? lead_of(source) : (struct lead){0};
    const uint32_t options = (caseless ? PCRE2_CASELESS : 0) | (confined ? PCRE2_MULTILINE : 0) |
                             (lead.reach > 0 ? PCRE2_USE_OFFSET_LIMIT : 0);
    struct compiled result = compile(source, options);
    if (result.code != NULL && needle->regex &&
        (query->options.whole_lines || query->options.whole_words)) {
        pcre2_code_free(result.code);
        result = compile_whole(source, options, query->options.whole_lines);
    }
    if (result.code == NULL)
        return fail_to_compile(name, result, fault);
    size_t jit_size = 0;
    if (pcre2_jit_compile(result.code, PCRE2_JIT_COMPLETE) == 0)
        pcre2_pattern_info(result.code, PCRE2_INFO_JITSIZE, &jit_size);
    *expression = (struct expression){
        .code = result.code,
        .name = name,
        .lead = lead,
        .jit = jit_size > 0,
        .confined = confined,
        .matches_empty = inquire(result.code, PCRE2_INFO_MATCHEMPTY) || holds(source, "\\K"),
        .looks_behind = holds(source, "(?<=") || holds(source, "(?<!"),
        .names_end = holds(source, "$") || holds(source, "\\z") || holds(source, "\\Z"),
    };
    return true;
}

void expression_free(struct expression *expression)
{
    pcre2_code_free(expression->code);
}

void matcher_init(struct matcher *matcher)
{
    *matcher = (struct matcher){
        .data = pcre2_match_data_create(1, NULL),
        .context = pcre2_match_context_create(NULL),
    };
    if (matcher->data == NULL || matcher->context == NULL)
        memory_exhausted();
    pcre2_set_heap_limit(matcher->context, (uint32_t)(LARGEST_STACK_SIZE / KIB));
}

void matcher_free(struct matcher *matcher)
{
    pcre2_match_data_free(matcher->data);
    pcre2_match_context_free(matcher->context);
    pcre2_jit_stack_free(matcher->stack);
}

void matcher_set_budget(struct matcher *matcher, size_t record_length)
{
    const uint64_t budget = LEAST_BUDGET + (uint64_t)record_length * BUDGET_PER_LETTER;
    pcre2_set_match_limit(matcher->context, budget < UINT32_MAX ? (uint32_t)budget : UINT32_MAX);
}

static bool grow_stack(struct matcher *matcher)
{
    if (matcher->stack_size == LARGEST_STACK_SIZE)
        return false;
    const size_t size = size_min(LARGEST_STACK_SIZE,
                                 size_max(FIRST_STACK_SIZE, matcher->stack_size * STACK_GROWTH));
    pcre2_jit_stack *const stack = pcre2_jit_stack_create(FIRST_STACK_SIZE, size, NULL);
    if (stack == NULL)
        return false;
    pcre2_jit_stack_free(matcher->stack);
    pcre2_jit_stack_assign(matcher->context, NULL, stack);
    matcher->stack = stack;
    matcher->stack_size = size;
    return true;
}

static enum match_result run(struct matcher *matcher, const struct expression *expression,
                             struct span subject, size_t from, uint32_t options)
{
    int result = 0;
    do {
        result = (expression->jit ? pcre2_jit_match : pcre2_match)(expression->code, subject.bytes,
                                                                   subject.length, from, options,
                                                                   matcher->data, matcher->context);
    } while (result == PCRE2_ERROR_JIT_STACKLIMIT && grow_stack(matcher));
    if (result < 0) {
        matcher->error = result;
        return result == PCRE2_ERROR_NOMATCH ? MATCH_NONE : MATCH_FAILED;
    }
    const size_t *const offsets = pcre2_get_ovector_pointer(matcher->data);
    /* Older versions let \K in an assertion put the start past the end. */
    matcher->start = size_min(offsets[0], offsets[1]);
    matcher->end = offsets[1];
    return MATCH_FOUND;
}

enum match_result matcher_find(struct matcher *matcher, const struct expression *expression,
                               struct span subject, size_t from, uint32_t options)
{
    if (expression->lead.reach == 0)
        return run(matcher, expression, subject, from, options);
    enum match_result result = MATCH_NONE;
    for (size_t starts = 1; result == MATCH_NONE;) {
        const size_t first = lead_find(&expression->lead, subject, from);
        if (first == subject.length)
            break;
        /* Where the lead is everywhere, as on poly-A, each call takes more starts than the last. */
        starts = first - from < NEAR_LEADS ? size_min(2 * starts, subject.length) : 1;
        from = size_min(first + starts, subject.length);
        pcre2_set_offset_limit(matcher->context, from - 1);
        result = run(matcher, expression, subject, first, options);
    }
    pcre2_set_offset_limit(matcher->context, PCRE2_UNSET);
    return result;
}

bool matcher_fault(const struct matcher *matcher, const struct expression *expression,
                   struct fault *fault)
{
    uint8_t cause[ERROR_SIZE];
    pcre2_get_error_message(matcher->error, cause, sizeof cause);
    return fault_set(fault,
                     "regex '%.*s': PCRE2 gave up (%s); bound its repeats, or make them possessive",
                     SPAN_SHOWN(expression->name), (const char *)cause);
}
