#include "search/watch.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/motif/needle_motif.h"
#include "input/source/source.h"
#include "match/window.h"

void misses_free(struct misses *misses)
{
    for (size_t id = 0; id < misses->motif_count; id++)
        needle_motif_free(&misses->motifs[id]);
    memory_free(misses->motifs);
    misses->motifs = NULL;
    misses->motif_count = 0;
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

static void watch_regexes(struct misses *misses, const struct query *query)
{
    misses->motifs = memory_zeroed(query->needle_count, sizeof *misses->motifs);
    misses->motif_count = query->needle_count;
    for (size_t id = 0; id < query->needle_count; id++) {
        const struct needle *const needle = &query->needles[id];
        const struct span source = pattern_source(query->patterns, needle->pattern);
        if (needle->regex && is_spaced_site(source))
            needle_motif_init(&misses->motifs[id], source, query->rule, needle->minus);
    }
}

static uint64_t shortest_hit(const struct hit_legend *legend, const struct needle *needle)
{
    const struct query *const query = legend->query;
    const size_t length = needle->motif ? query->motifs[needle->id].motif.shortest : needle->length;
    const size_t spared = query_most_gaps(query, needle) + 2 * (size_t)query->options.overhang;
    return needle->regex ? 0 : size_sub_or_zero(length, spared) * (legend->code != NULL ? 3 : 1);
}

static void measure_files(struct misses *misses, const struct settings *settings)
{
    const struct prepared *const prepared = misses->prepared;
    const struct query *const query = prepared->query;
    for (size_t text = 0, id = 0; text < settings->pattern_count; text++) {
        uint64_t shortest = UINT64_MAX;
        for (; id < query->needle_count && query->needles[id].pattern < prepared->text_ends[text];
             id++)
            shortest = size_min(shortest, shortest_hit(&prepared->legend, &query->needles[id]));
        if (settings->patterns[text].is_file && shortest > misses->shortest_hit) {
            misses->shortest_hit = shortest;
            misses->file = source_name(settings->patterns[text].text);
        }
    }
}

void misses_begin_input(struct misses *misses, const struct settings *settings,
                        const struct input *input)
{
    const struct query *const query = input->prepared->query;
    misses->cut_short |= input->matcher.lines || input->reader == NULL;
    if (misses->prepared == input->prepared || query == NULL)
        return;
    misses_free(misses);
    misses->prepared = input->prepared;
    measure_files(misses, settings);
    if (query->has_regex && query->rule->options.alphabet == ALPHABET_DNA &&
        !query->rule->options.no_iupac && !query->options.overlap && !settings->report.no_overlap &&
        !misses->overlap_noted)
        watch_regexes(misses, query);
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
static bool passes_over_match(const struct misses *misses, const struct chunk *chunk,
                              const struct hit *hit)
{
    const struct query *const query = misses->prepared->query;
    const bool minus = query->needles[hit->needle].minus;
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
        if (matches_at(&misses->motifs[hit->needle], chunk->letters.bytes + start))
            return true;
    }
    return false;
}

static void watch_overlaps(struct misses *misses, const struct hit_range *range,
                           struct notes *notes)
{
    const struct query *const query = misses->prepared->query;
    for (size_t index = 0; index < range->count && !misses->overlap_noted; index++) {
        const struct hit *const hit = &range->hits[index];
        if (misses->motifs[hit->needle].rows == NULL ||
            !passes_over_match(misses, range->chunk, hit))
            continue;
        misses->overlap_noted = true;
        notes_add(notes, NOTE_OVERLAP_PASSED,
                  "'%.*s' is a regex, and passes over matches that overlap an earlier one; add "
                  "--overlap to get them all",
                  SPAN_SHOWN(pattern_name(query->patterns, query->needles[hit->needle].pattern)));
    }
}

void misses_watch(struct misses *misses, const struct input *input, const struct hit_range *range,
                  struct notes *notes)
{
    const struct chunk *const chunk = range->chunk;
    if (misses->motifs != NULL && !input->matcher.first_hit_only)
        watch_overlaps(misses, range, notes);
    for (size_t index = 0; range->from == chunk->own_from && index < chunk->record_count &&
                           misses->longest_record < misses->shortest_hit;
         index++)
        misses->longest_record =
            size_max(misses->longest_record,
                     chunk->records[index].length + (index == 0 ? chunk->first_offset : 0));
}

void misses_finish(const struct misses *misses, struct notes *notes)
{
    if (misses->cut_short || misses->longest_record == 0 ||
        misses->longest_record >= misses->shortest_hit)
        return;
    notes_add(
        notes, NOTE_PATTERNS_TOO_LONG,
        "%s: each of its patterns is longer than any record searched (%" PRIu64
        " letters at most), so none can hit; to find the records within it, swap the two files",
        misses->file, misses->longest_record);
}
