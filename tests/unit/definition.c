#include "definition.h"

#include "base/memory.h"
#include "base/sizes.h"

#include <stdlib.h>

#define PAD '?'
#define NEVER ((size_t)1 << 40)

enum {
    LONGEST = 128, /* the most letters in a spelling */
    GAP = 1024,    /* a rank is cost * COST + gap letters * GAP + length */
    COST = GAP * GAP,
};

struct spelling {
    const char *classes[LONGEST];
    size_t length;
};

/* The text that is searched for one strand of a record: its window or, when translating, one
 * reading frame of that window. `before` and `after` count the pads of --overhang. */
struct reading {
    struct buffer text; /* with its pads */
    size_t before;
    size_t after;
    size_t origin; /* of the first letter, along the strand */
    size_t width;  /* record letters per letter of `text`: 3 if translated, else 1 */
    size_t size;   /* of the record */
    bool minus;
};

static uint8_t complement(uint8_t letter)
{
    const char *const found = strchr("ACGTN", letter);
    return (uint8_t) "TGCAN"[strlen("ACGTN") - strlen(found)];
}

/* Builds spelling number `choice`, whose digits in a mixed radix are the lengths of the repeats.
 * Returns false once `choice` is past the last spelling. */
static bool spell(const struct defined_pattern *pattern, size_t choice, struct spelling *spelling)
{
    spelling->length = 0;
    for (const struct defined_element *element = pattern->elements;
         element < pattern->elements + pattern->count; element++) {
        const size_t choices = element->most - element->least + 1;
        for (size_t copy = 0; copy < element->least + choice % choices; copy++)
            spelling->classes[spelling->length++] = element->letters;
        choice /= choices;
    }
    return choice == 0;
}

static bool is_protected(const struct definition *definition, const struct spelling *spelling,
                         size_t at)
{
    return at < definition->exact_5p || at + definition->exact_3p >= spelling->length;
}

static size_t rank_of_pair(const struct definition *definition, const struct spelling *spelling,
                           size_t at, uint8_t letter)
{
    const bool fixed = is_protected(definition, spelling, at);
    if (letter == PAD ? !fixed : strchr(spelling->classes[at], letter) != NULL)
        return 0;
    return fixed ? NEVER : definition->costs[0] * COST;
}

/* The rank of the best alignment of the whole spelling to the whole text, by dynamic
 * programming. */
static size_t rank_of(const struct definition *definition, const struct spelling *spelling,
                      struct span text)
{
    const size_t gap = definition->gaps ? definition->costs[1] * COST + GAP : NEVER;
    const size_t length = spelling->length;
    size_t ranks[2][LONGEST + 1] = {{0}};
    for (size_t column = 0; column <= text.length; column++) {
        const size_t *const before = ranks[1 - column % 2];
        size_t *const now = ranks[column % 2];
        for (size_t row = 0; row <= length; row++) {
            const bool fixed = row == 0 || is_protected(definition, spelling, row - 1);
            size_t best = row + column == 0 ? 0 : NEVER;
            if (column > 0 &&
                (!fixed || (row < length && !is_protected(definition, spelling, row))))
                best = before[row] + gap;
            if (!fixed)
                best = size_min(best, now[row - 1] + gap);
            if (row > 0 && column > 0)
                best = size_min(best, before[row - 1] + rank_of_pair(definition, spelling, row - 1,
                                                                     text.bytes[column - 1]));
            now[row] = size_min(best, NEVER);
        }
    }
    return ranks[text.length % 2][length] + text.length;
}

static void add_hit(struct buffer *hits, const struct reading *reading, size_t pattern,
                    size_t start, size_t rank)
{
    const size_t letters = reading->text.length - reading->before - reading->after;
    const size_t from = reading->origin + reading->width * size_sub_or_zero(start, reading->before);
    const size_t to =
        reading->origin + reading->width * size_min(start + rank % GAP - reading->before, letters);
    const struct defined_hit hit = {reading->minus ? reading->size - to : from,
                                    reading->minus ? reading->size - from : to,
                                    pattern,
                                    reading->minus,
                                    rank / COST,
                                    rank % COST / GAP};
    buffer_append(hits, &hit, sizeof hit);
}

static void find_spelling(const struct definition *definition,
                          const struct defined_pattern *pattern, size_t number,
                          const struct spelling *spelling, const struct reading *reading,
                          struct buffer *hits)
{
    const size_t size = reading->text.length;
    const size_t gaps = definition->gaps ? definition->allowance : 0;
    size_t *const by_start = memory_allocate(2 * (size + 1), sizeof *by_start);
    size_t *const by_end = by_start + size + 1;
    for (size_t at = 0; at < 2 * (size + 1); at++)
        by_start[at] = NEVER;
    for (size_t start = 0; start < size && (!pattern->opens || start <= reading->before); start++) {
        for (size_t end = start + size_max(1, size_sub_or_zero(spelling->length, gaps));
             end <= size_min(size, start + spelling->length + gaps); end++) {
            const size_t rank =
                rank_of(definition, spelling, span_slice(buffer_span(&reading->text), start, end));
            if (rank / COST > definition->allowance ||
                (pattern->closes && end < size - reading->after))
                continue;
            by_start[start] = size_min(by_start[start], rank);
            by_end[end] = size_min(by_end[end], rank);
        }
    }
    for (size_t start = 0; start < size; start++) {
        if (by_start[start] < NEVER && by_end[start + by_start[start] % GAP] == by_start[start])
            add_hit(hits, reading, number, start, by_start[start]);
    }
    memory_free(by_start);
}

static uint8_t translate(const char *code, const uint8_t *codon)
{
    uint8_t residue = 0;
    for (size_t index = 0; index < 64; index++) {
        bool fits = true;
        for (size_t at = 0; at < 3; at++)
            fits &= codon[at] == 'N' || codon[at] == (uint8_t) "TCAG"[index >> (4 - 2 * at) & 3];
        if (fits)
            residue = residue == 0 || residue == (uint8_t)code[index] ? (uint8_t)code[index] : 'X';
    }
    return residue;
}

/* Fills in the reading for its strand and `frame`. Returns false if the reading has no letters. */
static bool read_strand(const struct definition *definition, struct span record, size_t frame,
                        struct reading *reading)
{
    const long size = (long)record.length;
    const long first =
        definition->window[0] > 0 ? definition->window[0] : size + 1 + definition->window[0];
    const long last =
        definition->window[1] > 0 ? definition->window[1] : size + 1 + definition->window[1];
    const size_t from = (size_t)(first > 1 ? first - 1 : 0) + frame;
    const size_t to = (size_t)(last < 0 ? 0 : last < size ? last : size);
    *reading = (struct reading){reading->text,
                                from == 0 ? definition->overhang : 0,
                                to == record.length ? definition->overhang : 0,
                                from,
                                definition->genetic_code != NULL ? 3 : 1,
                                record.length,
                                reading->minus};
    memset(buffer_reserve(&reading->text, record.length + 2 * definition->overhang), PAD,
           record.length + 2 * definition->overhang);
    reading->text.length = reading->before;
    for (size_t at = from; at + reading->width <= to; at += reading->width) {
        uint8_t letters[3] = {0};
        for (size_t next = 0; next < reading->width; next++)
            letters[next] = reading->minus ? complement(record.bytes[record.length - 1 - at - next])
                                           : record.bytes[at + next];
        buffer_append_byte(&reading->text, reading->width == 3
                                               ? translate(definition->genetic_code, letters)
                                               : letters[0]);
    }
    reading->text.length += reading->after;
    return from + reading->width <= to;
}

static bool mirrors(const struct definition *definition, const struct spelling *one,
                    const struct spelling *other)
{
    for (size_t at = 0; at < one->length && one->length == other->length; at++) {
        const size_t far = one->length - 1 - at;
        for (const char *base = "ACGT"; *base != 0; base++) {
            if ((strchr(one->classes[at], *base) == NULL) !=
                    (strchr(other->classes[far], complement((uint8_t)*base)) == NULL) ||
                is_protected(definition, one, at) != is_protected(definition, other, far))
                return false;
        }
    }
    return one->length == other->length;
}

static bool is_own_complement(const struct definition *definition,
                              const struct defined_pattern *pattern)
{
    struct spelling one;
    struct spelling other;
    bool found = !definition->protein;
    for (size_t choice = 0; found && spell(pattern, choice, &one); choice++) {
        found = false;
        for (size_t second = 0; !found && spell(pattern, second, &other); second++)
            found = mirrors(definition, &one, &other);
    }
    return found;
}

static int compare_hits(const void *left, const void *right)
{
    const struct defined_hit *const hits[] = {left, right};
    size_t keys[2][6];
    for (size_t side = 0; side < 2; side++) {
        const struct defined_hit *const hit = hits[side];
        memcpy(keys[side],
               (size_t[]){hit->start, hit->end, hit->pattern, hit->minus, hit->errors,
                          hit->gap_letters},
               sizeof keys[side]);
    }
    for (size_t at = 0; at < COUNT_OF(keys[0]); at++) {
        if (keys[0][at] != keys[1][at])
            return keys[0][at] < keys[1][at] ? -1 : 1;
    }
    return 0;
}

void definition_find(const struct definition *definition, const struct defined_pattern *patterns,
                     size_t count, struct span record, struct buffer *hits)
{
    struct reading reading = {0};
    struct spelling spelling;
    hits->length = 0;
    for (size_t way = 0; way < (definition->genetic_code != NULL ? 6U : 2U); way++) {
        reading.minus = way % 2;
        if (!definition->strands[reading.minus] ||
            !read_strand(definition, record, way / 2, &reading))
            continue;
        for (size_t number = 0; number < count; number++) {
            for (size_t choice = 0; spell(&patterns[number], choice, &spelling); choice++)
                find_spelling(definition, &patterns[number], number, &spelling, &reading, hits);
        }
    }
    buffer_free(&reading.text);
    struct defined_hit *const all = (void *)(buffer_reserve(hits, 0) - hits->length);
    size_t kept = 0;
    qsort(all, hits->length / sizeof *all, sizeof *all, compare_hits);
    for (size_t at = 0; at < hits->length / sizeof *all; at++) {
        const struct defined_hit *const last = &all[size_sub_or_zero(kept, 1)];
        if (kept == 0 || last->start != all[at].start || last->end != all[at].end ||
            last->pattern != all[at].pattern ||
            (last->minus != all[at].minus &&
             !is_own_complement(definition, &patterns[last->pattern])))
            all[kept++] = all[at];
    }
    hits->length = kept * sizeof *all;
}
