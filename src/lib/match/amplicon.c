/* In-silico PCR. The primers are searched for as patterns, on both strands, and each + hit is
 * joined to the - hits of its partner. A product's pattern is its pair, and it is on strand - if
 * its left primer is the reverse one. Its two parts are the primers' hits. */
#include "base/memory.h"
#include "base/sizes.h"
#include "match/matcher.h"
#include "pattern/primer_pairs.h"

#define NO_HIT SIZE_MAX
/* Far more than any record, and small enough to add to an offset. */
#define LONGEST_PRODUCT (SIZE_MAX / 64)

struct amplicons {
    struct matcher matcher;
    struct matcher *primers;
    struct primer_pairs pairs;
    struct amplicon_sizes sizes;
    enum strands strands; /* to report products on */
};

struct amplicon_scratch {
    void *of_primers;
    struct hit_list primers;
    struct hit_list spare;
    /* Links between the primers' hits, by index. A + hit links to the first - hit of a partner that
     * starts no earlier, and a - hit links to the next - hit of its own side. */
    struct buffer partners;
    size_t *nearest; /* by side, while they are linked */
};

static void free_amplicons(struct matcher *matcher)
{
    struct amplicons *const amplicons = (struct amplicons *)matcher;
    matcher_free(amplicons->primers);
    primer_pairs_free(&amplicons->pairs);
    memory_free(amplicons);
}

static bool compile_primers(struct amplicons *amplicons, struct match_request request,
                            struct fault *fault)
{
    const struct kind *const kind = kind_of_patterns(request.patterns);
    if (kind == &kind_regex)
        return fault_set(fault, "--amplicon takes primers, not a regex");
    /* A product on either strand is made of hits on both. */
    request.rules.match.strands = STRANDS_BOTH;
    request.rules.match.keep_palindromes = true;
    return (amplicons->primers = kind->compile(&request, fault)) != NULL &&
           primer_pairs_find(request.patterns, &amplicons->pairs, fault);
}

static struct matcher *compile(const struct match_request *request, struct fault *fault)
{
    struct amplicons *const amplicons = memory_zeroed(1, sizeof *amplicons);
    if (!compile_primers(amplicons, *request, fault)) {
        free_amplicons(&amplicons->matcher);
        return NULL;
    }
    const struct matcher *const primers = amplicons->primers;
    amplicons->sizes = request->rules.amplicon;
    amplicons->sizes.longest = size_min(amplicons->sizes.longest, LONGEST_PRODUCT);
    amplicons->strands = request->rules.match.strands;
    amplicons->matcher = (struct matcher){
        .kind = &kind_amplicon,
        .alphabet = primers->alphabet,
        .names = &amplicons->pairs.names,
        .width = 1,
        .has_errors = primers->has_errors,
        .margin = primers->margin + amplicons->sizes.longest,
        .preferred_letters = primers->preferred_letters,
        .short_circle = primers->short_circle,
        .seeds = primers->seeds,
    };
    return &amplicons->matcher;
}

static void *create_scratch(const struct matcher *matcher)
{
    const struct matcher *const primers = ((const struct amplicons *)matcher)->primers;
    struct amplicon_scratch *const scratch = memory_zeroed(1, sizeof *scratch);
    scratch->of_primers = primers->kind->create_scratch(primers);
    scratch->nearest = memory_allocate(matcher->names->count, 2 * sizeof *scratch->nearest);
    return scratch;
}

static void free_scratch(const struct matcher *matcher, void *memory)
{
    const struct matcher *const primers = ((const struct amplicons *)matcher)->primers;
    struct amplicon_scratch *const scratch = memory;
    primers->kind->free_scratch(primers, scratch->of_primers);
    hit_list_free(&scratch->primers);
    hit_list_free(&scratch->spare);
    buffer_free(&scratch->partners);
    memory_free(scratch->nearest);
    memory_free(scratch);
}

/* A primer's side is twice its pair, plus 1 for a reverse primer. Alternative primers thus share a
 * side, and their partners have side ^ 1. A product's id is the side of its left primer. */
static uint32_t side_of(const struct amplicons *amplicons, const struct hit *primer)
{
    const struct primer_role role = amplicons->pairs.roles[hit_pattern(primer)];
    return 2 * role.pair + !role.forward;
}

/* Links the hits from the last to the first, remembering the nearest - hit of each side. Among hits
 * with the same start the - hits are linked first, because a partner that covers the same letters
 * as a
 * + hit may sort before it. */
static void link_partners(const struct amplicons *amplicons, struct amplicon_scratch *scratch)
{
    const struct hit *const hits = scratch->primers.items;
    const size_t count = scratch->primers.count;
    size_t *const partners = (void *)buffer_reserve(&scratch->partners, count * sizeof *partners);
    size_t *const nearest = scratch->nearest;
    for (size_t index = 0; index < count; index++)
        nearest[side_of(amplicons, &hits[index])] = nearest[side_of(amplicons, &hits[index]) ^ 1] =
            NO_HIT;
    for (size_t end = count, first = count; end > 0; end = first) {
        for (; first > 0 && hits[first - 1].start == hits[end - 1].start; first--) {
            if (hit_is_minus(&hits[first - 1])) {
                const uint32_t side = side_of(amplicons, &hits[first - 1]);
                partners[first - 1] = nearest[side];
                nearest[side] = first - 1;
            }
        }
        for (size_t index = first; index < end; index++) {
            if (!hit_is_minus(&hits[index]))
                partners[index] = nearest[side_of(amplicons, &hits[index]) ^ 1];
        }
    }
}

/* Adds every product whose left primer is the + hit at `index`. */
static void add_products(const struct amplicons *amplicons, const struct amplicon_scratch *scratch,
                         size_t index, size_t record_end, struct hit_list *parts,
                         struct hit_list *products)
{
    const size_t *const partners = (const void *)scratch->partners.bytes;
    const struct hit *const left = &scratch->primers.items[index];
    const uint32_t side = side_of(amplicons, left);
    if (amplicons->strands == (side % 2 == 0 ? STRANDS_MINUS : STRANDS_PLUS))
        return;
    for (size_t next = partners[index]; next != NO_HIT && !products->overflowed;
         next = partners[next]) {
        const struct hit *const right = &scratch->primers.items[next];
        if (right->start >= record_end || right->start - left->start >= amplicons->sizes.longest)
            return;
        const size_t length = right->end - left->start;
        if (right->end >= left->end && length >= amplicons->sizes.shortest &&
            length <= amplicons->sizes.longest)
            hit_list_add(products, hit_join(side, (const struct hit[]){*left, *right}, 2, parts));
    }
}

static void join_primers(const struct amplicons *amplicons, struct amplicon_scratch *scratch,
                         const struct chunk_scan *request, struct hit_list *products)
{
    const struct hit_list *const primers = &scratch->primers;
    const uint8_t *const text = request->scan.text;
    const size_t last_start = primers->items[primers->count - 1].start;
    size_t record_end = 0;
    link_partners(amplicons, scratch);
    for (size_t index = 0; index < primers->count && !products->overflowed; index++) {
        const struct hit *const hit = &primers->items[index];
        if (hit->start >= request->scan.to || hit_is_minus(hit))
            continue;
        if (hit->start >= record_end) {
            const uint8_t *const end = memchr(text + hit->start, '\n', last_start - hit->start);
            record_end = end != NULL ? (size_t)(end - text) : SIZE_MAX;
        }
        add_products(amplicons, scratch, index, record_end, request->parts, products);
    }
}

static bool find(const struct matcher *matcher, void *memory, struct chunk_scan request,
                 struct hit_list *hits, struct fault *fault)
{
    const struct amplicons *const amplicons = (const struct amplicons *)matcher;
    struct amplicon_scratch *const scratch = memory;
    /* A product that starts in the range may have its right primer beyond the range. */
    struct chunk_scan wider = request;
    wider.scan.to = size_min(request.scan.length, request.scan.to + amplicons->sizes.longest);
    if (!amplicons->primers->kind->find(amplicons->primers, scratch->of_primers, wider,
                                        &scratch->primers, fault))
        return false;
    hit_list_clear(hits);
    if (scratch->primers.count >= 2)
        join_primers(amplicons, scratch, &request, hits);
    hit_list_sort(hits, &scratch->spare);
    return true;
}

static struct resolved_part part_of(const struct resolved_hit *product, const char *name,
                                    size_t from, size_t to)
{
    return (struct resolved_part){
        .name = span_of_string(name),
        .start = product->start + from,
        .end = product->start + to,
        .letters = span_slice(product->letters, from, to),
    };
}

/* Appends the primer's ops to the resolver's. They may move, so only their length is set. */
static struct resolved_part resolve_primer(const struct amplicons *amplicons,
                                           struct resolver *resolver,
                                           const struct resolved_hit *product, const char *name,
                                           const struct hit *hit)
{
    struct resolved_part part = part_of(product, name, hit->start, hit->end);
    struct resolved_hit primer = *product;
    primer.start = part.start;
    primer.end = part.end;
    primer.letters = part.letters;
    amplicons->primers->kind->resolve(amplicons->primers, resolver, hit, NULL, true, &primer);
    buffer_append_span(&resolver->part_ops, primer.ops);
    part.errors = hit->errors;
    part.ops.length = primer.ops.length;
    return part;
}

static void resolve(const struct matcher *matcher, struct resolver *resolver, const struct hit *hit,
                    const struct hit *primers, bool aligns, struct resolved_hit *resolved)
{
    const struct amplicons *const amplicons = (const struct amplicons *)matcher;
    const bool minus = hit_is_minus(hit);
    resolved->abridged = true;
    if (!aligns)
        return;
    struct resolved_part *const parts = (void *)buffer_reserve(&resolver->parts, 3 * sizeof *parts);
    resolver->part_ops.length = 0;
    parts[0] = resolve_primer(amplicons, resolver, resolved, "forward", &primers[minus]);
    parts[1] =
        part_of(resolved, "insert", primers[0].end, size_max(primers[0].end, primers[1].start));
    parts[2] = resolve_primer(amplicons, resolver, resolved, "reverse", &primers[!minus]);
    parts[0].ops.bytes = resolver->part_ops.bytes;
    parts[2].ops.bytes = resolver->part_ops.bytes + parts[0].ops.length;
    resolved->parts = parts;
    resolved->part_count = 3;
}

const struct kind kind_amplicon = {
    .compile = compile,
    .free = free_amplicons,
    .create_scratch = create_scratch,
    .free_scratch = free_scratch,
    .find = find,
    .resolve = resolve,
};
