/* Pairs up the records of two files of mates, or of one file in which mates alternate. The serial
 * part only counts records; tasks (deal.c) copy them and compare their IDs. */
#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "input/deal.h"
#include "input/feed.h"

/* A chunk read from one file. The two files' chunks hold different numbers of records, so several
 * deals may read from one stock. */
struct stock {
    struct chunk chunk;
    size_t users;       /* how many sides and deals refer to it; at 0 it can be reused */
    struct stock *next; /* links all stocks, used or not */
};

/* The supply of first mates, or of second mates. If the mates alternate in one file, the second
 * side reads the file, and the first side only holds a chunk's last record when its mate is in the
 * next chunk. */
struct side {
    struct feed *feed;
    struct stock *stock; /* or NULL */
    size_t next;
    enum read_result result;
    struct fault fault;
};

struct mates {
    struct feed feed;
    struct side sides[2];
    bool interleaved;
    bool flagged;
    bool keep_raw;
    struct stock *stocks;
    struct task_queue *deals;
    struct notes notes; /* for the next deal */
    uint64_t pairs;
    bool ended; /* the last deal is submitted */
};

/* Returns a stock that nobody uses, which is a new one if need be. */
static struct stock *free_stock(struct mates *mates)
{
    struct stock **link = &mates->stocks;
    while (*link != NULL && (*link)->users > 0)
        link = &(*link)->next;
    if (*link == NULL)
        *link = memory_zeroed(1, sizeof **link);
    return *link;
}

static void set_stock(struct side *side, struct stock *stock, size_t next)
{
    if (side->stock != NULL)
        side->stock->users--;
    if (stock != NULL)
        stock->users++;
    side->stock = stock;
    side->next = next;
}

static size_t records_left(const struct side *side)
{
    if (side->stock == NULL)
        return 0;
    return side->stock->chunk.record_count - side->stock->chunk.last_continues - side->next;
}

/* Reads chunks until the side has a record or has ended. Returns false if it must try again
 * later. */
static bool restock(struct mates *mates, struct side *side, bool may_wait)
{
    while (side->feed != NULL && records_left(side) == 0 && side->result == READ_MORE) {
        set_stock(side, NULL, 0);
        struct stock *const stock = free_stock(mates);
        const enum read_result result =
            side->feed->next(side->feed, may_wait, &stock->chunk, &side->fault);
        if (result == READ_LATER)
            return false;
        side->result = result;
        set_stock(side, stock, 0);
        notes_move(&mates->notes, &stock->chunk.notes);
    }
    return true;
}

static bool restock_both(struct mates *mates, bool may_wait)
{
    struct side *const first = &mates->sides[0];
    struct side *const second = &mates->sides[1];
    const bool has_first = restock(mates, first, may_wait);
    if (!restock(mates, second, may_wait && has_first) || !has_first)
        return false;
    if (!mates->interleaved || records_left(first) > 0 || records_left(second) != 1)
        return true;
    set_stock(first, second->stock, second->next++);
    return restock(mates, second, may_wait);
}

static const char *name_of(const struct mates *mates, bool second)
{
    return mates->sides[second || mates->interleaved].feed->name;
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
    const struct span id = deal_id(&longer->stock->chunk, longer->next);
    fault_set(fault,
              "%s: record %" PRIu64 " (%.*s) has no mate: %s ends before its record %" PRIu64,
              name_of(mates, second), deal_record_number(mates->interleaved, mates->pairs, second),
              SPAN_SHOWN(id), name_of(mates, !second),
              deal_record_number(mates->interleaved, mates->pairs, !second));
    return READ_FAULT;
}

static void take_hands(struct mates *mates, struct deal *deal)
{
    const bool alternate = mates->interleaved && records_left(&mates->sides[0]) == 0;
    deal->stride = alternate ? 2 : 1;
    deal->pairs = alternate
                      ? records_left(&mates->sides[1]) / 2
                      : size_min(records_left(&mates->sides[0]), records_left(&mates->sides[1]));
    for (size_t mate = 0; mate < 2 && deal->pairs > 0; mate++) {
        struct side *const side = &mates->sides[mate || alternate];
        deal->hands[mate] = (struct hand){&side->stock->chunk, side->next + (alternate && mate),
                                          name_of(mates, mate)};
        side->stock->users++;
        side->next += mate || !alternate ? deal->pairs * deal->stride : 0;
    }
}

static bool submit_deal(struct mates *mates, bool may_wait)
{
    struct deal *const deal = queue_vacancy(mates->deals);
    if (deal == NULL || mates->ended ||
        !restock_both(mates, may_wait && queue_is_empty(mates->deals)))
        return false;
    chunk_clear(&deal->chunk);
    notes_move(&deal->chunk.notes, &mates->notes);
    deal->interleaved = mates->interleaved;
    deal->flagged = mates->flagged;
    deal->keep_raw = mates->keep_raw;
    deal->pairs_before = mates->pairs;
    take_hands(mates, deal);
    mates->pairs += deal->pairs;
    mates->ended = deal->pairs == 0;
    deal->result = mates->ended ? conclude(mates, &deal->fault) : READ_MORE;
    deal->chunk.stored_done = mates->sides[mates->interleaved].stock->chunk.stored_done;
    queue_submit(mates->deals);
    return true;
}

static enum read_result next(struct feed *feed, bool may_wait, struct chunk *chunk,
                             struct fault *fault)
{
    struct mates *const mates = (struct mates *)feed;
    while (submit_deal(mates, may_wait))
        continue;
    struct deal *const deal = queue_poll(mates->deals);
    if (deal == NULL)
        return READ_LATER;
    for (struct stock *stock = mates->stocks; stock != NULL && deal->pairs > 0; stock = stock->next)
        stock->users -= (size_t)(deal->hands[0].chunk == &stock->chunk) +
                        (deal->hands[1].chunk == &stock->chunk);
    chunk_swap(chunk, &deal->chunk);
    const enum read_result result = deal->result;
    if (result == READ_FAULT)
        *fault = deal->fault;
    queue_release(mates->deals);
    return result;
}

static void release(struct feed *feed)
{
    struct mates *const mates = (struct mates *)feed;
    queue_free(mates->deals);
    feed_free(mates->sides[0].feed);
    feed_free(mates->sides[1].feed);
    notes_free(&mates->notes);
    while (mates->stocks != NULL) {
        struct stock *const stock = mates->stocks;
        mates->stocks = stock->next;
        chunk_free(&stock->chunk);
        memory_free(stock);
    }
}

struct feed *feed_of_mates(struct feed *first, struct feed *second, bool flagged,
                           struct chunk_shape shape, struct pool *pool)
{
    struct mates *const mates = memory_zeroed(1, sizeof *mates);
    mates->feed = (struct feed){next, release, first->name};
    mates->interleaved = second == NULL;
    mates->sides[0].feed = mates->interleaved ? NULL : first;
    mates->sides[1].feed = mates->interleaved ? first : second;
    mates->flagged = flagged;
    mates->keep_raw = shape.keep_raw;
    mates->deals = queue_create(pool, &deal_kind, pool_threads(pool) + 1);
    return &mates->feed;
}
