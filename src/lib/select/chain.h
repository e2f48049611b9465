/* A chain of steps takes a search's hits record by record. The core's steps choose among them, for
 * --best and --no-overlap, and the client's steps follow. chain.c has an example. */
#pragma once

#include "base/sizes.h"
#include "input/reader.h"
#include "match/finder.h"

/* What flows from step to step: some of the hits of one record, in order. A line counts as a
 * record. A record with hits comes as one or more excerpts, and hits with the same start are always
 * in the same excerpt. A record without hits is left out, unless it is asked for or closes a pair.
 *
 * The memory that an excerpt points to is valid only during the call that passes it. */
struct excerpt {
    const struct hit *hits;
    size_t count;
    const struct hit *parts; /* what the hits' `first_part` counts in */

    struct span letters; /* enough of the record for the hits and their flanks */
    size_t base;         /* the offset of letters[0], in the same terms as a hit's start */
    uint64_t shift;      /* added to a hit's offset, modulo 2^64, gives its place in the record */
    uint64_t period;     /* the length of a circular record, else 0 */
    uint64_t length;     /* of the record; may be too small until its last excerpt */

    /* These four are set only if they are needed. */
    uint64_t number;
    struct span id; /* empty if the record has none */
    struct span header;
    struct span raw[2]; /* if `closes`: the record as in the input, or a pair's two mates */

    bool second_mate;
    bool binary;
    bool last;     /* this is the record's last excerpt */
    bool closes;   /* `last`, and for mates only in the second one: it ends the pair */
    bool selected; /* false until a step of the client's sets it */
};

static inline void excerpt_set_hits(struct excerpt *excerpt, const struct hit_list *hits)
{
    excerpt->hits = hits->items;
    excerpt->count = hits->count;
}

enum best_scope {
    BEST_NONE,
    BEST_RECORD,
    BEST_PATTERN,
    BEST_UNIQUE,
};

/* The side of the hit that --trim cuts off, along with the hit itself. */
enum trim_side {
    TRIM_NONE,
    TRIM_BEFORE,
    TRIM_AFTER,
};

/* What a client needs of one input. The reader, the finder and the chain skip all other work. */
struct needs {
    enum best_scope best; /* may be BEST_NONE where the option would change nothing */
    bool no_overlap;
    enum trim_side trim;

    /* With none of these, the client asks only whether a record has a hit. */
    bool every_hit;
    bool best_hit;
    bool leftmost_hit;
    size_t flank;

    bool numbers;
    bool ids;
    bool headers;
    bool raw;

    bool counts_only; /* records with hits may be counted in `selected_count`, and not sent */
    /* The records without hits that must be sent: all, or those near a hit. */
    bool every_record;
    bool context;
    uint64_t before;
    uint64_t after;
};

/* The first member of each step's own struct, so that a pointer to one can be cast to the other. */
struct step {
    /* Handles one excerpt. It may change the excerpt's hits and `selected` for the later steps. */
    void (*take)(struct step *step, struct excerpt *excerpt);
    void (*begin_input)(struct step *step); /* the other functions may be NULL */
    void (*end_input)(struct step *step);
    void (*release)(struct step *step); /* frees what the step holds, but not the step itself */

    /* For a client that runs copies of its chain side by side. A step in a copy appends what must
     * last to `log`, and the step in the original gets that through `merge`, in input order. */
    void (*merge)(struct step *step, struct span log);
    struct buffer *log;

    struct chain *chain;
    struct step *next;
};

static inline void step_pass_on(const struct step *step, struct excerpt *excerpt)
{
    if (step->next != NULL)
        step->next->take(step->next, excerpt);
}

void step_free(struct step *step);

/* The core's steps, in the order of the chain. */
enum choosing_step {
    STEP_BEST_RECORD,
    STEP_BEST_PATTERN,
    STEP_OVERLAP,
    STEP_BEST_LEFT, /* in place of the first, since --trim chooses among the hits that are left */
    STEP_BEST_SAMPLE,
    CHOOSING_STEPS,
};

struct step *best_record_step_create(struct chain *chain);
struct step *best_pattern_step_create(struct chain *chain);
struct step *overlap_step_create(struct chain *chain);
struct step *best_sample_step_create(struct chain *chain);

/* Cuts ranges of hits into excerpts, by record or line. Private to cursor.c. */
struct cursor {
    struct chain *chain;
    struct step *first;
    const struct simd_kernels *kernels;

    bool open;   /* the current record, pair or line awaits its closing excerpt */
    size_t next; /* a record's index or, in bare lines, a line's offset */

    /* For records. It is reused from one to the next, and fields that are not needed stay empty. */
    struct excerpt excerpt;

    /* For bare lines. */
    size_t line_end; /* offset of the current line's newline */
    size_t counted;  /* offset of the line whose number is `number` */
    uint64_t number;
};

/* What the steps share. All zeros to begin with. */
struct chain {
    struct step *steps[CHOOSING_STEPS];
    bool in_use[CHOOSING_STEPS];
    struct cursor cursor;
    struct resolver resolver;
    struct buffer made_up_id;

    uint64_t tied_count; /* records or pairs of the whole run that --best unique found tied */
    struct notes notes;  /* not yet shown */
    bool failed;
    struct fault fault;

    /* For the current input. */
    const struct input_facts *facts;
    const struct finder_goal *goal;
    const struct matcher *matcher;
    struct needs needs;
    bool overhangs;
    struct span file_names[2]; /* of first and second mates */
    uint64_t selected_count;
    bool done; /* no more excerpts are wanted */
};

/* Links the core's steps that this input needs, in front of the client's. The client has linked its
 * own from `first` on, and this begins the input in all. `facts` and `goal` must last until it
 * ends. */
void chain_begin_input(struct chain *chain, const struct input_facts *facts,
                       const struct finder_goal *goal, const struct needs *needs,
                       struct step *first);
void chain_take(struct chain *chain, const struct hit_range *range);
/* Skips to `offset`, the start of a line, past text that another chain has handled. Records need no
 * such call, since their place is found from each range. */
void chain_seek(struct chain *chain, const struct chunk *chunk, size_t offset);
/* Has each step pass on whatever it still holds. */
void chain_end_input(struct chain *chain);
void chain_free(struct chain *chain);

/* Takes the result of a call that was given `&chain->fault`. A failure ends the run. */
static inline void chain_check(struct chain *chain, bool succeeded)
{
    if (!succeeded)
        chain->failed = chain->done = true;
}

/* The record's ID. A line, or a record without an ID, gets a name made from its number, which is
 * valid until the next call. */
struct span chain_record_name(struct chain *chain, const struct excerpt *excerpt);

/* Sets the fields that all hits of the excerpt share, except for `record`. */
void chain_resolve_excerpt(const struct chain *chain, const struct excerpt *excerpt,
                           struct resolved_hit *resolved);

/* Sets the other fields, as far as the `wanted` resolve_bits ask. They are valid until the next
 * call. */
static inline void chain_resolve_hit(struct chain *chain, const struct excerpt *excerpt,
                                     const struct hit *hit, unsigned wanted,
                                     struct resolved_hit *resolved)
{
    const struct matcher *const matcher = chain->matcher;
    const size_t from = hit->start - excerpt->base;
    const size_t to = hit->end - excerpt->base;
    resolved->start = hit->start + excerpt->shift;
    resolved->end = hit->end + excerpt->shift;
    resolved->errors = hit->errors;
    resolved->turned = resolved->minus = hit_is_minus(hit);
    resolved->strand.bytes = (const uint8_t *)&"+-"[hit_is_minus(hit)];
    resolved->pattern = pattern_name(matcher->names, matcher_name_index(matcher, hit));
    resolved->letters = span_slice(excerpt->letters, from, to);
    resolved->ops.length = 0;
    if (chain->needs.flank > 0) {
        /* On a circle, a flank goes round once at most. */
        const size_t flank =
            size_min(chain->needs.flank, excerpt->period > 0 ? excerpt->period : SIZE_MAX);
        resolved->before = span_slice(excerpt->letters, size_sub_or_zero(from, flank), from);
        resolved->after =
            span_slice(excerpt->letters, to, to + size_min(flank, excerpt->letters.length - to));
    }
    if ((wanted & RESOLVE_ALIGNMENT) != 0 || !matcher->kind->offers.as_found)
        matcher->kind->resolve(matcher, &chain->resolver, hit,
                               hit->part_count > 0 ? excerpt->parts + hit->first_part : NULL,
                               (wanted & RESOLVE_ALIGNMENT) != 0, resolved);
    if ((wanted & RESOLVE_TEXTS) != 0)
        resolver_spell_out(&chain->resolver, resolved);
}
