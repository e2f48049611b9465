/* The library's searches: options by name, and the fields of their hits. */
#include <stdio.h>

#include "api/api.h"
#include "base/ascii.h"
#include "base/memory.h"

const char *dnagrep_version(void)
{
    return DNAGREP_VERSION;
}

#define PUBLIC_FIELD(name, type)                                                                   \
    {#name, (type) == FIELD_NUMBER || (type) == FIELD_START ? DNAGREP_NUMBER : DNAGREP_TEXT,       \
     offsetof(struct dnagrep_hit, name)},

const struct dnagrep_field *dnagrep_field_at(const struct dnagrep_search *search, size_t index)
{
    (void)search; /* every kind of pattern has these fields, and no others */
    static const struct dnagrep_field fields[] = {HIT_FIELDS(PUBLIC_FIELD)};
    return index < COUNT_OF(fields) ? &fields[index] : NULL;
}

struct compiling {
    const struct dnagrep_pattern *patterns;
    size_t pattern_count;
    const struct dnagrep_option *options;
    size_t option_count;

    struct option_use uses[SEARCH_OPTION_END];
    struct dnagrep_search *search;
    enum dnagrep_fault_kind kind;
    struct fault fault;
};

static size_t size_of_string(const char *string)
{
    return string != NULL ? strlen(string) + 1 : 0;
}

/* The room is made once, so that the copies never move. */
static void reserve_strings(const struct compiling *compiling)
{
    size_t size = 0;
    for (size_t index = 0; index < compiling->pattern_count; index++)
        size += size_of_string(compiling->patterns[index].name) +
                size_of_string(compiling->patterns[index].text);
    for (size_t index = 0; index < compiling->option_count; index++)
        size += size_of_string(compiling->options[index].value);
    buffer_reserve(&compiling->search->strings, size);
}

static const char *keep(struct dnagrep_search *search, const char *string)
{
    const char *const copy = (const char *)search->strings.bytes + search->strings.length;
    buffer_append(&search->strings, string, size_of_string(string));
    return string != NULL ? copy : NULL;
}

static bool take_option(struct compiling *compiling, const struct dnagrep_option *given)
{
    struct dnagrep_search *const search = compiling->search;
    struct fault *const fault = &compiling->fault;
    const char *const name = given->name != NULL ? given->name : "";
    const option_id id = api_find_option(span_of_string(name));
    if (id == OPTION_NONE)
        return fault_set(fault, "there is no option '%s' that decides what a hit is", name);
    const struct option_row *const row = &search_option_rows[id];
    struct option_use *const use = &compiling->uses[id];
    (void)snprintf(use->spelling, sizeof use->spelling, "--%s", row->names[0]);
    if (row->value == NULL)
        return given->value == NULL || strcmp(given->value, "True") == 0 ||
               fault_set(fault, "%s is either true or left out, and cannot be '%s'", name,
                         given->value);
    if (given->value == NULL)
        return fault_set(fault, "%s needs a value: %s", name, row->value);
    const struct option_value value = {
        .row = row, .name = use->spelling, .text = keep(search, given->value), .fault = fault};
    option_use_value(use, row, value.text, &search->notes);
    return options_set(&search->options, id, &value);
}

static bool take_arguments(struct compiling *compiling)
{
    struct dnagrep_search *const search = compiling->search;
    reserve_strings(compiling);
    for (size_t index = 0; index < compiling->pattern_count; index++) {
        const struct dnagrep_pattern *const pattern = &compiling->patterns[index];
        if (pattern->text == NULL)
            return fault_set(&compiling->fault, "pattern %zu has no text", index + 1);
        options_add_pattern(&search->options,
                            (struct pattern_argument){.text = keep(search, pattern->text),
                                                      .name = keep(search, pattern->name)});
    }
    for (size_t index = 0; index < compiling->option_count; index++) {
        if (!take_option(compiling, &compiling->options[index]))
            return false;
    }
    if (search->options.pattern_count == 0)
        return fault_set(&compiling->fault, "no pattern; give one, or a file of them with -f");
    return options_check(&search->options, compiling->uses, &search->notes, &compiling->fault);
}

static void compile(void *context)
{
    struct compiling *const compiling = context;
    struct dnagrep_search *const search = compiling->search = memory_zeroed(1, sizeof *search);
    search->options = options_default();
    compiling->kind = DNAGREP_BAD_SEARCH;
    if (!take_arguments(compiling))
        return;
    search->search = search_create(
        &search->options, (struct search_setup){.kernels = simd_available(0)}, &compiling->fault);
    if (search->search == NULL) {
        compiling->kind = DNAGREP_BAD_FILE;
        return;
    }
    const struct compiled *const compiled = search_for_any_input(search->search);
    if (compiled->failed)
        compiling->fault = compiled->fault;
    else
        compiling->kind = DNAGREP_OK;
}

struct dnagrep_search *dnagrep_compile(const struct dnagrep_pattern *patterns, size_t pattern_count,
                                       const struct dnagrep_option *options, size_t option_count,
                                       struct dnagrep_fault *fault)
{
    struct compiling compiling = {.patterns = patterns,
                                  .pattern_count = pattern_count,
                                  .options = options,
                                  .option_count = option_count};
    struct ledger *const ledger = ledger_create();
    if (!ledger_run(ledger, compile, &compiling)) {
        /* What has been compiled for an alphabet is not in the ledger. */
        if (compiling.search != NULL)
            search_free_compiled(compiling.search->search);
        ledger_release(ledger);
        api_report(fault, DNAGREP_NO_MEMORY);
        return NULL;
    }
    ledger_forget(ledger);
    api_fail(fault, compiling.kind, &compiling.fault,
             &(struct given_texts){.strings = buffer_span(&compiling.search->strings)});
    if (compiling.kind == DNAGREP_OK)
        return compiling.search;
    dnagrep_search_free(compiling.search);
    return NULL;
}

void dnagrep_search_free(struct dnagrep_search *search)
{
    if (search == NULL)
        return;
    search_free(search->search);
    options_free(&search->options);
    notes_free(&search->notes);
    buffer_free(&search->strings);
    memory_free(search);
}
