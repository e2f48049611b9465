#include "search/search.h"

#include "base/memory.h"
#include "input/source/source.h"
#include "pattern_file/load.h"
#include "search/guesses.h"
#include "search/nesting.h"

/* The patterns for one alphabet, compiled by the first thread that needs them. */
struct slot {
    struct once once;
    const struct search *search;
    enum alphabet alphabet;
    struct compiled *compiled;
};

struct search {
    const struct search_options *options;
    struct search_setup setup;
    struct pattern_text *texts;
    struct buffer *files; /* kept, since a pipe cannot be read again for another alphabet */
    struct notes notes;   /* of reading the files */
    struct slot *slots;   /* by alphabet */
};

struct search *search_create(const struct search_options *options, struct search_setup setup,
                             struct fault *fault)
{
    struct search *const search = memory_allocate(1, sizeof *search);
    *search = (struct search){
        .options = options,
        .setup = setup,
        .texts = memory_zeroed(options->pattern_count, sizeof *search->texts),
        .files = memory_zeroed(options->pattern_count, sizeof *search->files),
        .slots = memory_allocate(ALPHABET_COUNT, sizeof *search->slots),
    };
    for (enum alphabet alphabet = 0; alphabet < ALPHABET_COUNT; alphabet++)
        search->slots[alphabet] =
            (struct slot){.once = ONCE_INITIALIZER, .search = search, .alphabet = alphabet};
    const bool verbatim =
        options->alphabet_given && options->rules.letters.alphabet == ALPHABET_TEXT;
    for (size_t index = 0; index < options->pattern_count; index++) {
        const struct pattern_argument *const given = &options->patterns[index];
        struct buffer *const file = &search->files[index];
        if (!given->is_file) {
            search->texts[index] =
                (struct pattern_text){.bytes = span_of_string(given->text), .name = given->name};
        } else if (pattern_file_read(given->text, verbatim, file, &search->notes, fault)) {
            search->texts[index] = (struct pattern_text){.file_name = source_name(given->text),
                                                         .bytes = buffer_span(file)};
        } else {
            search_free(search);
            return NULL;
        }
    }
    return search;
}

static void compiled_free(struct compiled *compiled)
{
    if (compiled == NULL)
        return;
    matcher_free(compiled->matcher);
    samples_free(&compiled->samples);
    memory_free(compiled->text_ends);
    pattern_set_free(&compiled->patterns);
    notes_free(&compiled->notes);
    buffer_free(&compiled->explanation);
    memory_free(compiled);
}

void search_free_compiled(struct search *search)
{
    for (size_t alphabet = 0; search != NULL && alphabet < ALPHABET_COUNT; alphabet++)
        compiled_free(search->slots[alphabet].compiled);
}

void search_free(struct search *search)
{
    if (search == NULL)
        return;
    search_free_compiled(search);
    for (size_t index = 0; index < search->options->pattern_count; index++)
        buffer_free(&search->files[index]);
    notes_free(&search->notes);
    memory_free(search->slots);
    memory_free(search->files);
    memory_free(search->texts);
    memory_free(search);
}

const struct search_options *search_options_of(const struct search *search)
{
    return search->options;
}

static struct pattern_request request_to_load(const struct search *search, enum alphabet alphabet)
{
    return (struct pattern_request){
        .texts = search->texts,
        .text_count = search->options->pattern_count,
        .syntax = search->options->syntax,
        .alphabet = alphabet,
        .text_by_default = alphabet == ALPHABET_TEXT && !search->options->alphabet_given,
    };
}

bool search_load(const struct search *search, enum alphabet alphabet, struct pattern_set *set,
                 struct notes *notes, struct fault *fault)
{
    const struct pattern_request request = request_to_load(search, alphabet);
    notes_append(notes, &search->notes);
    return pattern_load(&request, set, notes, fault);
}

/* The name of a given option that works only on DNA, or NULL. */
static const char *option_for_dna(const struct match_rules *rules)
{
    if (rules->amplicon.longest > 0)
        return "--amplicon";
    return rules->match.strands == STRANDS_MINUS && rules->genetic_code == 0 ? "--strand -" : NULL;
}

static bool load_patterns(const struct search *search, struct compiled *compiled)
{
    const char *const option = option_for_dna(&search->options->rules);
    if (compiled->alphabet != ALPHABET_DNA && option != NULL)
        return fault_set(&compiled->fault,
                         "%s needs DNA, but the input is read as %s; if it is DNA, add --dna",
                         option, alphabet_name(compiled->alphabet));
    struct pattern_request request = request_to_load(search, compiled->alphabet);
    request.text_ends = compiled->text_ends = memory_allocate(request.text_count, sizeof(size_t));
    notes_append(&compiled->notes, &search->notes);
    return pattern_load(&request, &compiled->patterns, &compiled->notes, &compiled->fault);
}

/* The one place that chooses a kind. */
static const struct kind *choose_kind(const struct match_rules *rules,
                                      const struct pattern_set *patterns)
{
    if (rules->amplicon.longest > 0)
        return &kind_amplicon;
    return rules->genetic_code != 0 ? &kind_translated : kind_of_patterns(patterns);
}

static bool make_matcher(const struct search *search, struct compiled *compiled)
{
    struct match_request request = {
        .patterns = &compiled->patterns,
        .rules = search->options->rules,
        .kernels = search->setup.kernels,
        .expected_letters = search->setup.expected_letters,
        .explanation = search->setup.explains ? &compiled->explanation : NULL,
    };
    request.rules.letters.alphabet = compiled->alphabet;
    compiled->matcher =
        choose_kind(&request.rules, request.patterns)->compile(&request, &compiled->fault);
    return compiled->matcher != NULL;
}

/* Under --best unique each record goes to one pattern or sample, so their names and likeness
 * matter. */
static void credit_samples(const struct search *search, struct compiled *compiled)
{
    const bool two_barcodes = samples_have_two_barcodes(&compiled->patterns);
    if (two_barcodes && !search->options->syntax.samples) {
        notes_add(
            &compiled->notes, NOTE_SAMPLE_ON_SINGLE_READS,
            "a row's two sequences compete as two patterns, since the reads have no mates; add "
            "--amplicon and the longest length if a read must have one at each end");
        return;
    }
    if (two_barcodes) {
        compiled->samples = samples_of(&compiled->patterns);
        compiled->matcher->names = &compiled->samples.names;
        compiled->matcher->name_indexes = compiled->samples.of_pattern;
    }
    if (!search->setup.no_notes)
        nesting_note(compiled->matcher, search->setup.kernels, &compiled->notes);
}

static void compile(void *memory)
{
    struct slot *const slot = memory;
    const struct search *const search = slot->search;
    struct compiled *const compiled = memory_zeroed(1, sizeof *compiled);
    compiled->alphabet = slot->alphabet;
    compiled->failed = search->options->pattern_count > 0 &&
                       !(load_patterns(search, compiled) && make_matcher(search, compiled));
    if (compiled->matcher != NULL && compiled->matcher->query != NULL &&
        search->options->best == BEST_UNIQUE)
        credit_samples(search, compiled);
    compiled->could_be_dna =
        slot->alphabet != ALPHABET_DNA && guesses_could_be_dna(&compiled->patterns);
    slot->compiled = compiled;
}

static const struct compiled *for_alphabet(const struct search *search, enum alphabet alphabet)
{
    struct slot *const slot = &search->slots[alphabet];
    ledger_once(&slot->once, compile, slot);
    return slot->compiled;
}

/* The patterns are an error only if they fail in every alphabet. */
static const struct compiled *first_valid(const struct search *search, enum alphabet second,
                                          enum alphabet third)
{
    const enum alphabet order[] = {ALPHABET_DNA, second, third};
    for (size_t index = 0; index < COUNT_OF(order); index++) {
        if (!for_alphabet(search, order[index])->failed)
            return for_alphabet(search, order[index]);
    }
    return for_alphabet(search, ALPHABET_DNA);
}

const struct compiled *search_for_any_input(const struct search *search)
{
    if (search->options->alphabet_given)
        return for_alphabet(search, search->options->rules.letters.alphabet);
    return first_valid(search, ALPHABET_PROTEIN, ALPHABET_TEXT);
}

const struct compiled *search_for_input(const struct search *search,
                                        const struct input_facts *facts)
{
    if (search->options->alphabet_given)
        return search_for_any_input(search);
    if (facts->empty)
        return first_valid(search, ALPHABET_TEXT, ALPHABET_PROTEIN);
    if (facts->format == FORMAT_TEXT)
        return for_alphabet(search, ALPHABET_TEXT);
    return for_alphabet(search, facts->protein ? ALPHABET_PROTEIN : ALPHABET_DNA);
}

bool search_suits(const struct search *search, const struct input_facts *facts, struct fault *fault)
{
    const struct search_options *const options = search->options;
    const struct match_options *const match = &options->rules.match;
    const bool lines = facts->format == FORMAT_TEXT;
    if (facts->empty)
        return true;
    if (options->rules.genetic_code != 0)
        return reader_expect_dna_records(facts, "--translate", options->surely_dna, fault);
    if (!lines && !options->by_name && (match->whole_words || match->whole_lines))
        return fault_set(fault,
                         "%s: -%c needs lines, but this file has records; use --by-name for their "
                         "headers, or --input text",
                         facts->name, match->whole_lines ? 'x' : 'w');
    if (lines && (options->circular || options->by_name))
        return fault_set(fault,
                         "%s: %s needs records, but this file is read as lines; for a sequence "
                         "without a header, use --input fasta",
                         facts->name, options->circular ? "--circular" : "--by-name");
    return true;
}
