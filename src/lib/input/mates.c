/* Pairs up the records of two files of mates, or of one file in which mates alternate. The serial
 * part only counts records. Tasks copy a run of first mates and a run of second mates, alternately,
 * into one chunk of pairs, and check that the IDs of each pair agree. */
#include <inttypes.h>

#include "base/ascii.h"
#include "base/fault.h"
#include "base/memory.h"
#include "base/pool.h"
#include "base/sizes.h"
#include "input/chunk.h"
#include "input/feed.h"

/* A chunk read from one file. The two files' chunks hold different numbers of records, so several
 * tasks may read from one. */
struct shared_chunk {
    struct chunk chunk;
    size_t users;              /* how many sides and tasks refer to it; at 0 it can be reused */
    struct shared_chunk *next; /* links all of them, used or not */
};

/* The supply of first mates, or of second mates. If the mates alternate in one file, the second
 * side reads the file, and the first side only holds a chunk's last record when its mate is in the
 * next chunk. */
struct side {
    struct feed *feed;
    struct shared_chunk *held; /* or NULL */
    size_t next;
    enum read_result result;
    struct fault fault;
};

struct mates {
    struct feed feed;
    struct side sides[2];
    bool interleaved;
    bool flagged; /* SAM or BAM, whose flags give each mate's ID its /1 or /2 */
    bool keep_raw;
    struct shared_chunk *chunks;
    struct task_queue *pairings;
    struct notes notes; /* for the next task */
    uint64_t pairs;
    bool ended; /* the last task is submitted */
};

/* The task that makes one chunk of pairs. Its arrays are by mate. */
struct pairing {
    const struct mates *mates; /* of which it reads only what never changes */
    struct shared_chunk *sources[2];
    size_t firsts[2]; /* the index of the first record to take */
    size_t pairs;
    size_t stride; /* records from one pair to the next: 2 if the mates alternate in one chunk */
    uint64_t pairs_before;

    struct chunk chunk;
    enum read_result result;
    struct fault fault;
};

static const char *name_of(const struct mates *mates, bool second)
{
    return mates->sides[second || mates->interleaved].feed->name;
}

/* A mate's number in its own file, counting from 1. */
static uint64_t record_number(bool interleaved, uint64_t pairs_before, bool second)
{
    return interleaved ? 2 * pairs_before + 1 + second : pairs_before + 1;
}

/* The record's ID. If it has none, the span is empty but its pointer is not NULL. */
static struct span id_of(const struct chunk *chunk, size_t record)
{
    const struct span id = chunk_record_id(chunk, &chunk->records[record]);
    return id.length > 0 ? id : span_of_string("");
}

/* Whether two IDs differ only in ending in .1 and .2, as fastq-dump's SRR1.7.1 and SRR1.7.2 do.
 * SRR1.1 and SRR1.2 do not count: they are the first two reads of a run, and not mates. */
static bool are_sra_mates(struct span first, struct span second)
{
    const size_t stem = size_sub_or_zero(first.length, 2);
    if (first.length != second.length || memcmp(first.bytes, second.bytes, stem) != 0 ||
        !span_starts_with(ascii_rest(first, stem), ".1") ||
        !span_starts_with(ascii_rest(second, stem), ".2"))
        return false;
    return !span_starts_with(ascii_rest(first, 1), "RR") || memchr(first.bytes, '.', stem) != NULL;
}

static bool check_pair(struct pairing *pairing, const struct span ids[2], uint64_t before)
{
    const struct mates *const mates = pairing->mates;
    return span_equals(chunk_id_stem(ids[0]), chunk_id_stem(ids[1])) ||
           are_sra_mates(ids[0], ids[1]) ||
           fault_set(&pairing->fault,
                     "%s: record %" PRIu64 " (%.*s) and %s: record %" PRIu64
                     " (%.*s) should be mates, but their IDs differ",
                     name_of(mates, false), record_number(mates->interleaved, before, false),
                     SPAN_SHOWN(ids[0]), name_of(mates, true),
                     record_number(mates->interleaved, before, true), SPAN_SHOWN(ids[1]));
}

static void add_mate(struct pairing *pairing, bool second, size_t pair)
{
    const struct chunk *const from = &pairing->sources[second]->chunk;
    const struct chunk_record *const source =
        &from->records[pairing->firsts[second] + pair * pairing->stride];
    struct chunk *const chunk = &pairing->chunk;
    struct chunk_record *const record = chunk_add_record(chunk);
    *record = *source;
    record->start = chunk->letter_store.length;
    record->header = chunk->header_store.length;
    record->raw_start = chunk->raw.length;
    buffer_append(&chunk->letter_store, from->letters.bytes + source->start, source->length + 1);
    buffer_append_span(&chunk->header_store, chunk_record_header(from, source));
    if (pairing->mates->keep_raw)
        buffer_append_span(&chunk->raw, chunk_record_raw(from, source));
}

/* 1 or 2 as the ID's ending has it, and 0 if that does not say. */
static int mate_in_id(struct span id)
{
    const bool numbered = id.length >= 2 && id.bytes[id.length - 2] == '/' &&
                          ascii_is_among(id.bytes[id.length - 1], "12");
    return numbered ? id.bytes[id.length - 1] - '0' : 0;
}

/* Aligners often write the second mate first, so flags overrule the order. */
static bool add_pair(struct pairing *pairing, size_t pair)
{
    const uint64_t before = pairing->pairs_before + pair;
    struct span ids[2];
    for (size_t mate = 0; mate < 2; mate++)
        ids[mate] =
            id_of(&pairing->sources[mate]->chunk, pairing->firsts[mate] + pair * pairing->stride);
    if (!check_pair(pairing, ids, before))
        return false;
    const int one = pairing->mates->flagged ? mate_in_id(ids[0]) : 0;
    const int other = pairing->mates->flagged ? mate_in_id(ids[1]) : 0;
    if (one != 0 && one == other)
        return fault_set(&pairing->fault,
                         "%s: records %" PRIu64 " and %" PRIu64
                         " (%.*s) should be mates, but both are flagged as mate %d",
                         name_of(pairing->mates, false), record_number(true, before, false),
                         record_number(true, before, true), SPAN_SHOWN(ids[0]), one);
    const bool swapped = one == 2 || other == 1;
    add_mate(pairing, swapped, pair);
    add_mate(pairing, !swapped, pair);
    return true;
}

static void run_pairing(void *task)
{
    struct pairing *const pairing = task;
    size_t pair = 0;
    while (pair < pairing->pairs && add_pair(pairing, pair))
        pair++;
    if (pair < pairing->pairs)
        pairing->result = READ_FAULT;
    chunk_own_all(&pairing->chunk);
    pairing->chunk.headers = pairing->chunk.header_store.bytes;
    pairing->chunk.first_number = pairing->pairs_before + 1;
}

static void free_pairing(void *task)
{
    chunk_free(&((struct pairing *)task)->chunk);
}

/* Returns a chunk that nobody uses, which is a new one if need be. */
static struct shared_chunk *unused_chunk(struct mates *mates)
{
    struct shared_chunk **link = &mates->chunks;
    while (*link != NULL && (*link)->users > 0)
        link = &(*link)->next;
    if (*link == NULL)
        *link = memory_zeroed(1, sizeof **link);
    return *link;
}

static void hold(struct side *side, struct shared_chunk *shared, size_t next)
{
    if (side->held != NULL)
        side->held->users--;
    if (shared != NULL)
        shared->users++;
    side->held = shared;
    side->next = next;
}

static size_t records_left(const struct side *side)
{
    if (side->held == NULL)
        return 0;
    return side->held->chunk.record_count - side->held->chunk.last_continues - side->next;
}

/* Reads chunks until the side has a record or has ended. Returns false if it must try again
 * later. */
static bool refill(struct mates *mates, struct side *side, bool may_wait)
{
    while (side->feed != NULL && records_left(side) == 0 && side->result == READ_MORE) {
        hold(side, NULL, 0);
        struct shared_chunk *const shared = unused_chunk(mates);
        const enum read_result result =
            side->feed->next(side->feed, may_wait, &shared->chunk, &side->fault);
        if (result == READ_LATER)
            return false;
        side->result = result;
        hold(side, shared, 0);
        notes_move(&mates->notes, &shared->chunk.notes);
    }
    return true;
}

static bool refill_both(struct mates *mates, bool may_wait)
{
    struct side *const first = &mates->sides[0];
    struct side *const second = &mates->sides[1];
    const bool has_first = refill(mates, first, may_wait);
    if (!refill(mates, second, may_wait && has_first) || !has_first)
        return false;
    if (!mates->interleaved || records_left(first) > 0 || records_left(second) != 1)
        return true;
    hold(first, second->held, second->next++);
    return refill(mates, second, may_wait);
}

/* Says how the input ends, once a side has no record left: well, with a side's own fault, or with a
 * record that has no mate. */
static enum read_result conclude(const struct mates *mates, struct fault *fault)
{
    const bool second = records_left(&mates->sides[1]) > 0;
    const struct side *const longer = &mates->sides[second];
    const bool alone = records_left(longer) > 0;
    for (const struct side *side = mates->sides; side < mates->sides + 2; side++) {
        if (side->result == READ_FAULT && !(alone && side == longer)) {
            *fault = side->fault;
            return READ_FAULT;
        }
    }
    if (!alone)
        return READ_LAST;
    const struct span id = id_of(&longer->held->chunk, longer->next);
    fault_set(fault,
              "%s: record %" PRIu64 " (%.*s) has no mate: %s ends before its record %" PRIu64,
              name_of(mates, second), record_number(mates->interleaved, mates->pairs, second),
              SPAN_SHOWN(id), name_of(mates, !second),
              record_number(mates->interleaved, mates->pairs, !second));
    return READ_FAULT;
}

static void take_pairs(struct mates *mates, struct pairing *pairing)
{
    const bool alternate = mates->interleaved && records_left(&mates->sides[0]) == 0;
    pairing->stride = alternate ? 2 : 1;
    pairing->pairs = alternate
                         ? records_left(&mates->sides[1]) / 2
                         : size_min(records_left(&mates->sides[0]), records_left(&mates->sides[1]));
    for (size_t mate = 0; mate < 2 && pairing->pairs > 0; mate++) {
        struct side *const side = &mates->sides[mate || alternate];
        pairing->sources[mate] = side->held;
        pairing->firsts[mate] = side->next + (alternate && mate);
        side->held->users++;
        side->next += mate || !alternate ? pairing->pairs * pairing->stride : 0;
    }
}

static bool submit_pairing(struct mates *mates, bool may_wait)
{
    struct pairing *const pairing = queue_vacancy(mates->pairings);
    if (pairing == NULL || mates->ended ||
        !refill_both(mates, may_wait && queue_is_empty(mates->pairings)))
        return false;
    chunk_clear(&pairing->chunk);
    notes_move(&pairing->chunk.notes, &mates->notes);
    pairing->mates = mates;
    pairing->pairs_before = mates->pairs;
    take_pairs(mates, pairing);
    mates->pairs += pairing->pairs;
    mates->ended = pairing->pairs == 0;
    pairing->result = mates->ended ? conclude(mates, &pairing->fault) : READ_MORE;
    pairing->chunk.stored_done = mates->sides[mates->interleaved].held->chunk.stored_done;
    queue_submit(mates->pairings);
    return true;
}

static enum read_result next(struct feed *feed, bool may_wait, struct chunk *chunk,
                             struct fault *fault)
{
    struct mates *const mates = (struct mates *)feed;
    while (submit_pairing(mates, may_wait))
        continue;
    struct pairing *const pairing = queue_poll(mates->pairings);
    if (pairing == NULL)
        return READ_LATER;
    for (size_t mate = 0; mate < 2 && pairing->pairs > 0; mate++)
        pairing->sources[mate]->users--;
    chunk_swap(chunk, &pairing->chunk);
    const enum read_result result = pairing->result;
    if (result == READ_FAULT)
        *fault = pairing->fault;
    queue_release(mates->pairings);
    return result;
}

static void release(struct feed *feed)
{
    struct mates *const mates = (struct mates *)feed;
    queue_free(mates->pairings);
    feed_free(mates->sides[0].feed);
    feed_free(mates->sides[1].feed);
    notes_free(&mates->notes);
    while (mates->chunks != NULL) {
        struct shared_chunk *const shared = mates->chunks;
        mates->chunks = shared->next;
        chunk_free(&shared->chunk);
        memory_free(shared);
    }
}

struct feed *feed_of_mates(struct feed *first, struct feed *second, bool flagged,
                           struct chunk_shape shape, struct pool *pool)
{
    static const struct task_kind kind = {.urgency = URGENCY_COPY,
                                          .size = sizeof(struct pairing),
                                          .run = run_pairing,
                                          .release = free_pairing};
    struct mates *const mates = memory_zeroed(1, sizeof *mates);
    mates->feed = (struct feed){.next = next, .release = release, .name = first->name};
    mates->interleaved = second == NULL;
    mates->sides[0].feed = mates->interleaved ? NULL : first;
    mates->sides[1].feed = mates->interleaved ? first : second;
    mates->flagged = flagged;
    mates->keep_raw = shape.keep_raw;
    mates->pairings = queue_create(pool, &kind, pool_threads(pool) + 1);
    return &mates->feed;
}
