#include "search/search.h"

#include <pthread.h>

#include "base/memory.h"
#include "input/source/source.h"
#include "pattern_file/read.h"
#include "search/guesses.h"
#include "search/input_size.h"
#include "search/nesting.h"

struct catalog {
    const struct settings *settings;
    struct pattern_text *texts;
    struct buffer *files; /* kept, since a pipe cannot be read again for another alphabet */
    struct notes notes;   /* of reading the files */
    pthread_mutex_t lock;
    struct prepared *prepared[ALPHABET_COUNT];
};

struct catalog *catalog_create(const struct settings *settings, struct fault *fault)
{
    struct catalog *catalog = memory_allocate(1, sizeof *catalog);
    *catalog = (struct catalog){
        .settings = settings,
        .texts = memory_zeroed(settings->pattern_count, sizeof *catalog->texts),
        .files = memory_zeroed(settings->pattern_count, sizeof *catalog->files),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    const bool verbatim = settings->alphabet_given && settings->letters.alphabet == ALPHABET_TEXT;
    for (size_t index = 0; index < settings->pattern_count; index++) {
        const char *const text = settings->patterns[index].text;
        struct buffer *file = &catalog->files[index];
        if (!settings->patterns[index].is_file) {
            catalog->texts[index] = (struct pattern_text){NULL, span_of_string(text)};
        } else if (pattern_file_read(text, verbatim, file, &catalog->notes, fault)) {
            catalog->texts[index] = (struct pattern_text){source_name(text), buffer_span(file)};
        } else {
            catalog_free(catalog);
            return NULL;
        }
    }
    return catalog;
}

static void prepared_free(struct prepared *prepared)
{
    if (prepared == NULL)
        return;
    plan_free(prepared->plan);
    framing_free(prepared->framing);
    memory_free(prepared->translation);
    query_free(prepared->query);
    primer_pairs_free(&prepared->pairs);
    samples_free(&prepared->samples);
    memory_free(prepared->text_ends);
    pattern_set_free(&prepared->patterns);
    notes_free(&prepared->notes);
    buffer_free(&prepared->explanation);
    memory_free(prepared);
}

void catalog_free(struct catalog *catalog)
{
    if (catalog == NULL)
        return;
    for (size_t alphabet = 0; alphabet < ALPHABET_COUNT; alphabet++)
        prepared_free(catalog->prepared[alphabet]);
    for (size_t index = 0; index < catalog->settings->pattern_count; index++)
        buffer_free(&catalog->files[index]);
    notes_free(&catalog->notes);
    memory_free(catalog->files);
    memory_free(catalog->texts);
    memory_free(catalog);
}

/* The name of a given option that works only on DNA, or NULL. */
static const char *option_for_dna(const struct settings *settings)
{
    if (settings->amplicon)
        return "--amplicon";
    return settings->match.strands == STRANDS_MINUS && settings->genetic_code == 0 ? "--strand -"
                                                                                   : NULL;
}

bool catalog_load(const struct catalog *catalog, enum alphabet alphabet, struct pattern_set *set,
                  size_t *text_ends, struct notes *notes, struct fault *fault)
{
    const struct settings *settings = catalog->settings;
    struct pattern_request request = {
        .texts = catalog->texts,
        .text_count = settings->pattern_count,
        .syntax = settings->syntax,
        .alphabet = alphabet,
        .text_by_default = alphabet == ALPHABET_TEXT && !settings->alphabet_given,
    };
    request.text_ends = text_ends;
    buffer_append_span(&notes->entries, buffer_span(&catalog->notes.entries));
    return pattern_load(&request, set, notes, fault);
}

static bool load_patterns(const struct catalog *catalog, struct prepared *prepared)
{
    const char *const option = option_for_dna(catalog->settings);
    if (prepared->alphabet != ALPHABET_DNA && option != NULL)
        return fault_set(&prepared->fault,
                         "%s needs DNA, but the input is read as %s; if it is DNA, add --dna",
                         option, alphabet_name(prepared->alphabet));
    prepared->text_ends = memory_allocate(catalog->settings->pattern_count, sizeof(size_t));
    return catalog_load(catalog, prepared->alphabet, &prepared->patterns, prepared->text_ends,
                        &prepared->notes, &prepared->fault);
}

static bool build_query(const struct settings *settings, struct prepared *prepared)
{
    struct letter_options letters = settings->letters;
    struct match_options match = settings->match;
    letters.alphabet = prepared->alphabet;
    if (settings->genetic_code != 0) {
        prepared->translation =
            translation_create(settings->genetic_code, &match, settings->kernels);
        prepared->legend.code = &prepared->translation->code;
        match.strands = STRANDS_PLUS;
        match.window = (struct window){0};
    }
    if (settings->amplicon) { /* A product on either strand is made of hits on both. */
        match.strands = STRANDS_BOTH;
        match.keep_palindromes = true;
    }
    prepared->query = query_create(&prepared->patterns, letters, match, &prepared->fault);
    prepared->legend.query = prepared->query;
    if (prepared->query == NULL || !settings->amplicon)
        return prepared->query != NULL;
    if (prepared->query->has_regex)
        return fault_set(&prepared->fault, "--amplicon takes primers, not a regex");
    prepared->legend.pairs = &prepared->pairs;
    return primer_pairs_find(&prepared->patterns, &prepared->pairs, &prepared->fault);
}

static bool build_plan(const struct settings *settings, struct prepared *prepared)
{
    const struct plan_request request = {prepared->query, settings->engine, settings->kernels,
                                         .expected_letters = input_size_expected(settings)};
    if (framing_is_needed(prepared->query)) {
        prepared->framing = framing_create(&request, &prepared->fault);
        if (prepared->framing != NULL && settings->explain)
            framing_explain(prepared->framing, &prepared->explanation);
        return prepared->framing != NULL;
    }
    prepared->plan = plan_create(&request, &prepared->fault);
    if (prepared->plan != NULL && settings->explain)
        plan_explain(prepared->plan, &prepared->explanation);
    return prepared->plan != NULL;
}

/* Under --best unique each record goes to one pattern or sample, so their names and likeness
 * matter. */
static void prepare_samples(const struct settings *settings, struct prepared *prepared)
{
    const bool two_barcodes = !settings->amplicon && samples_have_two_barcodes(&prepared->patterns);
    if (two_barcodes && settings->syntax.samples) {
        prepared->samples = samples_of(&prepared->patterns);
        prepared->legend.samples = &prepared->samples;
    } else if (two_barcodes) {
        notes_add(
            &prepared->notes, NOTE_SAMPLE_ON_SINGLE_READS,
            "a row's two sequences compete as two patterns, since the reads have no mates; add "
            "--amplicon and the longest length if a read must have one at each end");
    }
    if (!settings->console.no_notes && (!two_barcodes || settings->syntax.samples))
        nesting_note(&prepared->legend, settings->kernels, &prepared->notes);
}

struct prepared *catalog_prepare(struct catalog *catalog, enum alphabet alphabet)
{
    const struct settings *settings = catalog->settings;
    pthread_mutex_lock(&catalog->lock);
    struct prepared *prepared = catalog->prepared[alphabet];
    if (prepared == NULL) {
        prepared = catalog->prepared[alphabet] = memory_zeroed(1, sizeof *prepared);
        prepared->alphabet = alphabet;
        prepared->failed = settings->pattern_count > 0 &&
                           !(load_patterns(catalog, prepared) && build_query(settings, prepared) &&
                             build_plan(settings, prepared));
        if (!prepared->failed && prepared->query != NULL && settings->report.best == BEST_UNIQUE)
            prepare_samples(settings, prepared);
        prepared->could_be_dna =
            alphabet != ALPHABET_DNA && guesses_could_be_dna(&prepared->patterns);
    }
    pthread_mutex_unlock(&catalog->lock);
    return prepared;
}

/* An empty file has no alphabet, so the patterns are an error only if they fail in every
 * alphabet. */
static struct prepared *prepare_for_empty(struct catalog *catalog)
{
    struct prepared *dna = catalog_prepare(catalog, ALPHABET_DNA);
    if (!dna->failed)
        return dna;
    struct prepared *text = catalog_prepare(catalog, ALPHABET_TEXT);
    if (!text->failed)
        return text;
    struct prepared *protein = catalog_prepare(catalog, ALPHABET_PROTEIN);
    return protein->failed ? dna : protein;
}

struct prepared *catalog_prepare_names(struct catalog *catalog)
{
    if (catalog->settings->alphabet_given)
        return catalog_prepare(catalog, catalog->settings->letters.alphabet);
    for (enum alphabet alphabet = 0; alphabet < ALPHABET_COUNT; alphabet++) {
        struct prepared *const prepared = catalog_prepare(catalog, alphabet);
        if (!prepared->failed)
            return prepared;
    }
    return catalog_prepare(catalog, ALPHABET_DNA);
}

struct prepared *catalog_prepare_for(struct catalog *catalog, const struct input_facts *facts)
{
    if (catalog->settings->alphabet_given)
        return catalog_prepare(catalog, catalog->settings->letters.alphabet);
    if (facts->empty)
        return prepare_for_empty(catalog);
    if (facts->format == FORMAT_TEXT)
        return catalog_prepare(catalog, ALPHABET_TEXT);
    return catalog_prepare(catalog, facts->protein ? ALPHABET_PROTEIN : ALPHABET_DNA);
}
