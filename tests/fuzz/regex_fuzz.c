/* Fuzzes the code that reads regexes, which must parse them as PCRE2 does. Under --no-iupac, an
 * expression rewritten for IUPAC codes must match just what the original does. And the prefilter
 * must not rule out the start of a match. */
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

#include "engine/regex/dialect.h"
#include "engine/regex/prefilter.h"
#include "pattern/regex_rewrite.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    MATCH_LIMIT = 10000,
    LONGEST_SOURCE = 200,
};

struct outcome {
    bool compiled;
    int result;
    size_t tried; /* where the match was tried, which \K does not move */
    size_t start;
    size_t end;
};

static const char bases[] = "ACGGTTNNRA-C*GAATTCAAAYK";
static const char words[] = "aab A_1{2} (x)#\t\xe9]-b\\^$ abab.";

static struct outcome match(struct span source, uint32_t options, struct span subject, size_t from)
{
    struct outcome outcome = {0};
    size_t offset = 0;
    struct buffer portable = {0};
    dialect_write(source, (options & PCRE2_CASELESS) != 0, &portable);
    pcre2_code *const code =
        pcre2_compile(portable.bytes, portable.length,
                      options | PCRE2_NEVER_UTF | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_START_OPTIMIZE,
                      &outcome.result, &offset, NULL);
    buffer_free(&portable);
    if (code == NULL)
        return outcome;
    pcre2_match_data *const data = pcre2_match_data_create(1, NULL);
    pcre2_match_context *const context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(context, MATCH_LIMIT);
    outcome.compiled = true;
    outcome.result = pcre2_match(code, subject.bytes, subject.length, from, 0, data, context);
    if (outcome.result >= 0) {
        outcome.tried = pcre2_get_startchar(data);
        outcome.start = pcre2_get_ovector_pointer(data)[0];
        outcome.end = pcre2_get_ovector_pointer(data)[1];
    }
    pcre2_match_context_free(context);
    pcre2_match_data_free(data);
    pcre2_code_free(code);
    return outcome;
}

/* False for expressions whose meaning the rewrite may change on purpose, through U or letter
 * case, and for those with a line end, which no pattern holds. */
static bool is_comparable(struct span source)
{
    static const char *const parts[] = {"u", "U", "(?^", "-i", "\\x", "\\o", "(*", "\n"};
    for (size_t index = 0; index < sizeof parts / sizeof *parts; index++) {
        if (memmem(source.bytes, source.length, parts[index], strlen(parts[index])) != NULL)
            return false;
    }
    return memchr(source.bytes, '-', source.length) == NULL ||
           (memchr(source.bytes, '[', source.length) == NULL &&
            memchr(source.bytes, 'i', source.length) == NULL);
}

static void compare(struct span source, struct span rewritten)
{
    const struct outcome before = match(source, PCRE2_CASELESS, span_of_string(bases), 0);
    if (!before.compiled)
        return;
    const struct outcome after = match(rewritten, PCRE2_CASELESS, span_of_string(bases), 0);
    if (!after.compiled)
        abort();
    if (before.result >= PCRE2_ERROR_NOMATCH && after.result >= PCRE2_ERROR_NOMATCH &&
        (before.result != after.result || before.start != after.start || before.end != after.end))
        abort();
}

static void check_starts(struct span source, const struct program *program)
{
    const struct span subject = span_of_string(words);
    struct starts starts = {0};
    if (program->count == 0)
        return;
    starts_load(&starts, simd_available(0), subject);
    starts_mark(&starts, program, false);
    for (size_t from = 0; from <= subject.length;) {
        const struct outcome outcome = match(source, 0, subject, from);
        if (outcome.result < 0)
            break;
        if (starts_next(&starts, outcome.tried, subject.length) != outcome.tried)
            abort();
        from = outcome.tried + 1;
    }
    starts_free(&starts);
}

static void check_prefilter(struct span source)
{
    if (dialect_find_unportable(source).length > 0 ||
        !match(source, 0, span_of_string(""), 0).compiled)
        return;
    struct prefilter *const prefilter = prefilter_create(source, OUTLINE_AS_IT_IS, false);
    if (prefilter == NULL)
        return;
    check_starts(source, &prefilter->quick[false]);
    check_starts(source, &prefilter->thorough[false]);
    prefilter_free(prefilter);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct span source = {data, size};
    struct buffer target = {0};
    regex_rewrite(source, (struct letter_options){.text_iupac = size % 2}, &target);
    target.length = 0;
    const struct regex_findings findings =
        regex_rewrite(source, (struct letter_options){.no_iupac = true}, &target);
    if (size > 0 && size <= LONGEST_SOURCE && findings.culprit.length == 0 && is_comparable(source))
        compare(source, buffer_span(&target));
    buffer_free(&target);
    if (size > 0 && size <= LONGEST_SOURCE)
        check_prefilter(source);
    return 0;
}
