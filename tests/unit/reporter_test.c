/* Feeds made-up hits to the reporter. Checks what it selects against brute force, and that its
 * output does not depend on how the input is cut into chunks and ranges. */
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "check.h"
#include "report/reporter.h"

enum {
    PATTERNS = 3,
    MOST_RECORDS = 12,
    LONGEST_RECORD = 40,
    LONGEST_HIT = 6,
    FLANK = 3,
    MOST_HITS = MOST_RECORDS * LONGEST_RECORD * 2,
};

/* Records as one text, each followed by a newline, and hits in it. */
struct sample {
    struct buffer text;
    size_t starts[MOST_RECORDS + 1];
    size_t record_count;
    struct hit hits[MOST_HITS];
    size_t hit_count;
    struct input_facts facts;
    bool bare_lines;
    struct search_options search;
    struct report_settings settings;
};

static void add_record(struct random *random, struct sample *sample)
{
    const size_t start = sample->text.length;
    const size_t end = start + random_below(random, LONGEST_RECORD);
    const size_t rarity = random_one_in(random, 2) ? 1000 : random_between(random, 1, 20);
    random_letters(random, "ACgt", buffer_reserve(&sample->text, end - start), end - start);
    sample->text.length = end;
    buffer_append_byte(&sample->text, '\n');
    sample->starts[++sample->record_count] = end + 1;
    for (size_t at = start; at < end; at++) {
        size_t stop = at + 1;
        for (uint32_t pattern = 0; pattern < 2 && random_one_in(random, rarity); pattern++) {
            stop = size_min(stop + random_below(random, LONGEST_HIT / 2), end);
            const uint32_t needle = 2 * pattern + (uint32_t)random_below(random, 2);
            sample->hits[sample->hit_count++] =
                hit_of(at, stop, needle, (uint32_t)random_below(random, 4));
        }
    }
}

static void make_sample(struct random *random, struct sample *sample)
{
    *sample = (struct sample){.facts = {.name = "sample", .format = FORMAT_FASTA}};
    for (size_t pairs = random_between(random, 1, MOST_RECORDS / 2); pairs > 0; pairs--) {
        add_record(random, sample);
        add_record(random, sample);
    }
    sample->search = (struct search_options){
        .best = (enum best_scope)random_below(random, 3),
        .no_overlap = random_one_in(random, 2),
    };
    sample->settings = (struct report_settings){
        .search = &sample->search,
        .max_count = random_one_in(random, 2) ? REPORT_NO_LIMIT : random_below(random, 5),
        .flank = FLANK,
    };
}

static size_t record_at(const struct sample *sample, size_t offset)
{
    size_t record = 0;
    while (sample->starts[record + 1] <= offset)
        record++;
    return record;
}

/* Builds the chunk that owns [from, to) of the text. Returns the offset in the text of the chunk's
 * first letter. */
static size_t make_chunk(const struct sample *sample, size_t from, size_t to, struct chunk *chunk)
{
    const size_t first = record_at(sample, from);
    const size_t last = record_at(sample, to - 1);
    const size_t begin = size_max(sample->starts[first], size_sub_or_zero(from, FLANK));
    const size_t end = size_min(sample->starts[last + 1], to + LONGEST_HIT + FLANK);
    *chunk = (struct chunk){
        .bare_lines = sample->bare_lines,
        .first_number = 1 + (sample->facts.mate_name != NULL ? first / 2 : first),
        .first_offset = begin - sample->starts[first],
        .last_continues = to < sample->starts[last + 1],
        .own_from = from - begin,
        .own_to = to - begin,
        .records = memory_zeroed(MOST_RECORDS, sizeof *chunk->records),
    };
    buffer_append(&chunk->raw, sample->text.bytes + begin, end - begin);
    chunk->letters = buffer_span(&chunk->raw);
    for (size_t record = first; record <= last && !sample->bare_lines; record++) {
        const size_t start = size_max(sample->starts[record], begin);
        const size_t length = size_min(sample->starts[record + 1] - 1, end) - start;
        chunk->records[chunk->record_count++] = (struct chunk_record){.start = start - begin,
                                                                      .length = length,
                                                                      .raw_start = start - begin,
                                                                      .raw_length = length + 1};
    }
    return begin;
}

/* A random offset in (from, to], or `to` itself if `random` is NULL. */
static size_t cut(struct random *random, size_t from, size_t to)
{
    return random == NULL ? to : size_min(to, from + random_between(random, 1, LONGEST_RECORD));
}

static bool feed_chunk(struct random *random, const struct sample *sample, size_t from, size_t to,
                       struct reporter *reporter)
{
    struct chunk chunk;
    const size_t begin = make_chunk(sample, from, to, &chunk);
    enum verdict verdict = VERDICT_GO_ON;
    while (from < to && verdict == VERDICT_GO_ON) {
        const size_t next = cut(random, from, to);
        struct hit hits[MOST_HITS];
        struct hit_range range = {
            .chunk = &chunk, .hits = hits, .from = from - begin, .to = next - begin};
        for (size_t index = 0; index < sample->hit_count; index++) {
            const struct hit hit = sample->hits[index];
            if (hit.start >= from && hit.start < next)
                hits[range.count++] =
                    hit_of(hit.start - begin, hit.end - begin, hit.id, hit.errors);
        }
        struct fault fault;
        verdict = reporter_take(reporter, &range, NULL, &fault);
        from = next;
    }
    chunk_free(&chunk);
    return verdict == VERDICT_GO_ON;
}

static void feed(struct random *random, const struct sample *sample, struct reporter *reporter)
{
    const bool mates = sample->facts.mate_name != NULL;
    const bool whole = mates || sample->facts.format == FORMAT_TEXT ||
                       reporter_needs(reporter, sample->facts.format).raw;
    for (size_t from = 0, to = 0; from < sample->text.length; from = to) {
        to = cut(random, from, sample->text.length);
        if (whole)
            to = sample->starts[(record_at(sample, to - 1) | mates) + 1];
        if (!feed_chunk(random, sample, from, to, reporter))
            return;
    }
}

/* The patterns are named a, b and c. */
static struct matcher *make_matcher(struct pattern_set *patterns)
{
    static const uint8_t names[PATTERNS] = {'a', 'b', 'c'};
    for (size_t index = 0; index < PATTERNS; index++)
        pattern_set_add(patterns, (struct span){&names[index], 1}, span_of_string("AACCA"),
                        PATTERN_PLAIN);
    struct fault fault;
    const struct match_request request = {
        .patterns = patterns,
        .rules.match = {.allowance = 3, .substitution_cost = 1, .gap_cost = 1},
        .kernels = simd_available(0),
    };
    return kind_plain.compile(&request, &fault);
}

/* Runs the sample through a reporter, cut at random, or in one piece if `random` is NULL. Appends
 * the output to `printed`, and then the exit status as a digit. */
static bool report(struct random *random, const struct sample *sample, struct buffer *printed)
{
    int ends[2];
    CHECK(pipe(ends) == 0);
    struct buffer path = {0};
    buffer_append_format(&path, "/dev/fd/%d%c", ends[1], 0);
    struct report_settings settings = sample->settings;
    settings.out_paths[0] = (const char *)path.bytes;
    struct pattern_set patterns = {0};
    struct matcher *const matcher = make_matcher(&patterns);
    const struct finder_goal goal = {.matcher = matcher};

    struct fault fault;
    struct reporter *const reporter = reporter_create(&settings, false, NULL, NULL, &fault);
    bool done = reporter != NULL && reporter_begin_input(reporter, &sample->facts, &goal, &fault);
    if (done)
        feed(random, sample, reporter);
    done = done && reporter_end_input(reporter, &fault) != VERDICT_FAILED &&
           reporter_finish(reporter, &(struct watch){0}, true, &fault);
    const bool selected = done && reporter_selected(reporter);
    reporter_free(reporter);
    close(ends[1]);
    for (ssize_t got; (got = read(ends[0], buffer_reserve(printed, KIB), KIB)) > 0;)
        printed->length += (size_t)got;
    buffer_append_byte(printed, selected ? '0' : '1');
    close(ends[0]);
    matcher_free(matcher);
    pattern_set_free(&patterns);
    buffer_free(&path);
    return done || check_failed("%s", fault.message);
}

static bool is_best(const struct sample *sample, const struct hit *hit)
{
    for (const struct hit *rival = sample->hits; rival < sample->hits + sample->hit_count;
         rival++) {
        const bool rivals = sample->search.best == BEST_PATTERN
                                ? rival->id / 2 == hit->id / 2
                                : record_at(sample, rival->start) == record_at(sample, hit->start);
        if (sample->search.best != BEST_NONE && rivals && rival->errors < hit->errors)
            return false;
    }
    return true;
}

static void expect_bed(const struct sample *sample, struct buffer *expected)
{
    const struct hit *const end = sample->hits + sample->hit_count;
    size_t free_from = 0;
    uint64_t printed = 0;
    for (const struct hit *hit = sample->hits; hit < end; hit++) {
        const bool longer = hit + 1 < end && hit[1].start == hit->start && hit[1].end > hit->end &&
                            is_best(sample, hit + 1);
        if (printed == sample->settings.max_count || !is_best(sample, hit) ||
            (sample->search.no_overlap && (longer || hit->start < free_from)))
            continue;
        const size_t record = record_at(sample, hit->start);
        buffer_append_format(expected, "record_%zu\t%zu\t%zu\t%c\t%u\t%c\n", record + 1,
                             hit->start - sample->starts[record], hit->end - sample->starts[record],
                             "abc"[hit->id / 2], hit -> errors, "+-"[hit->id % 2]);
        free_from = hit->end;
        printed++;
    }
    buffer_append_byte(expected, printed > 0 ? '0' : '1');
}

static void expect_records(const struct sample *sample, struct buffer *expected)
{
    const size_t group = sample->facts.mate_name != NULL ? 2 : 1;
    uint64_t printed = 0;
    for (size_t record = 0; record < sample->record_count; record += group) {
        const size_t from = sample->starts[record];
        const size_t to = sample->starts[record + group];
        bool has_hit = false;
        for (const struct hit *hit = sample->hits; hit < sample->hits + sample->hit_count; hit++)
            has_hit |= hit->start >= from && hit->start < to && is_best(sample, hit);
        if (has_hit != sample->settings.invert && printed < sample->settings.max_count) {
            buffer_append(expected, sample->text.bytes + from, to - from);
            printed++;
        }
    }
    buffer_append_byte(expected, printed > 0 ? '0' : '1');
}

/* Frees the sample and `expected`. */
static bool prints(struct random *random, struct sample *sample, struct buffer *expected)
{
    struct buffer printed = {0};
    const bool same = report(random, sample, &printed) &&
                      (span_equals(buffer_span(&printed), buffer_span(expected)) ||
                       check_failed("printed %.*s, not %.*s", SPAN_SHOWN(buffer_span(&printed)),
                                    SPAN_SHOWN(buffer_span(expected))));
    buffer_free(&printed);
    buffer_free(expected);
    buffer_free(&sample->text);
    return same;
}

static void vary_input(struct random *random, struct sample *sample)
{
    if (random_one_in(random, 2)) {
        sample->facts.format = FORMAT_TEXT;
        sample->bare_lines = random_one_in(random, 2);
    } else if (random_one_in(random, 2)) {
        sample->facts.mate_name = "mates";
    }
}

static bool selects_hits(struct random *random)
{
    struct sample sample;
    struct buffer expected = {0};
    make_sample(random, &sample);
    sample.settings.mode = REPORT_BED;
    expect_bed(&sample, &expected);
    return prints(random, &sample, &expected);
}

static bool selects_records(struct random *random)
{
    struct sample sample;
    struct buffer expected = {0};
    make_sample(random, &sample);
    vary_input(random, &sample);
    sample.settings.mode = REPORT_RECORDS;
    sample.settings.invert = random_one_in(random, 2);
    expect_records(&sample, &expected);
    return prints(random, &sample, &expected);
}

static bool ignores_cuts(struct random *random)
{
    static const enum report_mode modes[] = {
        REPORT_DEFAULT,    REPORT_DEFAULT, REPORT_ONLY_MATCHING, REPORT_COUNT,
        REPORT_FILES_WITH, REPORT_FASTA,   REPORT_COUNT_HITS,    REPORT_SUMMARY,
    };
    struct sample sample;
    struct report_settings *const settings = &sample.settings;
    make_sample(random, &sample);
    vary_input(random, &sample);
    settings->mode = modes[random_below(random, COUNT_OF(modes))];
    settings->invert = settings->mode != REPORT_FASTA && settings->mode != REPORT_SUMMARY &&
                       random_one_in(random, 4);
    settings->show_position = true;
    settings->context_given = sample.facts.format == FORMAT_TEXT && random_one_in(random, 2);
    settings->before_context = random_below(random, 3);
    settings->after_context = random_below(random, 3);

    struct buffer expected = {0};
    const bool uncut = report(NULL, &sample, &expected);
    sample.bare_lines = sample.facts.format == FORMAT_TEXT && random_one_in(random, 2);
    return prints(random, &sample, &expected) && uncut;
}

int main(void)
{
    static const struct property properties[] = {
        {"--best, --no-overlap and -m keep the hits that brute force keeps", selects_hits, 1500},
        {"records, lines and pairs are selected as by brute force", selects_records, 1500},
        {"chunks and ranges do not show in any output", ignores_cuts, 3000},
    };
    return check_properties(properties, COUNT_OF(properties));
}
