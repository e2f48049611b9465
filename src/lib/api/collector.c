#include "api/collector.h"

#include <stdalign.h>

_Static_assert(NOTE_CAUSE_COUNT <= 64, "each cause has a bit of `noted`");

enum {
    FIRST_BLOCK = 4096,
    MANY_HITS = 4096,
};

void batch_store_clear(struct batch_store *store)
{
    struct buffer *const blocks = (void *)store->full_blocks.bytes;
    for (size_t index = 0; index < store->full_blocks.length / sizeof *blocks; index++)
        buffer_free(&blocks[index]);
    store->block.length = store->full_blocks.length = store->hits.length = store->notes.length = 0;
}

struct dnagrep_batch batch_of(const struct batch_store *store)
{
    return (struct dnagrep_batch){
        .hits = (const void *)store->hits.bytes,
        .hit_count = store->hits.length / sizeof(void *),
        .notes = (const void *)store->notes.bytes,
        .note_count = store->notes.length / sizeof(void *),
    };
}

/* Each new block is twice the size of the last, so soon one holds a whole batch. */
static void *make_room(struct batch_store *store, size_t size)
{
    struct buffer *const block = &store->block;
    size = size_divide_up(size, alignof(uint64_t)) * alignof(uint64_t);
    if (block->bytes == NULL || size > block->capacity - block->length) {
        const size_t capacity = size_max(size_max(2 * block->capacity, FIRST_BLOCK), size);
        buffer_append(&store->full_blocks, block, sizeof *block);
        *block = (struct buffer){0};
        buffer_reserve(block, capacity);
    }
    block->length += size;
    return block->bytes + block->length - size;
}

static struct dnagrep_text borrowed(struct span text)
{
    return (struct dnagrep_text){(const char *)text.bytes, text.length};
}

static struct dnagrep_text copied(struct batch_store *store, struct span text)
{
    if (text.length == 0)
        return (struct dnagrep_text){"", 0};
    return (struct dnagrep_text){memcpy(make_room(store, text.length), text.bytes, text.length),
                                 text.length};
}

static void locate(const struct collector *collector, const struct excerpt *excerpt,
                   uint64_t *start, uint64_t *end)
{
    if (collector->sequence == NULL)
        return;
    const uint64_t line_start =
        collector->chain.facts->format == FORMAT_TEXT ? 0 - excerpt->shift : 0;
    *start += line_start;
    *end += line_start;
    sequence_locate(collector->sequence, start, end);
}

static const struct dnagrep_part *const *copy_parts(struct collector *collector,
                                                    const struct excerpt *excerpt,
                                                    const struct resolved_hit *hit)
{
    struct batch_store *const store = collector->store;
    struct buffer *const letters = &collector->chain.resolver.match;
    const struct dnagrep_part **const parts = make_room(store, hit->part_count * sizeof(void *));
    for (size_t index = 0; index < hit->part_count; index++) {
        const struct resolved_part *const given = &hit->parts[index];
        struct dnagrep_part *const part = make_room(store, sizeof *part);
        letters->length = 0;
        resolved_append_letters(hit, given->letters, letters);
        *part = (struct dnagrep_part){
            .name = borrowed(given->name),
            .start = given->start,
            .end = given->end,
            .errors = given->errors,
            .match = copied(store, buffer_span(letters)),
        };
        locate(collector, excerpt, &part->start, &part->end);
        parts[index] = part;
    }
    return parts;
}

/* A name that the last hit has too is shared with it. */
static struct dnagrep_text shared(struct batch_store *store, struct span name, size_t offset)
{
    const struct dnagrep_batch batch = batch_of(store);
    if (batch.hit_count == 0)
        return copied(store, name);
    const struct dnagrep_text *const last =
        (const void *)((const char *)batch.hits[batch.hit_count - 1] + offset);
    return span_equals(name, (struct span){(const uint8_t *)last->bytes, last->length})
               ? *last
               : copied(store, name);
}

#define COPY_FIELD_NUMBER(name) resolved->name
#define COPY_FIELD_START(name) resolved->name
#define COPY_FIELD_NAME(name) shared(store, resolved->name, offsetof(struct dnagrep_hit, name))
#define COPY_FIELD_LETTERS(name) copied(store, resolved->name)
#define COPY_FIELD_WORD(name) copied(store, resolved->name)
#define COPY_FIELD(name, type) hit->name = COPY_##type(name);

static void add_hit(struct collector *collector, const struct excerpt *excerpt,
                    const struct resolved_hit *resolved)
{
    struct batch_store *const store = collector->store;
    struct dnagrep_hit *hit = make_room(store, sizeof *hit);
    HIT_FIELDS(COPY_FIELD)
    hit->part_count = resolved->part_count;
    hit->parts = hit->part_count > 0 ? copy_parts(collector, excerpt, resolved) : NULL;
    locate(collector, excerpt, &hit->start, &hit->end);
    buffer_append(&store->hits, &hit, sizeof(void *));
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct collector *const collector = (void *)((char *)step - offsetof(struct collector, step));
    struct chain *const chain = step->chain;
    struct resolved_hit resolved;
    chain_resolve_excerpt(chain, excerpt, &resolved);
    if (collector->sequence != NULL)
        resolved.file = resolved.record = span_of_string("");
    else
        resolved.record = chain_record_name(chain, excerpt);
    for (size_t index = 0; index < excerpt->count && !chain->done; index++) {
        if (hit_is_empty(&excerpt->hits[index]))
            continue;
        chain_resolve_hit(chain, excerpt, &excerpt->hits[index], RESOLVE_ALL, &resolved);
        add_hit(collector, excerpt, &resolved);
        if (collector->hand_over != NULL && batch_of(collector->store).hit_count >= MANY_HITS)
            collector->hand_over(collector);
    }
}

/* Moves the chain's notes into the batch, the first of each cause only. */
static void add_notes(struct collector *collector)
{
    struct note note;
    for (size_t offset = 0; !notes_are_empty(&collector->chain.notes) &&
                            notes_next(&collector->chain.notes, &offset, &note);) {
        const uint64_t bit = (uint64_t)1 << note.cause;
        if (note.cause != NOTE_OF_PATTERNS && (collector->noted & bit) != 0)
            continue;
        collector->noted |= bit;
        char *const text = make_room(collector->store, MESSAGE_SIZE);
        api_reword(note.text, &collector->given, text);
        buffer_append(&collector->store->notes, &text, sizeof text);
    }
    notes_clear(&collector->chain.notes);
}

struct needs collector_needs(const struct dnagrep_search *search)
{
    return (struct needs){
        .best = search->options.best,
        .no_overlap = search->options.no_overlap,
        .every_hit = true,
        .numbers = true,
        .ids = true,
    };
}

enum dnagrep_fault_kind collector_begin_input(struct collector *collector, struct input *input)
{
    struct notes *const notes = &collector->chain.notes;
    if (input->failed)
        return input->facts.name == NULL && collector->sequence == NULL ? DNAGREP_BAD_FILE
                                                                        : DNAGREP_BAD_SEARCH;
    if (input->compiled->failed) {
        input->fault = input->compiled->fault;
        return DNAGREP_BAD_SEARCH;
    }
    if (watch_announce(&collector->watch, input->compiled, notes))
        notes_append(notes, &collector->search->notes);
    watch_begin_input(&collector->watch, &collector->search->options, input, notes);
    collector->step = (struct step){.take = take, .chain = &collector->chain};
    chain_begin_input(&collector->chain, &input->facts, &input->goal, &input->needs,
                      &collector->step);
    return DNAGREP_OK;
}

void collector_begin_chunk(struct collector *collector, struct input *input, struct chunk *chunk)
{
    watch_chunk(&collector->watch, input, chunk, &collector->chain.notes);
}

void collector_take(struct collector *collector, const struct input *input,
                    const struct hit_range *range)
{
    chain_take(&collector->chain, range);
    watch_range(&collector->watch, input, range, &collector->chain.notes);
    add_notes(collector);
}

void collector_end_input(struct collector *collector)
{
    chain_end_input(&collector->chain);
    add_notes(collector);
}

void collector_finish(struct collector *collector)
{
    watch_finish(&collector->watch, collector->chain.tied_count, &collector->chain.notes);
    add_notes(collector);
}
