/* Fuzzes the rewriting of regexes for IUPAC codes. Under --no-iupac, a rewritten expression must
 * match just what the original does, which holds only if the rewrite parses it as PCRE2 does. */
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

#include "pattern/regex_rewrite.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    MATCH_LIMIT = 10000,
    LONGEST_SOURCE = 200,
};

struct outcome {
    bool compiled;
    int result;
    size_t start;
    size_t end;
};

static struct outcome match(struct span source)
{
    static const char subject[] = "ACGGTTNNRA-C*GAATTCAAAYK";
    struct outcome outcome = {0};
    size_t offset = 0;
    pcre2_code *const code = pcre2_compile(source.bytes, source.length,
                                           PCRE2_CASELESS | PCRE2_NEVER_UTF | PCRE2_NO_AUTO_POSSESS,
                                           &outcome.result, &offset, NULL);
    if (code == NULL)
        return outcome;
    pcre2_match_data *const data = pcre2_match_data_create(1, NULL);
    pcre2_match_context *const context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(context, MATCH_LIMIT);
    outcome.compiled = true;
    outcome.result = pcre2_match(code, (PCRE2_SPTR)subject, strlen(subject), 0, 0, data, context);
    if (outcome.result >= 0) {
        outcome.start = pcre2_get_ovector_pointer(data)[0];
        outcome.end = pcre2_get_ovector_pointer(data)[1];
    }
    pcre2_match_context_free(context);
    pcre2_match_data_free(data);
    pcre2_code_free(code);
    return outcome;
}

/* False for expressions whose meaning the rewrite may change on purpose, through U, letter case or
 * {,n}, and for those with a line end, which no pattern holds. */
static bool is_comparable(struct span source)
{
    static const char *const parts[] = {"u", "U", "{,", "(?^", "-i", "\\x", "\\o", "(*", "\n"};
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
    const struct outcome before = match(source);
    if (!before.compiled)
        return;
    const struct outcome after = match(rewritten);
    if (!after.compiled)
        abort();
    if (before.result >= PCRE2_ERROR_NOMATCH && after.result >= PCRE2_ERROR_NOMATCH &&
        (before.result != after.result || before.start != after.start || before.end != after.end))
        abort();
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
    return 0;
}
