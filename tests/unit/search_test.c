/* Checks whole searches, from a file or its index to --tsv, against the naive engine run on one
 * record at a time. They run on every instruction set, with random thread counts and chunk
 * sizes. */
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "index_build/build.h"
#include "index_build/suffixes.h"
#include "input/source/source.h"
#include "run/settings.h"
#include "scenario.h"

enum {
    MOST_PATTERNS = 6,
    MOST_FILES = 3,
    TURNS = 5, /* copies of a circular record that the oracle scans; hits count in the third */
};

struct trial {
    struct scenario scenario;
    struct settings settings;
    struct pattern_argument patterns[MOST_PATTERNS];
    const char *files[MOST_FILES];
    char *input_path;
    char *output_path;
    struct buffer expected;
    enum best_scope best;
};

static void add_row(struct trial *trial, size_t number, const struct hit *hit, bool minus)
{
    buffer_append_format(&trial->expected, "%zu\t%zu\t%zu\t%c\t%u\t\n", number, hit->start + 1,
                         hit->end, minus ? '-' : '+', hit->errors);
}

/* Replaces the primers' hits with the amplicons that they form. The first of the two patterns is
 * the forward primer. */
static void pair_up(const struct trial *trial, size_t record_length, struct hit_list *hits)
{
    const size_t longest = size_min(trial->settings.search.rules.amplicon.longest, record_length);
    struct hit_list products = {0};
    for (size_t pair = 0; pair < hits->count * hits->count; pair++) {
        const struct hit left = hits->items[pair / hits->count];
        const struct hit right = hits->items[pair % hits->count];
        if (!hit_is_minus(&left) && hit_is_minus(&right) &&
            hit_pattern(&left) != hit_pattern(&right) && right.start >= left.start &&
            right.end >= left.end && right.end - left.start <= longest &&
            right.end - left.start >= trial->settings.search.rules.amplicon.shortest)
            hit_list_add(&products, hit_of(left.start, right.end, hit_pattern(&left),
                                           left.errors + right.errors));
    }
    hit_list_sort(&products, hits);
    hit_list_free(hits);
    *hits = products;
}

static bool expect_record(struct trial *trial, size_t number, struct span letters)
{
    const bool circular = trial->settings.search.circular;
    const size_t origin = circular ? 2 * letters.length : 0;
    struct buffer text = {0};
    struct hit_list hits = {0};
    for (size_t turn = 0; turn < (circular ? TURNS : 1); turn++)
        buffer_append_span(&text, letters);
    const struct scan scan = {
        text.bytes, text.length, origin, text.length, circular ? letters.length : 0,
        origin,     false,       false};
    const bool searched =
        scenario_search(trial->scenario.query, &engine_naive, simd_available(0), &scan, &hits);
    if (trial->settings.search.rules.amplicon.longest > 0)
        pair_up(trial, letters.length, &hits);
    uint32_t fewest = UINT32_MAX;
    for (size_t index = 0; trial->best == BEST_RECORD && index < hits.count; index++)
        fewest = (uint32_t)size_min(fewest, hits.items[index].errors);
    for (size_t index = 0; index < hits.count; index++) {
        struct hit hit = hits.items[index];
        hit.start -= origin;
        hit.end -= origin;
        if (hit.errors <= fewest && hit.start < letters.length &&
            hit.end - hit.start <= letters.length)
            add_row(trial, number, &hit, hit_is_minus(&hit));
    }
    hit_list_free(&hits);
    buffer_free(&text);
    return searched;
}

static void save_record(struct buffer *file, enum input_format format, size_t number,
                        struct span letters, size_t width)
{
    if (format != FORMAT_TEXT)
        buffer_append_format(file, "%c%zu ACGT\n", format == FORMAT_FASTA ? '>' : '@', number);
    for (size_t at = 0; at < letters.length; at++) {
        if (format == FORMAT_FASTA && at > 0 && at % width == 0)
            buffer_append_byte(file, '\n');
        buffer_append_byte(file, letters.bytes[at]);
    }
    if (format == FORMAT_FASTQ) {
        buffer_append_string(file, "\n+\n");
        buffer_append_span(file, letters);
    }
    buffer_append_byte(file, '\n');
}

static bool save_input(struct trial *trial, size_t width)
{
    const struct span text = buffer_span(&trial->scenario.text);
    struct buffer file = {0};
    bool good = true;
    for (size_t at = 0, end = 0, number = 1; end < text.length; end++) {
        if (text.bytes[end] != '\n')
            continue;
        save_record(&file, trial->settings.search.format, number, span_slice(text, at, end), width);
        good &= expect_record(trial, number++, span_slice(text, at, end));
        at = end + 1;
    }
    good &= check_save(trial->input_path, buffer_span(&file));
    buffer_free(&file);
    return good;
}

/* Keeps the columns from record to errors, and drops the heading. */
static void cut_columns(struct span table, struct buffer *rows)
{
    for (size_t at = 0, line = 0, column = 0; at < table.length; at++) {
        const uint8_t byte = table.bytes[at];
        if (line > 0 && (byte == '\n' || (column >= 1 && column <= 5)))
            buffer_append_byte(rows, byte);
        line += byte == '\n';
        column = byte == '\n' ? 0 : column + (byte == '\t');
    }
}

static bool output_is_expected(const struct trial *trial)
{
    struct fault fault;
    struct buffer table = {0};
    struct buffer rows = {0};
    struct buffer expected = {0};
    const enum exit_status status = grep_run(&trial->settings);
    const bool read =
        source_read_file(trial->output_path, NULL, &table, &(struct notes){0}, &fault);
    cut_columns(buffer_span(&table), &rows);
    for (size_t file = 0; file < trial->settings.file_count; file++)
        buffer_append_span(&expected, buffer_span(&trial->expected));
    const bool same = span_equals(buffer_span(&rows), buffer_span(&expected));
    buffer_free(&table);
    buffer_free(&rows);
    buffer_free(&expected);
    CHECK(read && same);
    CHECK(status == (trial->expected.length > 0 ? STATUS_SELECTED : STATUS_NOTHING));
    return true;
}

static void choose_settings(struct trial *trial, struct random *random)
{
    const struct scenario *scenario = &trial->scenario;
    struct settings *settings = &trial->settings;
    for (size_t index = 0; index < scenario->patterns.count; index++) {
        const struct span letters = pattern_letters(&scenario->patterns, index);
        char *const text = memory_zeroed(letters.length + 1, 1);
        trial->patterns[index].text = memcpy(text, letters.bytes, letters.length);
    }
    for (size_t file = 0; file < MOST_FILES; file++)
        trial->files[file] = trial->input_path;
    settings->search.patterns = trial->patterns;
    settings->search.pattern_count = scenario->patterns.count;
    settings->files = trial->files;
    settings->search.syntax =
        (struct pattern_syntax){.literal = true, .no_iupac = scenario->letters.no_iupac};
    settings->search.rules.letters = scenario->letters;
    settings->search.alphabet_given = true;
    settings->search.rules.match = scenario->match;
    settings->search.format = scenario->letters.alphabet != ALPHABET_DNA ? FORMAT_TEXT
                              : random_one_in(random, 4)                 ? FORMAT_FASTQ
                                                                         : FORMAT_FASTA;
    settings->report = (struct report_settings){.mode = REPORT_TSV,
                                                .search = &settings->search,
                                                .max_count = REPORT_NO_LIMIT,
                                                .out_paths = {trial->output_path}};
    settings->search.best = trial->best;
    settings->console.no_progress = true;
}

/* The index is sometimes built in small parts, so that seeds lie across the borders between
 * parts. */
static bool index_agrees(struct trial *trial, struct random *random)
{
    struct settings *settings = &trial->settings;
    struct fault fault;
    if (settings->search.format == FORMAT_TEXT || !suffixes_available("", &fault))
        return true;
    char *const path = check_temporary_file();
    const struct index_request request = {
        {trial->input_path, .format = settings->search.format,
         .source.kernels = settings->source.kernels},
        path,
        true,
        random_one_in(random, 2) ? INDEX_PART_LETTERS : random_between(random, 100, 500),
        NULL};
    settings->indexed = true;
    trial->files[0] = path;
    settings->file_count = 1;
    const bool good = index_build(&request, &fault) && output_is_expected(trial);
    const bool removed = unlink(path) == 0;
    memory_free(path);
    return (good && removed) || check_failed("in parts of %zu letters", request.part_letters);
}

static bool every_way_agrees(struct trial *trial, struct random *random)
{
    struct settings *settings = &trial->settings;
    trial->input_path = check_temporary_file();
    trial->output_path = check_temporary_file();
    choose_settings(trial, random);
    bool good = save_input(trial, random_between(random, 1, 80));
    for (size_t set = 0; good && simd_available(set) != NULL; set++) {
        settings->source.kernels = simd_available(set);
        settings->source.pool = random_pool(random);
        settings->file_count = random_one_in(random, 4) ? MOST_FILES : 1;
        settings->source.piece_size =
            random_one_in(random, 5) ? 0 : random_between(random, 64, 300);
        good = output_is_expected(trial) ||
               check_failed("%s, %u threads, chunks of %zu", settings->source.kernels->name,
                            pool_threads(settings->source.pool), settings->source.piece_size);
        pool_free(settings->source.pool);
    }
    settings->source.pool = random_pool(random);
    good = good && index_agrees(trial, random);
    pool_free(settings->source.pool);
    good &= unlink(trial->input_path) == 0 && unlink(trial->output_path) == 0;
    for (size_t index = 0; index < settings->search.pattern_count; index++)
        memory_free((char *)trial->patterns[index].text);
    memory_free(trial->input_path);
    memory_free(trial->output_path);
    buffer_free(&trial->expected);
    scenario_free(&trial->scenario);
    return good;
}

static struct scenario_bounds any_errors(struct random *random, size_t patterns, size_t longest,
                                         size_t filler, bool plain_dna)
{
    return (struct scenario_bounds){(enum scenario_errors)random_below(random, 3), patterns,
                                    longest, filler, plain_dna};
}

static bool linear(struct random *random)
{
    struct trial trial = {0};
    scenario_create(&trial.scenario, random, any_errors(random, MOST_PATTERNS, 50, 400, false));
    return every_way_agrees(&trial, random);
}

static bool best_of_reads(struct random *random)
{
    struct trial trial = {.best = BEST_RECORD};
    scenario_create(&trial.scenario, random, any_errors(random, 3, 24, 10, true));
    scenario_add_reads(&trial.scenario, random, 50);
    return every_way_agrees(&trial, random);
}

static bool circular(struct random *random)
{
    struct trial trial = {.settings.search.circular = true};
    scenario_create(&trial.scenario, random, any_errors(random, 2, 24, 12, true));
    return every_way_agrees(&trial, random);
}

static bool amplicons(struct random *random)
{
    struct trial trial = {0};
    struct scenario *scenario = &trial.scenario;
    struct fault fault;
    do {
        scenario_free(scenario);
        scenario_create(scenario, random, any_errors(random, 2, 20, 30, true));
    } while (scenario->patterns.count != 2 || scenario->match.strands != STRANDS_BOTH);
    query_free(scenario->query);
    scenario->match.keep_palindromes = true;
    scenario->query = query_create(&scenario->patterns, scenario->letters, scenario->match, &fault);
    trial.settings.search.circular = random_one_in(random, 3);
    trial.settings.search.rules.amplicon.shortest = random_below(random, 30);
    trial.settings.search.rules.amplicon.longest =
        trial.settings.search.rules.amplicon.shortest + random_between(random, 1, 90);
    return every_way_agrees(&trial, random);
}

int main(void)
{
    static const struct property properties[] = {
        {"a search agrees with the oracle however it is cut, shared or indexed", linear, 200},
        {"so do the best hits of reads, most of which are exact", best_of_reads, 80},
        {"so does a search of circular records", circular, 150},
        {"so do amplicons", amplicons, 100},
    };
    return check_properties(properties, COUNT_OF(properties));
}
