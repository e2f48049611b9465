/* Puts long records back together, so that a chromosome that is needed whole is still parsed on all
 * threads. A chunk of slices has up to three parts: the end of a record, which completes the record
 * being gathered; whole records, which are passed on without copying; and the start of the next
 * record to gather. */
#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "input/feed.h"

/* A task that copies one slice into the record being gathered. Most of the cost is in touching new
 * memory for the first time, and that can be spread over the threads. */
struct copy {
    struct chunk slice;
    uint8_t *letters;
    uint8_t *raw;
};

struct gather {
    struct feed feed;
    struct feed *slices;
    size_t room;
    size_t longest;
    struct task_queue *copies;

    /* `whole` is a record that is still being gathered. */
    bool open;
    struct chunk whole;

    bool holding; /* `held` is a chunk of slices that is not used up yet */
    struct chunk held;
    enum read_result result;
    struct fault fault;
};

static void run_copy(void *task)
{
    const struct copy *const copy = task;
    const struct span letters = chunk_record_letters(&copy->slice, 0);
    const struct span raw = chunk_record_raw(&copy->slice, copy->slice.records);
    memcpy(copy->letters, letters.bytes, letters.length);
    memcpy(copy->raw, raw.bytes, raw.length);
}

static void free_copy(void *task)
{
    chunk_free(&((struct copy *)task)->slice);
}

static void append(struct chunk *whole, const struct chunk *slice, size_t index)
{
    buffer_append_span(&whole->letter_store, chunk_record_letters(slice, index));
    buffer_append_span(&whole->raw, chunk_record_raw(slice, &slice->records[index]));
}

/* Starts gathering the held chunk's last record, which goes on in the next chunk, and removes it
 * from the held chunk. */
static void begin_record(struct gather *gather)
{
    struct chunk *const whole = &gather->whole;
    struct chunk *const held = &gather->held;
    const size_t index = held->record_count - 1;
    chunk_clear(whole);
    memset(buffer_reserve(&whole->letter_store, gather->room), '\n', gather->room);
    whole->letter_store.length = whole->own_from = gather->room;
    whole->first_number = held->first_number + index;
    chunk_add_with_header(whole, chunk_record_header(held, &held->records[index]));
    append(whole, held, index);
    gather->open = true;

    held->letters.length = held->own_to = held->records[index].start;
    held->record_count--;
    held->last_continues = false;
}

/* Submits a copy of the held chunk, which lies wholly within the record being gathered. Returns
 * false if it must wait: for a vacancy, or for running copies to finish before a buffer may
 * move. */
static bool extend_record(struct gather *gather)
{
    struct buffer *const letters = &gather->whole.letter_store;
    struct buffer *const raw = &gather->whole.raw;
    const struct chunk_record *const record = gather->held.records;
    struct copy *const copy = queue_vacancy(gather->copies);
    const bool must_grow = record->length > letters->capacity - letters->length ||
                           record->raw_length > raw->capacity - raw->length;
    if (copy == NULL || (must_grow && !queue_is_empty(gather->copies)))
        return false;
    copy->letters = buffer_reserve(letters, record->length);
    copy->raw = buffer_reserve(raw, record->raw_length);
    letters->length += record->length;
    raw->length += record->raw_length;
    notes_move(&gather->whole.notes, &gather->held.notes);
    chunk_swap(&copy->slice, &gather->held);
    queue_submit(gather->copies);
    gather->holding = false;
    return true;
}

/* Removes a byte-order mark from the end of a record. A mark in front of the next header belongs to
 * no record, but the parser cannot see that if a slice ends between the mark and the header. */
static void drop_mark(struct buffer *raw)
{
    const size_t mark = sizeof PARSER_BYTE_ORDER_MARK - 1;
    if (raw->length >= mark &&
        memcmp(raw->bytes + raw->length - mark, PARSER_BYTE_ORDER_MARK, mark) == 0)
        raw->length -= mark;
}

/* Completes the gathered record with the held chunk's first record, and removes that from the held
 * chunk. After a fault, the gathered record may be cut short. */
static void end_record(struct gather *gather)
{
    struct chunk *const whole = &gather->whole;
    struct chunk *const held = &gather->held;
    append(whole, held, 0);
    if (held->records->raw_length < sizeof PARSER_BYTE_ORDER_MARK - 1 &&
        (held->record_count > 1 || gather->result == READ_MORE))
        drop_mark(&whole->raw);
    chunk_own_all(whole);
    whole->headers = whole->header_store.bytes;
    whole->last_continues = held->last_continues && held->record_count == 1;
    whole->records->length = whole->letters.length - gather->room - !whole->last_continues;
    whole->records->raw_length = whole->raw.length;
    whole->stored_done = held->stored_done;
    notes_move(&whole->notes, &held->notes);
    gather->open = false;

    held->own_from = chunk_record_letters(held, 0).length;
    held->first_number++;
    held->first_offset = 0;
    memmove(held->records, held->records + 1, --held->record_count * sizeof *held->records);
}

/* Hands `given` to the caller. The slices' result, which may be the end or a fault, is passed on
 * only once nothing is left of the held chunk. */
static enum read_result give(struct gather *gather, struct chunk *given, struct chunk *chunk,
                             struct fault *fault)
{
    gather->holding = given == &gather->whole && gather->held.record_count > 0;
    chunk_swap(chunk, given);
    if (gather->holding)
        return READ_MORE;
    if (gather->result == READ_FAULT)
        *fault = gather->fault;
    return gather->result;
}

static enum read_result next(struct feed *feed, bool may_wait, struct chunk *chunk,
                             struct fault *fault)
{
    struct gather *const gather = (struct gather *)feed;
    struct chunk *const held = &gather->held;
    for (;;) {
        while (queue_poll(gather->copies) != NULL)
            queue_release(gather->copies);
        if (!gather->holding)
            gather->result = gather->slices->next(gather->slices, may_wait, held, &gather->fault);
        if (gather->result == READ_LATER)
            return READ_LATER;
        gather->holding = true;
        if (gather->open && gather->longest != 0 && gather->whole.raw.length > gather->longest) {
            gather->result = READ_FAULT;
            fault_set(&gather->fault, "%s: record %" PRIu64 " is over the limit of %zu MiB",
                      feed->name, gather->whole.first_number, gather->longest / MIB);
        }
        const bool goes_on = held->last_continues && gather->result == READ_MORE;
        if (!gather->open) {
            if (goes_on)
                begin_record(gather);
            return give(gather, held, chunk, fault);
        }
        if (!goes_on || held->record_count > 1)
            break;
        if (!extend_record(gather))
            return READ_LATER;
    }
    if (!queue_is_empty(gather->copies))
        return READ_LATER;
    end_record(gather);
    return give(gather, &gather->whole, chunk, fault);
}

static void release(struct feed *feed)
{
    struct gather *const gather = (struct gather *)feed;
    queue_free(gather->copies);
    feed_free(gather->slices);
    chunk_free(&gather->whole);
    chunk_free(&gather->held);
}

struct feed *feed_of_whole_records(struct feed *slices, struct chunk_shape shape, struct pool *pool)
{
    static const struct task_kind kind = {.urgency = URGENCY_COPY,
                                          .size = sizeof(struct copy),
                                          .run = run_copy,
                                          .release = free_copy};
    struct gather *const gather = memory_zeroed(1, sizeof *gather);
    gather->feed = (struct feed){.next = next, .release = release, .name = slices->name};
    gather->slices = slices;
    gather->room = shape.room;
    gather->longest = shape.longest;
    gather->copies = queue_create(pool, &kind, pool_threads(pool) + 1);
    return &gather->feed;
}
