#include "report/describe.h"

#include "print/color.h"

struct span describe_record(const struct report *report, const struct excerpt *excerpt,
                            struct buffer *room)
{
    if (excerpt->id.length > 0)
        return excerpt->id;
    room->length = 0;
    chunk_append_made_up_id(room, excerpt->number, report->recipe.lines);
    return buffer_span(room);
}

void describe_excerpt(const struct report *report, const struct excerpt *excerpt,
                      struct shown_hit *shown)
{
    shown->file = report->file_names[excerpt->second_mate];
    shown->period = excerpt->period;
    shown->amplicon = report->legend->pairs != NULL;
    shown->translated = report->legend->code != NULL;
    shown->plain = false;
    shown->before = shown->after = shown->pattern = shown->ops = shown->marks =
        (struct span){excerpt->letters.bytes, 0};
}

/* Translates the hit and its flanks along the hit's strand. Flanks are first cut to whole codons,
 * counted outward from the hit, so that they stay in its reading frame. */
void describe_residues(struct report *report, struct shown_hit *shown)
{
    const struct span left =
        span_slice(shown->before, shown->before.length % 3, shown->before.length);
    const struct span right = span_slice(shown->after, 0, shown->after.length / 3 * 3);
    const struct span parts[] = {shown->minus ? right : left, shown->letters,
                                 shown->minus ? left : right};
    struct span *const targets[] = {&shown->before, &shown->letters, &shown->after};
    uint8_t *residues =
        buffer_reserve(&report->residues, (left.length + shown->letters.length + right.length) / 3);
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        *targets[index] =
            (struct span){residues, genetic_code_translate(report->legend->code, parts[index],
                                                           shown->minus, residues)};
        residues += targets[index]->length;
    }
    shown->turned = false;
}

/* The zone in which to align a hit: its own letters, plus the padding of --overhang on each side
 * where it touches an end of the record. */
static struct zone zone_of(const struct query *query, const struct needle *needle,
                           const struct excerpt *excerpt, const struct shown_hit *shown)
{
    const bool linear = excerpt->period == 0 || needle->at_head || needle->at_tail;
    const size_t pads = linear ? query->options.overhang : 0;
    return (struct zone){.letters = shown->letters,
                         .pads_before = shown->start == 0 ? pads : 0,
                         .pads_after = shown->end == excerpt->length ? pads : 0};
}

/* Searches an amplicon again for its primers, since its hit does not say where they lie. Fills
 * `report->primers` with the + hits anchored at the amplicon's left end, and then the - hits
 * anchored at its right end. */
static void find_primers(struct report *report, const struct excerpt *excerpt,
                         const struct hit *product, const struct shown_hit *shown)
{
    const struct query *const query = report->legend->query;
    hit_list_clear(&report->primers);
    for (size_t turn = 0; turn < 2 * query->needle_count; turn++) {
        struct needle needle = query->needles[turn % query->needle_count];
        const struct primer_role role = report->legend->pairs->roles[needle.pattern];
        if (needle.minus != (turn >= query->needle_count) ||
            2 * role.pair + (role.forward == needle.minus) != product->needle)
            continue;
        struct zone zone = zone_of(query, &needle, excerpt, shown);
        needle.at_head = !needle.minus;
        needle.at_tail = needle.minus;
        zone.from = needle.minus
                        ? size_sub_or_zero(zone_size(&zone) - zone.pads_after, query->longest_hit)
                        : 0;
        zone.to = zone_size(&zone);
        spelling_find(query, &needle, &zone, &report->trace.room, &report->primers);
    }
}

static void mark_primer(struct report *report, const struct excerpt *excerpt,
                        const struct hit *primer, struct shown_hit part)
{
    const struct query *const query = report->legend->query;
    const struct needle *const needle = &query->needles[primer->needle];
    part.letters = span_slice(part.letters, primer->start, primer->end);
    part.end = part.start + primer->end;
    part.start += primer->start;
    spelling_trace(query, needle, zone_of(query, needle, excerpt, &part), primer->errors,
                   &report->trace);
    color_mark_hit(report->marks.bytes + primer->start, part.letters.length,
                   buffer_span(&report->trace.ops));
}

/* Marks an amplicon's two primers for colour. Its hit keeps only the sum of their errors, so the
 * first left and right primer hits that add up to that sum are used. If there are none, the whole
 * amplicon is marked as a hit. */
static void mark_primers(struct report *report, const struct excerpt *excerpt,
                         const struct hit *product, const struct shown_hit *shown)
{
    const struct needle *const needles = report->legend->query->needles;
    find_primers(report, excerpt, product, shown);
    for (size_t pair = 0; pair < report->primers.count * report->primers.count; pair++) {
        const struct hit *const left = &report->primers.items[pair / report->primers.count];
        const struct hit *const right = &report->primers.items[pair % report->primers.count];
        if (!needles[left->needle].minus && needles[right->needle].minus &&
            left->errors + right->errors == product->errors) {
            mark_primer(report, excerpt, left, *shown);
            mark_primer(report, excerpt, right, *shown);
            return;
        }
    }
    color_mark_hit(report->marks.bytes, shown->letters.length, (struct span){0});
}

static void trace(struct report *report, const struct excerpt *excerpt, const struct hit *hit,
                  struct shown_hit *shown)
{
    const struct query *const query = report->legend->query;
    const struct needle *const needle = legend_needle(report->legend, hit);
    struct buffer *const spelled = &report->trace.spelled;
    shown->ops.length = 0;
    shown->pattern = pattern_letters(query->patterns, needle->pattern);
    if (needle->regex)
        return;
    spelling_trace(query, needle, zone_of(query, needle, excerpt, shown), hit->errors,
                   &report->trace);
    shown->ops = buffer_span(&report->trace.ops);
    if (needle->motif) {
        uint8_t *const turned = buffer_reserve(spelled, spelled->length);
        alphabet_reverse_complement(spelled->bytes, spelled->length, turned);
        shown->pattern = (struct span){needle->minus ? turned : spelled->bytes, spelled->length};
    }
}

struct span describe_ops(struct report *report, const struct excerpt *excerpt,
                         const struct hit *hit)
{
    struct shown_hit shown = {
        .start = hit->start + excerpt->shift,
        .end = hit->end + excerpt->shift,
        .letters =
            span_slice(excerpt->letters, hit->start - excerpt->base, hit->end - excerpt->base),
    };
    trace(report, excerpt, hit, &shown);
    return shown.ops;
}

void describe_alignment(struct report *report, const struct excerpt *excerpt, const struct hit *hit,
                        struct shown_hit *shown)
{
    const size_t length = shown->letters.length;
    if (!shown->amplicon)
        trace(report, excerpt, hit, shown);
    if (!report->printer.color)
        return;
    shown->marks = (struct span){memset(buffer_reserve(&report->marks, length), 0, length), length};
    if (shown->amplicon)
        mark_primers(report, excerpt, hit, shown);
    else
        color_mark_hit(report->marks.bytes, length, shown->ops);
}
