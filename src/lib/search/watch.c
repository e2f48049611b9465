#include "search/watch.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/query.h"
#include "input/source/source.h"
#include "match/window.h"

void watch_free(struct watch *watch)
{
    for (size_t id = 0; id < watch->motif_count; id++)
        needle_motif_free(&watch->motifs[id]);
    memory_free(watch->motifs);
    watch->motifs = NULL;
    watch->motif_count = 0;
}

/* Whether the regex is a site with a spacer, such as N{20}NGG. People who write one mostly want
 * every site, whereas a regex leaves out those that overlap an earlier one. */
static bool is_spaced_site(struct span source)
{
    struct motif motif = {0};
    bool spaced = false;
    if (motif_parse(&motif, source, MOTIF_LIKE_REGEX, (struct motif_style){0}) &&
        motif.spellings == 1 && !motif.opens && !motif.closes) {
        for (size_t index = 0; index < motif.count; index++)
            spaced |=
                motif.elements[index].least > 1 && motif_letter(&motif.elements[index]) == 'N';
    }
    motif_free(&motif);
    return spaced;
}

static void watch_regexes(struct watch *watch, const struct query *query)
{
    watch->motifs = memory_zeroed(query->patterns->count, 2 * sizeof *watch->motifs);
    watch->motif_count = 2 * query->patterns->count;
    for (size_t id = 0; id < query->needle_count; id++) {
        const struct needle *const needle = &query->needles[id];
        const struct span source = pattern_source(query->patterns, needle->pattern);
        if (needle->kind == PATTERN_REGEX && is_spaced_site(source))
            needle_motif_init(&watch->motifs[needle->id], source, query->rule, needle->minus);
    }
}

static uint64_t shortest_hit(const struct matcher *matcher, const struct needle *needle)
{
    const struct query *const query = matcher->query;
    const size_t length =
        needle->kind == PATTERN_MOTIF ? query->motifs[needle->id].motif.shortest : needle->length;
    const size_t spared = query_most_gaps(query, needle) + 2 * (size_t)query->options.overhang;
    return needle->kind == PATTERN_REGEX ? 0 : size_sub_or_zero(length, spared) * matcher->width;
}

static void measure_files(struct watch *watch, const struct search_options *options)
{
    const struct compiled *const compiled = watch->compiled;
    const struct query *const query = compiled->matcher->query;
    for (size_t text = 0, id = 0; text < options->pattern_count; text++) {
        uint64_t shortest = UINT64_MAX;
        for (; id < query->needle_count && query->needles[id].pattern < compiled->text_ends[text];
             id++)
            shortest = size_min(shortest, shortest_hit(compiled->matcher, &query->needles[id]));
        if (options->patterns[text].is_file && shortest > watch->shortest_hit) {
            watch->shortest_hit = shortest;
            watch->file = source_name(options->patterns[text].text);
        }
    }
}

bool watch_announce(struct watch *watch, const struct compiled *compiled, struct notes *notes)
{
    if (watch->announced[compiled->alphabet])
        return false;
    if (!compiled->failed)
        notes_append(notes, &compiled->notes);
    return watch->announced[compiled->alphabet] = true;
}

void watch_begin_input(struct watch *watch, const struct search_options *options,
                       const struct input *input, struct notes *notes)
{
    const struct matcher *const matcher = input->goal.matcher;
    guesses_note_start(options, &input->facts, input->compiled, notes);
    watch->lengths_unknown |= input->goal.lines || input->kind->skips_records;
    watch->within_pair = false;
    if (watch->compiled == input->compiled)
        return;
    watch_free(watch);
    watch->compiled = input->compiled;
    if (matcher == NULL || matcher->query == NULL)
        return;
    measure_files(watch, options);
    if (matcher->chained && matcher->alphabet == ALPHABET_DNA && !options->rules.letters.no_iupac &&
        !options->rules.match.overlap && !options->no_overlap && !watch->overlap_noted)
        watch_regexes(watch, matcher->query);
}

void watch_chunk(struct watch *watch, struct input *input, struct chunk *chunk, struct notes *notes)
{
    if (guesses_are_noted(&chunk->notes))
        input->guess = GUESS_SETTLED;
    notes_move(notes, &chunk->notes);
    for (size_t index = 0;
         index < chunk->record_count && watch->longest_record < watch->shortest_hit; index++)
        watch->longest_record =
            size_max(watch->longest_record,
                     chunk->records[index].length + (index == 0 ? chunk->first_offset : 0));
}

static bool matches_at(const struct needle_motif *motif, const uint8_t *letters)
{
    for (size_t at = motif->motif.longest; at-- > 0;) {
        if (!motif->rows[at][letters[at]])
            return false;
    }
    return true;
}

/* Whether another match starts within the hit, along its strand. */
static bool passes_over_match(const struct watch *watch, const struct chunk *chunk,
                              const struct hit *hit)
{
    const struct query *const query = watch->compiled->matcher->query;
    const bool minus = hit_is_minus(hit);
    const size_t length = hit->end - hit->start;
    struct frame frame = {.high = chunk->letters.length};
    if (window_is_set(query->options.window)) {
        struct held_record held = {0};
        struct record_walk walk = record_walk_begin(chunk, hit->start, hit->end);
        record_walk_next(&walk, &held);
        frame = frame_of(query->options.window, &held, minus);
    }
    const size_t room = minus ? hit->start - frame.low : frame.high - hit->end;
    for (size_t shift = 1; shift < length && shift <= room; shift++) {
        const size_t start = minus ? hit->start - shift : hit->start + shift;
        if (matches_at(&watch->motifs[hit->id], chunk->letters.bytes + start))
            return true;
    }
    return false;
}

static void watch_overlaps(struct watch *watch, const struct hit_range *range, struct notes *notes)
{
    const struct query *const query = watch->compiled->matcher->query;
    for (size_t index = 0; index < range->count && !watch->overlap_noted; index++) {
        const struct hit *const hit = &range->hits[index];
        if (watch->motifs[hit->id].rows == NULL || !passes_over_match(watch, range->chunk, hit))
            continue;
        watch->overlap_noted = true;
        notes_add(notes, NOTE_OVERLAP_PASSED,
                  "'%.*s' is a regex, and passes over matches that overlap an earlier one; add "
                  "--overlap to get them all",
                  SPAN_SHOWN(pattern_name(query->patterns, hit_pattern(hit))));
    }
}

/* How many records or lines end within the range. */
static size_t count_records(const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    if (chunk->bare_lines)
        return simd_available(0)->count_byte(chunk->letters.bytes + range->from,
                                             range->to - range->from, '\n');
    const size_t first = chunk_find_record(chunk, 0, range->from);
    return chunk_find_record(chunk, first, range->to) - first;
}

void watch_range(struct watch *watch, const struct input *input, const struct hit_range *range,
                 struct notes *notes)
{
    if (watch->motifs != NULL && !input->goal.first_hit_only)
        watch_overlaps(watch, range, notes);
    if (input->needs.best != BEST_UNIQUE)
        return;
    const size_t per_record = input->facts.mate_name != NULL ? 2 : 1;
    const size_t count = count_records(range) + watch->within_pair;
    watch->record_count += count / per_record;
    watch->within_pair = count % per_record != 0;
}

void watch_finish(const struct watch *watch, uint64_t tied_count, struct notes *notes)
{
    if (tied_count > watch->record_count / 100)
        notes_add(notes, NOTE_TIES,
                  "%" PRIu64 " of %" PRIu64
                  " records are tied between different names, and count as having no hit; to see "
                  "which names, list the hits with --best record; --window keeps out chance hits",
                  tied_count, watch->record_count);
    if (watch->lengths_unknown || watch->longest_record == 0 ||
        watch->longest_record >= watch->shortest_hit)
        return;
    notes_add(
        notes, NOTE_PATTERNS_TOO_LONG,
        "%s: each of its patterns is longer than any record searched (%" PRIu64
        " letters at most), so none can hit; to find the records within it, swap the two files",
        watch->file, watch->longest_record);
}
