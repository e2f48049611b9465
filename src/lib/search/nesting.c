/* The patterns are searched for, exactly, in a text that has each of them as a record. So one lies
 * within another just when it would be found in it, by the same codes and on the same strands. */
#include "search/nesting.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/plan.h"

#define NONE UINT32_MAX

enum {
    MOST_HITS = 1 << 16,
};

struct nesting {
    const struct matcher *matcher;
    const struct pattern_set *patterns;
    uint32_t host;     /* the pattern whose record the hits have reached */
    size_t host_start; /* in the text */
    /* By sample, the last host that holds its first barcode. */
    uint32_t *opened_in;

    /* The example for the note, as indexes of names. Patterns that are the same are preferred. */
    uint32_t inner;
    uint32_t outer;
    bool same;
};

/* The pattern's letters, or none if they are notation. */
static struct span record_of(const struct pattern_set *patterns, size_t index)
{
    const struct pattern *const pattern = &patterns->items[index];
    return pattern->kind != PATTERN_PLAIN ? span_of_string("") : pattern_letters(patterns, index);
}

static uint32_t name_of(const struct nesting *nesting, uint32_t pattern)
{
    const uint32_t *const samples = nesting->matcher->name_indexes;
    return samples != NULL ? samples[pattern] : pattern;
}

/* Whether a read could have the hit at that place in its host. Anchors and windows keep the two
 * strands at opposite ends of a read. */
static bool is_in_place(const struct nesting *nesting, const struct needle *needle,
                        const struct hit *hit)
{
    const struct match_options *const options = &nesting->matcher->query->options;
    const struct pattern *const host = &nesting->patterns->items[nesting->host];
    const bool turned = options->strands == STRANDS_MINUS;
    const bool at_head = turned ? host->closes : host->opens;
    const bool at_tail = turned ? host->opens : host->closes;
    if (needle->minus != turned && window_is_set(options->window))
        return false;
    return (!needle->at_head || (hit->start == nesting->host_start && (at_head || !at_tail))) &&
           (!needle->at_tail ||
            (hit->end == nesting->host_start + host->length && (at_tail || !at_head)));
}

/* Whether the hit completes a sample within the host's. Both barcodes of a sample must lie in the
 * matching barcodes of one other sample. */
static bool completes_sample(struct nesting *nesting, uint32_t pattern)
{
    const enum pattern_partner partner = nesting->patterns->items[pattern].partner;
    if (nesting->matcher->name_indexes == NULL || partner == PARTNER_UNKNOWN)
        return true;
    if (partner != nesting->patterns->items[nesting->host].partner)
        return false;
    if (partner == PARTNER_NEXT)
        nesting->opened_in[name_of(nesting, pattern)] = nesting->host + 1;
    return partner == PARTNER_PREVIOUS &&
           nesting->opened_in[name_of(nesting, pattern)] == nesting->host;
}

static size_t sample_length(const struct nesting *nesting, uint32_t last_pattern)
{
    const struct pattern *const last = &nesting->patterns->items[last_pattern];
    const bool two = nesting->matcher->name_indexes != NULL && last->partner != PARTNER_UNKNOWN;
    return last->length + (two ? last[last->partner == PARTNER_NEXT ? 1 : -1].length : 0);
}

static void take_hit(struct nesting *nesting, const struct hit *hit)
{
    const struct pattern_set *const names = nesting->matcher->names;
    const struct needle *const needle = query_needle(nesting->matcher->query, hit->id);
    for (size_t end = 0; (end = nesting->host_start +
                                record_of(nesting->patterns, nesting->host).length) < hit->start;
         nesting->host++)
        nesting->host_start = end + 1;
    if (needle->pattern == nesting->host || !is_in_place(nesting, needle, hit) ||
        !completes_sample(nesting, needle->pattern))
        return;
    const uint32_t inner = name_of(nesting, needle->pattern);
    const uint32_t outer = name_of(nesting, nesting->host);
    const bool same =
        sample_length(nesting, needle->pattern) == sample_length(nesting, nesting->host);
    if ((nesting->inner == NONE || same) &&
        !span_equals(pattern_name(names, inner), pattern_name(names, outer))) {
        nesting->inner = same && outer < inner ? outer : inner;
        nesting->outer = same && outer < inner ? inner : outer;
        nesting->same = same;
    }
}

static void search(struct nesting *nesting, const struct plan *plan, struct span text)
{
    struct plan_scratch *const scratch = plan_scratch_create(plan);
    struct hit_list hits = {0};
    struct scan scan = {.text = text.bytes, .length = text.length};
    struct fault never_set; /* only a regex can fail */
    for (size_t step = plan_preferred_letters(plan); scan.from < text.length && !nesting->same;) {
        scan.to = size_min(scan.from + step, text.length);
        hits.limit = step > 1 ? MOST_HITS : 0;
        plan_scan(plan, scratch, &scan, &hits, &never_set);
        if (hits.overflowed) {
            step = size_divide_up(step, 4);
            continue;
        }
        for (size_t index = 0; index < hits.count && !nesting->same; index++)
            take_hit(nesting, &hits.items[index]);
        scan.from = scan.to;
    }
    hit_list_free(&hits);
    plan_scratch_free(scratch);
}

static size_t list_exact_needles(const struct query *query, struct needle *needles)
{
    size_t count = 0;
    for (size_t index = 0; index < query->needle_count; index++) {
        struct needle needle = query->needles[index];
        needle.allowance = needle.exact_head = needle.exact_tail = 0;
        needle.at_head = needle.at_tail = false;
        if (needle.kind == PATTERN_PLAIN)
            needles[count++] = needle;
    }
    return count;
}

static void append_record(const struct query *query, size_t index, struct buffer *text)
{
    const struct span letters = record_of(query->patterns, index);
    uint8_t *const record = buffer_reserve(text, letters.length + 1);
    if (query->options.strands == STRANDS_MINUS)
        alphabet_reverse_complement(letters.bytes, letters.length, record);
    else
        memcpy(record, letters.bytes, letters.length);
    record[letters.length] = '\n';
    text->length += letters.length + 1;
}

static void add_note(const struct nesting *nesting, struct notes *notes)
{
    const struct pattern_set *const names = nesting->matcher->names;
    const char *const kind = nesting->matcher->name_indexes != NULL ? "sample" : "pattern";
    const struct span inner = pattern_name(names, nesting->inner);
    const struct span outer = pattern_name(names, nesting->outer);
    if (nesting->same)
        notes_add(notes, NOTE_SAMPLES_ALIKE,
                  "%ss '%.*s' and '%.*s' match the same letters on a strand that is searched, so "
                  "such reads tie and go to neither; give the two one name, or leave one out",
                  kind, SPAN_SHOWN(inner), SPAN_SHOWN(outer));
    else
        notes_add(notes, NOTE_SAMPLES_ALIKE,
                  "%s '%.*s' lies within '%.*s', which gets every read that holds both; if reads "
                  "of the shorter one can go on that way, lengthen it with the letters beside it",
                  kind, SPAN_SHOWN(inner), SPAN_SHOWN(outer));
}

/* The letters of a needle are padded, so whole words can be read. Never 0. */
static uint64_t hash_letters(const struct needle *needle)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < needle->length; at += sizeof hash) {
        const size_t excess = size_sub_or_zero(at + sizeof hash, needle->length);
        hash = (hash ^ hash >> 29 ^ word_load(needle->letters + at) << 8 * excess) *
               0x9e3779b97f4a7c15U;
    }
    return hash | 1;
}

/* A library of guides or a list of cell barcodes is large, but has one length and no ambiguity
 * code. Then hashing shows that no two are the same, in a fraction of the time of a search. */
static bool are_surely_apart(const struct query *query)
{
    const unsigned shift = (unsigned)__builtin_clzll(query->needle_count) - 1;
    const size_t size = (size_t)1 << (64 - shift);
    uint64_t *const hashes = memory_table(size, sizeof *hashes);
    bool apart = true;
    for (const struct needle *needle = query->needles;
         apart && needle < query->needles + query->needle_count; needle++) {
        if (!(apart = needles_are_alike(needle, query->needles)))
            break;
        const uint64_t hash = hash_letters(needle);
        size_t slot = (size_t)(hash >> shift);
        while (hashes[slot] != 0 && hashes[slot] != hash)
            slot = (slot + 1) & (size - 1);
        apart = hashes[slot] == 0;
        hashes[slot] = hash;
    }
    memory_free(hashes);
    return apart;
}

void nesting_note(const struct matcher *matcher, const struct simd_kernels *kernels,
                  struct notes *notes)
{
    const struct query *const query = matcher->query;
    if (query->patterns->count < 2 || are_surely_apart(query))
        return;
    struct needle *const needles = memory_large(query->needle_count, sizeof *needles);
    struct query exact = query_of_needles(query, needles, list_exact_needles(query, needles));
    exact.options.allowance = exact.options.exact_5p = exact.options.exact_3p = 0;
    struct buffer text = {0};
    for (size_t index = 0; index < query->patterns->count; index++)
        append_record(query, index, &text);
    struct nesting nesting = {
        .matcher = matcher,
        .patterns = query->patterns,
        .opened_in = memory_zeroed(query->patterns->count, sizeof *nesting.opened_in),
        .inner = NONE,
    };
    struct fault fault;
    const struct plan_request request = {&exact, .kernels = kernels,
                                         .expected_letters = text.length};
    struct plan *const plan = exact.needle_count > 0 ? plan_create(&request, &fault) : NULL;
    if (plan != NULL)
        search(&nesting, plan, buffer_span(&text));
    if (nesting.inner != NONE)
        add_note(&nesting, notes);
    plan_free(plan);
    memory_free(nesting.opened_in);
    buffer_free(&text);
    memory_free(needles);
}
