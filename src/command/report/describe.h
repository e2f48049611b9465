/* Turns an engine's hit into the struct shown_hit that the output formats print. */
#pragma once

#include "report/step.h"

/* A regex's empty match selects its line, but is neither shown nor counted. */
static inline bool hit_is_empty(const struct hit *hit)
{
    return hit->start == hit->end;
}

/* Returns the record's ID. A line, or a record without an ID, gets a name made from its number,
 * which is built in `room`. */
struct span describe_record(const struct report *report, const struct excerpt *excerpt,
                            struct buffer *room);

/* Sets the fields of `shown` that all hits of the excerpt share, except for `record`. */
void describe_excerpt(const struct report *report, const struct excerpt *excerpt,
                      struct shown_hit *shown);

/* The ops of a hit of a plain pattern or a motif of DNA, which are valid until the next alignment.
 */
struct span describe_ops(struct report *report, const struct excerpt *excerpt,
                         const struct hit *hit);

/* The rarer parts of describe_hit, kept out of line: translation and alignment. */
void describe_residues(struct report *report, struct shown_hit *shown);
void describe_alignment(struct report *report, const struct excerpt *excerpt, const struct hit *hit,
                        struct shown_hit *shown);

/* Sets the fields of `shown` that differ from hit to hit; call describe_excerpt first. The hit is
 * aligned only if `traced`. The spans stay valid until the next call. */
static inline void describe_hit(struct report *report, const struct excerpt *excerpt,
                                const struct hit *hit, bool traced, struct shown_hit *shown)
{
    const struct hit_legend *const legend = report->legend;
    const uint32_t pattern = legend_pattern(legend, hit);
    const size_t from = hit->start - excerpt->base;
    const size_t to = hit->end - excerpt->base;
    shown->start = hit->start + excerpt->shift;
    shown->end = hit->end + excerpt->shift;
    shown->errors = hit->errors;
    shown->turned = shown->minus = legend_minus(legend, hit);
    shown->name = pattern_name(legend_patterns(legend), pattern);
    shown->letters = span_slice(excerpt->letters, from, to);
    if (report->recipe.flank > 0) {
        /* On a circle, a flank goes round once at most. */
        const size_t flank =
            size_min(report->recipe.flank, excerpt->period > 0 ? excerpt->period : SIZE_MAX);
        shown->before = span_slice(excerpt->letters, size_sub_or_zero(from, flank), from);
        shown->after =
            span_slice(excerpt->letters, to, to + size_min(flank, excerpt->letters.length - to));
    }
    if (legend->code != NULL)
        describe_residues(report, shown);
    if (traced)
        describe_alignment(report, excerpt, hit, shown);
}
