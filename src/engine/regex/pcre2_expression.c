#include "engine/regex/pcre2_expression.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/regex/pcre2_source.h"

#define FIRST_STACK_SIZE MIB
#define LARGEST_STACK_SIZE (1024 * MIB)

enum {
    LEAST_BUDGET = 10000000, /* PCRE2's own default */
    BUDGET_PER_LETTER = 16,
    NEAR_STARTS = 24, /* PCRE2 passes over this many letters in the time that a call takes */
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

static struct compiled compile_as_it_is(struct span source, uint32_t options)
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

static bool has_sound_jit(void)
{
    char version[ERROR_SIZE];
    char *minor = NULL;
    return pcre2_config(PCRE2_CONFIG_VERSION, version) > 0 &&
           (strtol(version, &minor, 10) > 10 || strtol(minor + 1, NULL, 10) >= 43);
}

static struct compiled compile(struct span source, uint32_t options)
{
    if (!has_sound_jit() && source_may_trip_jit(source))
        options |= PCRE2_NO_START_OPTIMIZE;
    struct compiled result = compile_as_it_is(source, options);
    struct buffer smaller = {0};
    if (result.code == NULL && result.error == PCRE2_ERROR_PATTERN_TOO_LARGE &&
        source_call_repeated_groups(source, &smaller))
        result = compile_as_it_is(buffer_span(&smaller), options);
    buffer_free(&smaller);
    return result;
}

/* Reports a compile error. It compiles the regex again as the user typed it, so that the offset in
 * the message refers to that text, and not to the rewritten one. */
static bool fail_to_compile(struct span name, struct compiled failure, struct fault *fault)
{
    const struct compiled typed = compile(name, 0);
    pcre2_code_free(typed.code);
    uint8_t cause[ERROR_SIZE];
    if (failure.error == PCRE2_ERROR_PATTERN_TOO_LARGE)
        return fault_set(fault,
                         "regex '%.*s' is too large for PCRE2; leave out a repeat's upper bound, "
                         "as in {100,}, or split it into several patterns",
                         SPAN_SHOWN(name));
    pcre2_get_error_message(typed.code == NULL ? typed.error : failure.error, cause, sizeof cause);
    if (typed.code != NULL)
        return fault_set(fault, "regex '%.*s': %s", SPAN_SHOWN(name), (const char *)cause);
    return fault_set(fault, "regex '%.*s': %s at offset %zu; -F takes a pattern literally",
                     SPAN_SHOWN(name), (const char *)cause, typed.offset);
}

static struct compiled compile_whole(struct span source, uint32_t options, bool line)
{
    struct buffer wrapped = {0};
    source_match_whole(source, line, &wrapped);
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

static bool compile_to_machine_code(pcre2_code *code)
{
    size_t size = 0;
    if (pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0)
        pcre2_pattern_info(code, PCRE2_INFO_JITSIZE, &size);
    return size > 0;
}

static bool compile_for_circles(struct expression *expression, struct span source, uint32_t options,
                                struct fault *fault)
{
    struct buffer called = {0};
    struct compiled result = {0};
    /* PCRE2's optimiser assumes that a callout cannot fail. These callouts stand for anchors and
     * can, so the optimisations that rely on that are turned off. */
    options |= PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR;
    const bool anchored = source_call_out_anchors(source, &called);
    if (anchored)
        result = compile(buffer_span(&called), options);
    buffer_free(&called);
    if (result.code == NULL)
        return !anchored || fail_to_compile(expression->name, result, fault);
    struct expression *const copy = memory_allocate(1, sizeof *copy);
    *copy = *expression;
    copy->code = result.code;
    copy->jit = compile_to_machine_code(result.code);
    expression->on_circle = copy;
    return true;
}

void expression_test_bytes(struct span letter, bool takes[256])
{
    pcre2_code *const code = compile_as_it_is(letter, PCRE2_CASELESS).code;
    pcre2_match_data *const data = pcre2_match_data_create(1, NULL);
    if (data == NULL)
        memory_exhausted();
    for (unsigned byte = 0; byte < 256; byte++)
        takes[byte] = code == NULL || pcre2_match(code, &(uint8_t){(uint8_t)byte}, 1, 0, 0, data,
                                                  NULL) != PCRE2_ERROR_NOMATCH;
    pcre2_match_data_free(data);
    pcre2_code_free(code);
}

static void compile_programs(struct expression *expression, struct span source)
{
    struct outline outline;
    if (!outline_create(&outline, source))
        return;
    expression->programs[false] = program_compile(&outline, false);
    expression->programs[true] = program_compile(&outline, true);
    expression->context = outline_context(&outline);
    outline_free(&outline);
}

bool expression_compile(struct expression *expression, struct span source,
                        const struct query *query, const struct needle *needle, struct fault *fault)
{
    const struct letter_options letters = query->rule->options;
    const struct span name = pattern_name(query->patterns, needle->pattern);
    const bool confined = is_confined(source);
    const bool caseless =
        needle->regex && (letters.ignore_case || letters.alphabet != ALPHABET_TEXT);
    const bool outlined = needle->regex && letters.alphabet == ALPHABET_DNA;
    const uint32_t options = (caseless ? PCRE2_CASELESS : 0) | (confined ? PCRE2_MULTILINE : 0) |
                             (outlined ? PCRE2_USE_OFFSET_LIMIT : 0);
    struct compiled result = compile(source, options);
    if (result.code != NULL && needle->regex &&
        (query->options.whole_lines || query->options.whole_words)) {
        pcre2_code_free(result.code);
        result = compile_whole(source, options, query->options.whole_lines);
    }
    if (result.code == NULL)
        return fail_to_compile(name, result, fault);

    *expression = (struct expression){
        .code = result.code,
        .name = name,
        .context = REGEX_UNBOUNDED,
        .jit = compile_to_machine_code(result.code),
        .confined = confined,
        .matches_empty = inquire(result.code, PCRE2_INFO_MATCHEMPTY) || holds(source, "\\K"),
    };
    if (outlined)
        compile_programs(expression, source);
    return query->options.whole_lines || query->options.whole_words ||
           compile_for_circles(expression, source, options, fault);
}

void expression_free(struct expression *expression)
{
    pcre2_code_free(expression->code);
    if (expression->on_circle != NULL)
        pcre2_code_free(expression->on_circle->code);
    free(expression->on_circle);
    program_free(&expression->programs[false]);
    program_free(&expression->programs[true]);
}

void regex_matcher_init(struct regex_matcher *matcher)
{
    *matcher = (struct regex_matcher){
        .data = pcre2_match_data_create(1, NULL),
        .context = pcre2_match_context_create(NULL),
    };
    if (matcher->data == NULL || matcher->context == NULL)
        memory_exhausted();
    pcre2_set_heap_limit(matcher->context, (uint32_t)(LARGEST_STACK_SIZE / KIB));
}

void regex_matcher_free(struct regex_matcher *matcher)
{
    pcre2_match_data_free(matcher->data);
    pcre2_match_context_free(matcher->context);
    pcre2_jit_stack_free(matcher->stack);
}

void regex_matcher_set_budget(struct regex_matcher *matcher, size_t record_length)
{
    const uint64_t budget = LEAST_BUDGET + (uint64_t)record_length * BUDGET_PER_LETTER;
    pcre2_set_match_limit(matcher->context, budget < UINT32_MAX ? (uint32_t)budget : UINT32_MAX);
}

/* Returns 0 to go on, and 1 to backtrack. */
static int test_anchor(pcre2_callout_block *block, void *period)
{
    const bool at_start = block->current_position == *(const size_t *)period;
    const bool at_end = block->current_position == 2 * *(const size_t *)period;
    if (block->callout_number == CALLOUT_EITHER)
        return !at_start && !at_end;
    return (block->callout_number == CALLOUT_START && !at_start) ||
           (block->callout_number == CALLOUT_END && !at_end);
}

void regex_matcher_set_circle(struct regex_matcher *matcher, size_t period)
{
    matcher->period = period;
    pcre2_set_callout(matcher->context, test_anchor, &matcher->period);
}

static bool grow_stack(struct regex_matcher *matcher)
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

static enum match_result run(struct regex_matcher *matcher, const struct expression *expression,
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

enum match_result regex_matcher_find(struct regex_matcher *matcher,
                                     const struct expression *expression, struct span subject,
                                     size_t from, uint32_t options)
{
    if (matcher->starts == NULL)
        return run(matcher, expression, subject, from, options);
    enum match_result result = MATCH_NONE;
    const size_t base = (size_t)(subject.bytes - matcher->marked);
    for (size_t starts = 1; result == MATCH_NONE;) {
        const size_t first =
            starts_next(matcher->starts, base + from, base + subject.length) - base;
        if (first >= subject.length)
            break;
        /* Where marked starts are dense, as on poly-A, one call for each would be slow. So the
         * range given to PCRE2 doubles for as long as the next mark is near. */
        starts = first - from < NEAR_STARTS ? size_min(2 * starts, subject.length) : 1;
        from = size_min(first + starts, subject.length);
        pcre2_set_offset_limit(matcher->context, from - 1);
        result = run(matcher, expression, subject, first, options);
    }
    pcre2_set_offset_limit(matcher->context, PCRE2_UNSET);
    return result;
}

bool regex_matcher_fault(const struct regex_matcher *matcher, const struct expression *expression,
                         struct fault *fault)
{
    uint8_t cause[ERROR_SIZE];
    pcre2_get_error_message(matcher->error, cause, sizeof cause);
    return fault_set(fault,
                     "regex '%.*s': PCRE2 gave up (%s); bound its repeats, or make them possessive",
                     SPAN_SHOWN(expression->name), (const char *)cause);
}
