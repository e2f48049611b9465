/* --map: counts a record's hits in bins of 2^shift letters, and draws the record once it ends. Its
 * length is not known until then, so whenever a hit starts beyond the last bin, neighbouring bins
 * are merged in pairs and `shift` goes up by one. */
#include "report/report.h"

#include "base/memory.h"

#include <inttypes.h>

enum {
    BINS = 2048,
    MOST_TRACKS = 300, /* the last track takes all further patterns */
    /* The most records that are drawn, unless -m is given. */
    USUAL_RECORDS = 20,
};

struct map_bins {
    struct step step;
    uint64_t drawn; /* records, in the whole run */
    uint64_t left_out;

    /* Of the current record. */
    bool has_hits;
    struct map_record record;
    struct buffer id;
    unsigned shift;
    struct map_track tracks[MOST_TRACKS];
    uint32_t patterns[MOST_TRACKS];
    /* Each pattern's track. It is not cleared between records, so an entry is valid only if that
     * track is in use and `patterns` points back to the pattern. */
    uint16_t *track_of;
};

static void begin_input(struct step *step)
{
    struct map_bins *const map = (struct map_bins *)step;
    memory_free(map->track_of);
    map->track_of = memory_zeroed(step->chain->matcher->names->count, sizeof *map->track_of);
}

static void add_bin(struct map_track *track, unsigned shift, struct map_bin bin)
{
    if (track->count > 0 && track->bins[track->count - 1].start >> shift == bin.start >> shift) {
        struct map_bin *const last = &track->bins[track->count - 1];
        *last = (struct map_bin){{last->hits[0] + bin.hits[0], last->hits[1] + bin.hits[1]},
                                 last->start,
                                 size_max(last->end, bin.end)};
        return;
    }
    track->bins = memory_grow(track->bins, &track->capacity, track->count + 1, sizeof bin);
    track->bins[track->count++] = bin;
}

static void double_bins(struct map_bins *map)
{
    map->shift++;
    for (struct map_track *track = map->tracks; track < map->tracks + map->record.count; track++) {
        const size_t count = track->count;
        track->count = 0;
        for (size_t index = 0; index < count; index++)
            add_bin(track, map->shift, track->bins[index]);
    }
}

static struct map_track *track_for(struct map_bins *map, uint32_t pattern)
{
    size_t index = map->track_of[pattern];
    if (index < map->record.count && map->patterns[index] == pattern)
        return &map->tracks[index];
    if (map->record.count == MOST_TRACKS)
        return &map->tracks[MOST_TRACKS - 1];
    index = map->record.count++;
    map->track_of[pattern] = (uint16_t)index;
    map->patterns[index] = pattern;
    struct map_track *const track = &map->tracks[index];
    track->name = index + 1 < MOST_TRACKS ? pattern_name(map->step.chain->matcher->names, pattern)
                                          : span_of_string("");
    track->count = 0;
    track->hits = 0;
    return track;
}

static void add_hits(struct map_bins *map, const struct excerpt *excerpt)
{
    struct report *const report = report_of(&map->step);
    for (size_t index = 0; index < excerpt->count; index++) {
        const struct hit *const hit = &excerpt->hits[index];
        const bool minus = hit_is_minus(hit);
        const struct map_bin bin = {
            {!minus, minus}, hit->start + excerpt->shift, hit->end + excerpt->shift};
        if (hit_is_empty(hit))
            continue;
        while (bin.start >> map->shift >= BINS)
            double_bins(map);
        struct map_track *const track =
            track_for(map, matcher_name_index(report->chain.matcher, hit));
        add_bin(track, map->shift, bin);
        track->hits++;
    }
    map->id.length = 0;
    buffer_append_span(&map->id, chain_record_name(&report->chain, excerpt));
    map->record = (struct map_record){report->chain.file_names[excerpt->second_mate],
                                      buffer_span(&map->id),
                                      excerpt->length,
                                      excerpt->period > 0,
                                      map->tracks,
                                      map->record.count};
}

static void end_record(struct step *step)
{
    struct map_bins *const map = (struct map_bins *)step;
    struct report *const report = report_of(step);
    if (map->record.count > 0) {
        buffer_append(report_out(report), "\n", map->drawn++ > 0);
        map_print(&report->printer, report->settings->map, &map->record, report_out(report));
        report_drain(report);
    } else {
        map->left_out += map->has_hits;
    }
    map->has_hits = false;
    map->record.count = map->shift = 0;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct map_bins *const map = (struct map_bins *)step;
    for (size_t index = 0; index < excerpt->count && !map->has_hits; index++)
        map->has_hits = !hit_is_empty(&excerpt->hits[index]);
    if (map->has_hits &&
        (map->drawn < USUAL_RECORDS || report_of(step)->settings->max_count != REPORT_NO_LIMIT))
        add_hits(map, excerpt);
    if (excerpt->last)
        end_record(step);
}

void map_step_finish(struct step *step)
{
    const struct map_bins *const map = (struct map_bins *)step;
    struct buffer text = {0};
    if (map->left_out == 0)
        return;
    buffer_append_format(&text, "%" PRIu64 " more record%s left out; -m %" PRIu64 " draws all",
                         map->left_out, map->left_out == 1 ? " with hits is" : "s with hits are",
                         map->drawn + map->left_out);
    buffer_append_byte(report_out(report_of(step)), '\n');
    map_print_remark(report_of(step)->settings->map, buffer_span(&text),
                     report_out(report_of(step)));
    buffer_free(&text);
}

static void release(struct step *step)
{
    struct map_bins *const map = (struct map_bins *)step;
    for (size_t index = 0; index < MOST_TRACKS; index++)
        memory_free(map->tracks[index].bins);
    memory_free(map->track_of);
    buffer_free(&map->id);
}

struct step *map_step_create(struct report *report)
{
    struct map_bins *const map = memory_zeroed(1, sizeof *map);
    map->step = (struct step){.take = take,
                              .begin_input = begin_input,
                              .end_input = end_record,
                              .release = release,
                              .chain = &report->chain};
    return &map->step;
}
