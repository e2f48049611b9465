/* The three kinds that the engines search for as they are: plain patterns, motifs and regexes. Each
 * becomes a needle on each strand, and the planner gives the needles to engines. A kind also takes
 * the patterns of the kinds before it, and offers fewer fast paths. */
#include "base/memory.h"
#include "base/sizes.h"
#include "match/record_ends.h"

#define USUAL_LETTERS (128 * KIB) /* per scan, where no plan states a preference */

struct needles {
    struct matcher matcher;
    struct query *own_query; /* NULL if the query is borrowed */
    struct plan *plan;
    struct record_ends *ends; /* in place of the plan, if hits depend on where records end */
};

struct needles_scratch {
    struct scanner scanner;
    struct record_ends_scratch *ends;
};

static void free_needles(struct matcher *matcher)
{
    struct needles *const needles = (struct needles *)matcher;
    plan_free(needles->plan);
    record_ends_free(needles->ends);
    query_free(needles->own_query);
    memory_free(needles);
}

static bool make_plans(struct needles *needles, const struct match_request *request,
                       struct fault *fault)
{
    const struct plan_request wanted = {
        .query = needles->matcher.query,
        .engine = request->rules.engine,
        .kernels = request->kernels,
        .expected_letters = request->expected_letters,
    };
    if (record_ends_matter(wanted.query))
        needles->ends = record_ends_create(&wanted, fault);
    else
        needles->plan = plan_create(&wanted, fault);
    if (request->explanation != NULL && needles->ends != NULL)
        record_ends_explain(needles->ends, request->explanation);
    if (request->explanation != NULL && needles->plan != NULL)
        plan_explain(needles->plan, request->explanation);
    return needles->plan != NULL || needles->ends != NULL;
}

struct matcher *needles_compile_query(const struct query *query,
                                      const struct match_request *request, struct fault *fault)
{
    struct needles *const needles = memory_zeroed(1, sizeof *needles);
    struct matcher *const matcher = &needles->matcher;
    *matcher = (struct matcher){
        .kind = &kind_plain,
        .alphabet = query->rule->options.alphabet,
        .names = query->patterns,
        .query = query,
        .width = 1,
        .has_errors = query->options.allowance > 0,
        /* With gaps, a stretch that is longer than the circle must not outrank a true hit. */
        .short_circle = query->options.gaps ? query->longest_hit : 0,
    };
    if (!make_plans(needles, request, fault)) {
        free_needles(matcher);
        return NULL;
    }
    const struct plan *const open =
        needles->ends != NULL ? record_ends_open_plan(needles->ends) : needles->plan;
    matcher->margin =
        query->longest_hit + (needles->ends != NULL ? record_ends_margin(needles->ends) : 0);
    matcher->preferred_letters = open != NULL ? plan_preferred_letters(open) : USUAL_LETTERS;
    matcher->cutter = open != NULL ? plan_cutter(open) : NULL;
    return matcher;
}

static struct matcher *compile_as(const struct kind *kind, const struct match_request *request,
                                  struct fault *fault)
{
    struct query *const query =
        query_create(request->patterns, request->rules.letters, request->rules.match, fault);
    struct matcher *const matcher =
        query != NULL ? needles_compile_query(query, request, fault) : NULL;
    if (matcher == NULL) {
        query_free(query);
        return NULL;
    }
    ((struct needles *)matcher)->own_query = query;
    matcher->kind = kind;
    return matcher;
}

static struct matcher *compile_plain(const struct match_request *request, struct fault *fault)
{
    struct matcher *const matcher = compile_as(&kind_plain, request, fault);
    if (matcher != NULL && ((struct needles *)matcher)->ends == NULL)
        matcher->seeds = matcher->query;
    return matcher;
}

static struct matcher *compile_motifs(const struct match_request *request, struct fault *fault)
{
    return compile_as(&kind_motif, request, fault);
}

static struct matcher *compile_regexes(const struct match_request *request, struct fault *fault)
{
    struct matcher *const matcher = compile_as(&kind_regex, request, fault);
    if (matcher != NULL)
        matcher->chained = true;
    return matcher;
}

static void *create_scratch(const struct matcher *matcher)
{
    const struct needles *const needles = (const struct needles *)matcher;
    struct needles_scratch *const scratch = memory_zeroed(1, sizeof *scratch);
    if (needles->ends != NULL)
        scratch->ends = record_ends_scratch_create(needles->ends);
    return scratch;
}

static void free_scratch(const struct matcher *matcher, void *memory)
{
    (void)matcher;
    struct needles_scratch *const scratch = memory;
    scanner_free(&scratch->scanner);
    record_ends_scratch_free(scratch->ends);
    memory_free(scratch);
}

static bool find(const struct matcher *matcher, void *memory, struct chunk_scan request,
                 struct hit_list *hits, struct fault *fault)
{
    struct needles_scratch *const scratch = memory;
    if (scratch->ends != NULL)
        return record_ends_scan(scratch->ends, request, hits, fault);
    return scanner_scan(&scratch->scanner, ((const struct needles *)matcher)->plan, request, hits,
                        fault);
}

/* The hit is aligned within its own letters, plus the padding of --overhang on each side where it
 * touches an end of the record. */
static void resolve(const struct matcher *matcher, struct resolver *resolver, const struct hit *hit,
                    const struct hit *parts, bool aligns, struct resolved_hit *resolved)
{
    (void)parts;
    const struct query *const query = matcher->query;
    const struct needle *const needle = query_needle(query, hit->id);
    if (!aligns || needle->kind == PATTERN_REGEX)
        return;
    const bool linear = resolved->period == 0 || needle->at_head || needle->at_tail;
    const size_t pads = linear ? query->options.overhang : 0;
    const struct padded_letters padded = {
        .letters = resolved->letters,
        .pads_before = resolved->start == 0 ? pads : 0,
        .pads_after = resolved->end == resolved->record_length ? pads : 0,
    };
    spelling_trace(query, needle, padded, hit->errors, &resolver->trace);
    resolved->ops = buffer_span(&resolver->trace.ops);
    if (needle->kind == PATTERN_PLAIN) {
        resolved->spelled = pattern_letters(query->patterns, needle->pattern);
        return;
    }
    struct buffer *const spelled = &resolver->trace.spelled;
    uint8_t *const turned = buffer_reserve(spelled, spelled->length);
    alphabet_reverse_complement(spelled->bytes, spelled->length, turned);
    resolved->spelled = (struct span){needle->minus ? turned : spelled->bytes, spelled->length};
}

#define FUNCTIONS_OF_NEEDLES                                                                       \
    .free = free_needles, .create_scratch = create_scratch, .free_scratch = free_scratch,          \
    .find = find, .resolve = resolve

const struct kind kind_plain = {
    .compile = compile_plain,
    FUNCTIONS_OF_NEEDLES,
    .offers = {.first_hit = true, .exact_first = true, .as_found = true},
};

const struct kind kind_motif = {
    .compile = compile_motifs,
    FUNCTIONS_OF_NEEDLES,
    .offers = {.first_hit = true, .exact_first = true, .as_found = true},
};

const struct kind kind_regex = {
    .compile = compile_regexes,
    FUNCTIONS_OF_NEEDLES,
    .offers = {.first_hit = true, .as_found = true},
};

const struct kind *kind_of_patterns(const struct pattern_set *patterns)
{
    static const struct kind *const kinds[] = {[PATTERN_PLAIN] = &kind_plain,
                                               [PATTERN_MOTIF] = &kind_motif,
                                               [PATTERN_REGEX] = &kind_regex};
    size_t widest = PATTERN_PLAIN;
    for (size_t index = 0; index < patterns->count; index++)
        widest = size_max(widest, patterns->items[index].kind);
    return kinds[widest];
}
