/* Checks --sam against the naive engine, both by scan and by index, with small batches and random
 * thread counts. */
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "index_build/build.h"
#include "index_build/suffixes.h"
#include "input/source/source.h"
#include "sam/sam.h"
#include "scenario.h"

enum file {
    READS,
    REFERENCE,
    INDEX,
    OUTPUT,
    FILE_COUNT,
};

enum {
    COMPARED_COLUMNS = 4, /* read, flags, record and start */
};

struct trial {
    struct scenario scenario;
    struct settings settings;
    char *paths[FILE_COUNT];
    struct buffer expected;
};

static bool save_files(const struct trial *trial)
{
    const struct span text = buffer_span(&trial->scenario.text);
    struct buffer reads = {0};
    struct buffer reference = {0};
    for (size_t read = 0; read < trial->scenario.patterns.count; read++) {
        buffer_append_format(&reads, ">%zu\n", read);
        buffer_append_span(&reads, pattern_letters(&trial->scenario.patterns, read));
        buffer_append_byte(&reads, '\n');
    }
    for (size_t at = 0, record = 0; at < text.length; at++) {
        if (at == 0 || text.bytes[at - 1] == '\n')
            buffer_append_format(&reference, ">%zu\n", record++);
        buffer_append_byte(&reference, text.bytes[at]);
    }
    const bool saved = check_save(trial->paths[READS], buffer_span(&reads)) &&
                       check_save(trial->paths[REFERENCE], buffer_span(&reference));
    buffer_free(&reads);
    buffer_free(&reference);
    return saved;
}

static void expect_line(struct trial *trial, const struct hit *hit, bool secondary)
{
    const struct needle *const needle = query_needle(trial->scenario.query, hit->id);
    size_t record = 0;
    size_t start = 1;
    for (size_t at = 0; at < hit->start; at++) {
        const bool ends = trial->scenario.text.bytes[at] == '\n';
        record += ends;
        start = ends ? 1 : start + 1;
    }
    buffer_append_format(&trial->expected, "%u\t%d\t%zu\t%zu\n", needle->pattern,
                         16 * needle->minus + 256 * secondary, record, start);
}

static void expect_read(struct trial *trial, size_t read, const struct hit_list *hits)
{
    const struct hit *best = NULL;
    for (size_t at = 0; at < hits->count; at++) {
        const struct hit *const hit = &hits->items[at];
        if (hit_pattern(hit) == read && (best == NULL || hit->errors < best->errors))
            best = hit;
    }
    if (best == NULL) {
        buffer_append_format(&trial->expected, "%zu\t4\t*\t0\n", read);
        return;
    }
    expect_line(trial, best, false);
    for (const struct hit *hit = hits->items; hit < hits->items + hits->count; hit++) {
        if (hit_pattern(hit) == read && hit != best &&
            (trial->settings.search.best == BEST_NONE || hit->errors == best->errors))
            expect_line(trial, hit, true);
    }
}

static bool output_is_expected(const struct trial *trial)
{
    struct fault fault;
    struct buffer sam = {0};
    struct buffer lines = {0};
    CHECK(sam_run(&trial->settings) != STATUS_ERROR);
    CHECK(source_read_file(trial->paths[OUTPUT], NULL, &sam, &(struct notes){0}, &fault));
    for (size_t at = 0, start = 0, column = 0; at < sam.length; at++) {
        const uint8_t byte = sam.bytes[at];
        column += byte == '\t';
        if (sam.bytes[start] != '@' && (column < COMPARED_COLUMNS || byte == '\n'))
            buffer_append_byte(&lines, byte);
        column = byte == '\n' ? 0 : column;
        start = byte == '\n' ? at + 1 : start;
    }
    const bool same = span_equals(buffer_span(&lines), buffer_span(&trial->expected));
    buffer_free(&sam);
    buffer_free(&lines);
    return same || check_failed("by %s", trial->settings.indexed ? "index" : "scan");
}

static bool both_ways_agree(struct trial *trial, struct random *random)
{
    const struct scenario *const scenario = &trial->scenario;
    const struct scan all = {scenario->text.bytes, scenario->text.length,
                             .to = scenario->text.length};
    const struct index_request request = {
        {trial->paths[REFERENCE], .source.kernels = simd_available(0)},
        trial->paths[INDEX],
        true,
        random_between(random, 200, 2000),
        NULL};
    struct hit_list hits = {0};
    struct fault fault;
    CHECK(save_files(trial));
    CHECK(scenario_search(scenario->query, &engine_naive, simd_available(0), &all, &hits));
    for (size_t read = 0; read < scenario->patterns.count; read++)
        expect_read(trial, read, &hits);
    hit_list_free(&hits);
    CHECK(output_is_expected(trial));
    if (!suffixes_available("", &fault))
        return true;
    CHECK(index_build(&request, &fault));
    trial->settings.indexed = true;
    trial->settings.files[0] = trial->paths[INDEX];
    return output_is_expected(trial);
}

static bool reads_map(struct random *random)
{
    struct trial trial = {0};
    scenario_create(
        &trial.scenario, random,
        (struct scenario_bounds){(enum scenario_errors)random_below(random, 3), 8, 50, 300, true});
    for (size_t file = 0; file < FILE_COUNT; file++)
        trial.paths[file] = check_temporary_file();
    trial.settings = (struct settings){
        .search = {.patterns =
                       &(struct pattern_argument){.text = trial.paths[READS], .is_file = true},
                   .pattern_count = 1,
                   .rules.match = trial.scenario.match,
                   .alphabet_given = true,
                   .best = random_one_in(random, 2) ? BEST_PATTERN : BEST_NONE},
        .files = (const char *[]){trial.paths[REFERENCE]},
        .file_count = 1,
        .report = {.mode = REPORT_SAM, .out_paths = {trial.paths[OUTPUT]}},
        .source = {.kernels = simd_available(0),
                   .pool = random_pool(random),
                   .piece_size = random_one_in(random, 3) ? 0 : random_between(random, 64, 200)},
        .console.no_progress = true,
    };
    bool good = both_ways_agree(&trial, random);
    pool_free(trial.settings.source.pool);
    for (size_t file = 0; file < FILE_COUNT; file++) {
        good &= unlink(trial.paths[file]) == 0;
        memory_free(trial.paths[file]);
    }
    buffer_free(&trial.expected);
    scenario_free(&trial.scenario);
    return good;
}

int main(void)
{
    static const struct property properties[] = {
        {"reads map to the oracle's places, by scan and by index", reads_map, 200},
    };
    return check_properties(properties, COUNT_OF(properties));
}
