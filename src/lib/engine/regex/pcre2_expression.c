#include "engine/regex/pcre2_expression.h"

#include "base/ascii.h"
#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/regex/dialect.h"

#define FIRST_STACK_SIZE MIB
#define LARGEST_STACK_SIZE (1024 * MIB)

enum {
    LEAST_BUDGET = 10000000, /* PCRE2's own default */
    BUDGET_PER_LETTER = 16,
    STACK_GROWTH = 8,
    ERROR_SIZE = 256,
    ERROR_LOOKBEHIND_VARIES = 200, /* not every version that gives it has a name for it */
};

/* PCRE2's destructors, in the form that a ledger takes. */

static void free_code(void *code)
{
    pcre2_code_free(code);
}

static void free_match_data(void *data)
{
    pcre2_match_data_free(data);
}

static void free_match_context(void *context)
{
    pcre2_match_context_free(context);
}

static void free_stack(void *stack)
{
    pcre2_jit_stack_free(stack);
}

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

/* PCRE2's start optimisations are always off. Several of its versions lose matches by them, each
 * for other expressions, and they change what a verb such as (*COMMIT) does. The prefilter does
 * their work. */
static struct compiled compile_as_it_is(struct span source, uint32_t options)
{
    pcre2_compile_context *const context = pcre2_compile_context_create(NULL);
    if (context == NULL)
        memory_exhausted();
    pcre2_set_newline(context, PCRE2_NEWLINE_LF);
#if PCRE2_MAJOR > 10 || PCRE2_MINOR >= 43
    pcre2_set_max_varlookbehind(context, 0); /* as in the versions before */
#endif
    struct compiled result = {0};
    result.code = pcre2_compile(source.bytes, source.length,
                                options | PCRE2_NEVER_UTF | PCRE2_NO_START_OPTIMIZE, &result.error,
                                &result.offset, context);
    pcre2_compile_context_free(context);
    if (result.code != NULL)
        ledger_adopt(result.code, free_code);
    else if (result.error == PCRE2_ERROR_HEAP_FAILED)
        memory_exhausted();
    return result;
}

static struct compiled compile(struct span source, uint32_t options)
{
    struct buffer portable = {0};
    struct buffer smaller = {0};
    dialect_write(source, (options & PCRE2_CASELESS) != 0, &portable);
    struct compiled result = compile_as_it_is(buffer_span(&portable), options);
    if (result.code == NULL && result.error == PCRE2_ERROR_PATTERN_TOO_LARGE &&
        dialect_call_repeated_groups(buffer_span(&portable), &smaller))
        result = compile_as_it_is(buffer_span(&smaller), options);
    buffer_free(&portable);
    buffer_free(&smaller);
    return result;
}

/* Reports a compile error. It compiles the regex again as the user typed it, so that the offset in
 * the message refers to that text, and not to the rewritten one. */
static bool fail_to_compile(struct span name, struct compiled failure, struct fault *fault)
{
    const struct compiled typed = compile_as_it_is(name, 0);
    ledger_drop(typed.code, free_code);
    uint8_t cause[ERROR_SIZE];
    if (failure.error == PCRE2_ERROR_PATTERN_TOO_LARGE)
        return fault_set(fault,
                         "regex '%.*s' is too large for PCRE2; leave out a repeat's upper bound, "
                         "as in {100,}, or split it into several patterns",
                         SPAN_SHOWN(name));
    if (failure.error == PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH ||
        failure.error == ERROR_LOOKBEHIND_VARIES)
        return fault_set(fault,
                         "regex '%.*s': a look-behind must have a fixed length; give each length "
                         "a branch, as in (?<=A|AA), or use \\K",
                         SPAN_SHOWN(name));
    const bool as_typed = typed.code == NULL && typed.error != PCRE2_ERROR_PATTERN_TOO_LARGE;
    pcre2_get_error_message(as_typed ? typed.error : failure.error, cause, sizeof cause);
    if (!as_typed)
        return fault_set(fault, "regex '%.*s': %s", SPAN_SHOWN(name), (const char *)cause);
    return fault_set(fault, "regex '%.*s': %s at offset %zu; -F takes a pattern literally",
                     SPAN_SHOWN(name), (const char *)cause, typed.offset);
}

static uint32_t inquire(const pcre2_code *code, uint32_t what)
{
    uint32_t answer = 0;
    pcre2_pattern_info(code, what, &answer);
    return answer;
}

/* Where (?J) lets groups share a name, the JIT of some versions ignores case in a reference to it.
 * Such a regex is left to the interpreter on all of them. So is one for which the JIT has no
 * memory, which is also how it tells that the system forbids making code. */
static bool compile_to_machine_code(pcre2_code *code)
{
    size_t size = 0;
    if (inquire(code, PCRE2_INFO_JCHANGED) && inquire(code, PCRE2_INFO_BACKREFMAX) > 0)
        return false;
    if (pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0)
        pcre2_pattern_info(code, PCRE2_INFO_JITSIZE, &size);
    return size > 0;
}

static bool compile_for_circles(struct expression *expression, struct span source, uint32_t options,
                                enum outline_reading reading, struct fault *fault)
{
    struct buffer called = {0};
    struct compiled result = {0};
    /* PCRE2's optimiser assumes that a callout cannot fail. These callouts stand for anchors and
     * can, so the optimisations that rely on that are turned off. */
    options |= PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR;
    const bool anchored = dialect_call_out_anchors(source, &called);
    if (anchored)
        result = compile(buffer_span(&called), options);
    buffer_free(&called);
    if (result.code == NULL)
        return !anchored || fail_to_compile(expression->name, result, fault);
    struct expression *const copy = memory_allocate(1, sizeof *copy);
    *copy = *expression;
    copy->code = result.code;
    copy->jit = compile_to_machine_code(result.code);
    copy->prefilter = prefilter_create(source, reading, true);
    expression->on_circle = copy;
    return true;
}

bool expression_test_bytes(struct span letter, bool caseless, bool takes[256])
{
    /* Only a dot is changed by (?s), and only for a newline, which no record holds. */
    pcre2_code *const code = compile(letter, caseless ? PCRE2_CASELESS : 0).code;
    if (code == NULL)
        return false;
    pcre2_match_data *const data = ledger_adopt(pcre2_match_data_create(1, NULL), free_match_data);
    for (unsigned byte = 0; byte < 256; byte++) {
        const int result =
            pcre2_match(code, &(uint8_t){(uint8_t)byte}, 1, 0, PCRE2_ANCHORED, data, NULL);
        if (result == PCRE2_ERROR_NOMEMORY)
            memory_exhausted();
        takes[byte] = result >= 0;
    }
    ledger_drop(data, free_match_data);
    ledger_drop(code, free_code);
    return true;
}

static enum outline_reading reading_of(struct letter_options letters, const struct needle *needle)
{
    if (needle->kind != PATTERN_REGEX)
        return OUTLINE_AS_IT_IS;
    if (letters.alphabet == ALPHABET_DNA)
        return OUTLINE_DNA;
    return letters.ignore_case || letters.alphabet != ALPHABET_TEXT ? OUTLINE_CASELESS
                                                                    : OUTLINE_AS_IT_IS;
}

/* Wraps a regex for -w or -x. It is first compiled alone, since a wrapping could close what the
 * regex leaves open. */
static struct compiled compile_whole(struct span source, uint32_t options, bool line,
                                     struct buffer *wrapped)
{
    const struct compiled alone = compile(source, options);
    if (alone.code == NULL)
        return alone;
    ledger_drop(alone.code, free_code);
    dialect_match_whole(source, line, wrapped);
    return compile(buffer_span(wrapped), options);
}

bool expression_compile(struct expression *expression, struct span source,
                        const struct query *query, const struct needle *needle, struct fault *fault)
{
    const struct span name = pattern_name(query->patterns, needle->pattern);
    const struct span unportable = dialect_find_unportable(source);
    if (unportable.length > 0)
        return fault_set(fault,
                         "regex '%.*s': versions of PCRE2 differ on '%.*s'; write it in the syntax "
                         "of PCRE2 10.42",
                         SPAN_SHOWN(name), SPAN_SHOWN(unportable));
    const enum outline_reading reading = reading_of(query->rule->options, needle);
    const bool confined = is_confined(source);
    const bool whole =
        needle->kind == PATTERN_REGEX && (query->options.whole_lines || query->options.whole_words);
    const uint32_t options = (reading != OUTLINE_AS_IT_IS ? PCRE2_CASELESS : 0) |
                             (confined ? PCRE2_MULTILINE : 0) | PCRE2_USE_OFFSET_LIMIT;
    struct buffer wrapped = {0};
    const struct compiled result =
        whole ? compile_whole(source, options, query->options.whole_lines, &wrapped)
              : compile(source, options);
    struct prefilter *const prefilter =
        result.code != NULL
            ? prefilter_create(whole ? buffer_span(&wrapped) : source, reading, false)
            : NULL;
    buffer_free(&wrapped);
    if (result.code == NULL)
        return fail_to_compile(name, result, fault);
    *expression = (struct expression){
        .code = result.code,
        .name = name,
        .prefilter = prefilter,
        .context = prefilter != NULL && reading == OUTLINE_DNA
                       ? outline_context(&prefilter->outline)
                       : REGEX_UNBOUNDED,
        .jit = compile_to_machine_code(result.code),
        /* The prefilter measures a record against a long regex only if it is given one at a time.
         */
        .confined = confined && (prefilter == NULL || prefilter->shortest <= PROGRAM_MOST_REACH),
        .matches_empty = inquire(result.code, PCRE2_INFO_MATCHEMPTY) || holds(source, "\\K"),
    };
    return whole || compile_for_circles(expression, source, options, reading, fault);
}

void expression_free(struct expression *expression)
{
    ledger_drop(expression->code, free_code);
    prefilter_free(expression->prefilter);
    if (expression->on_circle != NULL) {
        ledger_drop(expression->on_circle->code, free_code);
        prefilter_free(expression->on_circle->prefilter);
    }
    memory_free(expression->on_circle);
}

void regex_matcher_init(struct regex_matcher *matcher)
{
    *matcher = (struct regex_matcher){
        .data = ledger_adopt(pcre2_match_data_create(1, NULL), free_match_data),
        .context = ledger_adopt(pcre2_match_context_create(NULL), free_match_context),
    };
    pcre2_set_heap_limit(matcher->context, (uint32_t)(LARGEST_STACK_SIZE / KIB));
}

void regex_matcher_free(struct regex_matcher *matcher)
{
    ledger_drop(matcher->data, free_match_data);
    ledger_drop(matcher->context, free_match_context);
    ledger_drop(matcher->stack, free_stack);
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
    pcre2_jit_stack *const stack =
        ledger_adopt(pcre2_jit_stack_create(FIRST_STACK_SIZE, size, NULL), free_stack);
    ledger_drop(matcher->stack, free_stack);
    pcre2_jit_stack_assign(matcher->context, NULL, stack);
    matcher->stack = stack;
    matcher->stack_size = size;
    return true;
}

static inline enum match_result run(struct regex_matcher *matcher,
                                    const struct expression *expression, struct span subject,
                                    size_t from, uint32_t options)
{
    int result = 0;
    do {
        result = (expression->jit ? pcre2_jit_match : pcre2_match)(expression->code, subject.bytes,
                                                                   subject.length, from, options,
                                                                   matcher->data, matcher->context);
    } while (result == PCRE2_ERROR_JIT_STACKLIMIT && grow_stack(matcher));
    if (result < 0) {
        if (result == PCRE2_ERROR_NOMEMORY)
            memory_exhausted();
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
    struct regex_candidates *const candidates = matcher->candidates;
    if (candidates == NULL) {
        pcre2_set_offset_limit(matcher->context, PCRE2_UNSET);
        return run(matcher, expression, subject, from, options);
    }
    struct attempt attempt = {.next = from};
    while (prefilter_next(candidates, subject, &attempt)) {
        pcre2_set_offset_limit(matcher->context, attempt.next - 1);
        const enum match_result result = run(matcher, expression, subject, attempt.first, options);
        if (result == MATCH_NONE)
            prefilter_missed(candidates, subject, &attempt);
        else if (result == MATCH_FOUND || !prefilter_narrow(candidates, &attempt))
            return result;
    }
    return MATCH_NONE;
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
