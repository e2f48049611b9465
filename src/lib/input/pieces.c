/* Parses one input on all threads. The bytes are cut into pieces at fixed offsets, without being
 * looked at. A piece's task moves both ends of the piece back to the nearest boundary, a place
 * where the format seems to allow a cut. Neighbouring pieces look back from the same offset, so
 * they agree on the boundary between them. A helper, which is a second parser of the same format,
 * then parses what lies between the two boundaries.
 *
 * The input's own parser follows in order. If a piece starts exactly where the parser stands, and
 * the helper assumed the right state, the parser joins the piece: it gives the chunk its line and
 * record numbers and skips to the piece's end. Otherwise it parses those bytes itself.
 *
 * For example, with lines of 300 bytes and pieces of 1,000:
 *
 *     piece          parsed as      by
 *     [0, 1000)      [0, 900)       the parser itself
 *     [1000, 2000)   [900, 1800)    a helper; the parser stands at 900, and joins the piece
 *     [2000, 3000)   [1800, 3000)   a helper; the parser stands at 1800, and joins the piece
 *
 * Invariants:
 *
 * - Every byte is in a chunk that the parser either parsed or joined, so a wrong guess costs time
 *   and nothing else.
 * - Only the parser gives notes and faults. A piece that would need one is parsed again.
 * - The parser also takes the start and the end of the input, and a pipe that is too slow to fill
 *   whole pieces.
 * - The tape stays pinned over the views of the pieces, and is never moved back. */
#include <pthread.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "input/chunk.h"
#include "input/feed.h"
#include "input/source/tape.h"

#define FIRST_LOOK_BACK (1 * KIB)
/* Pieces double in size, up to this, when records are so long that boundaries are hard to find. */
#define LARGEST_GROWN_PIECE (2 * MIB)

enum {
    PIECES_PER_THREAD = 2,
    MARGINS_PER_PIECE = 6,    /* a piece is at least this many margins long */
    LOOK_BACKS_PER_PIECE = 8, /* pieces grow if a look back exceeds this fraction of one */
    MOST_DOUBLINGS = 6,       /* limits how far the pause after wrong guesses grows */
};

struct spare_chunk {
    pthread_t thread;
    struct chunk chunk;
};

/* Keeps the buffers of used chunks, so that a thread can get back those that it used last. Filling
 * a chunk that lies in another core's cache can take half as long again. */
struct chunk_cache {
    pthread_mutex_t lock;
    struct spare_chunk *spares; /* the newest is last */
    size_t count;
    size_t capacity;
};

/* Moves the chunk's buffers to the cache and leaves the chunk empty, unless the cache is full. */
static void cache_put(struct chunk_cache *cache, struct chunk *chunk)
{
    pthread_mutex_lock(&cache->lock);
    if (cache->count < cache->capacity && chunk->raw.bytes != NULL) {
        cache->spares[cache->count++] = (struct spare_chunk){pthread_self(), *chunk};
        *chunk = (struct chunk){0};
    }
    pthread_mutex_unlock(&cache->lock);
}

/* If the chunk has no `raw` buffer, gives it the buffers that this thread put there last, or else
 * the oldest in the cache, if any. */
static void cache_take(struct chunk_cache *cache, struct chunk *chunk)
{
    if (chunk->raw.bytes != NULL)
        return;
    pthread_mutex_lock(&cache->lock);
    size_t after = cache->count;
    while (after > 1 && !pthread_equal(cache->spares[after - 1].thread, pthread_self()))
        after--;
    if (after > 0) {
        chunk_free(chunk);
        *chunk = cache->spares[after - 1].chunk;
        memmove(&cache->spares[after - 1], &cache->spares[after],
                (cache->count-- - after) * sizeof(struct spare_chunk));
    }
    pthread_mutex_unlock(&cache->lock);
}

struct piece {
    /* Covers the previous piece, in which the start is sought, and this one. */
    struct tape_view view;
    uint64_t from;
    const struct chunk_shape *shape;
    struct parser *helper;
    struct chunk_cache *cache;

    uint64_t start; /* `start` and `end` are boundaries, or 0 where none was found */
    uint64_t end;
    size_t looked_back;
    bool parsed;
    struct chunk chunk;
};

struct pieces {
    struct feed feed;
    struct parser *parser;
    struct chunk_shape shape;

    struct tape *tape;
    struct task_queue *queue;
    struct chunk_cache cache;
    size_t size;
    uint64_t last_from; /* the range of the last piece that was submitted */
    uint64_t last_to;
    unsigned misses;      /* wrong guesses in a row */
    uint64_t alone_until; /* after repeated misses, no piece is submitted before this offset */
};

/* Returns the last boundary in (floor, offset], or 0 if there is none. It reads ever further back
 * from `offset`. On success, the chunk's `raw` holds the bytes that lead up to the boundary. */
static uint64_t find_boundary(struct piece *piece, uint64_t floor, uint64_t offset)
{
    struct buffer *const raw = &piece->chunk.raw;
    raw->length = 0;
    for (size_t size = FIRST_LOOK_BACK; raw->length < offset - floor; size *= 4) {
        const uint64_t from = size_max(floor, size_sub_or_zero(offset, size));
        raw->length = 0;
        if (!tape_copy(piece->view, from, offset, raw))
            return 0;
        piece->looked_back = raw->length;
        const size_t boundary = piece->helper->kind->find_boundary(buffer_span(raw));
        if (boundary > 0) {
            raw->length = boundary;
            return from + boundary;
        }
    }
    return 0;
}

static void parse_piece(void *task)
{
    struct piece *const piece = task;
    struct chunk *const chunk = &piece->chunk;
    cache_take(piece->cache, chunk);
    piece->end = find_boundary(piece, piece->from, piece->view.to);
    piece->start = find_boundary(piece, piece->view.from, piece->from);
    const uint8_t byte_before = piece->start > 0 ? chunk->raw.bytes[chunk->raw.length - 1] : 0;
    chunk_clear(chunk);
    piece->parsed = piece->start > 0 && piece->end > 0 &&
                    tape_copy(piece->view, piece->start, piece->end, &chunk->raw) &&
                    parser_help(piece->helper, piece->shape, chunk, byte_before);
}

static void free_piece(void *task)
{
    struct piece *const piece = task;
    parser_free(piece->helper);
    chunk_free(&piece->chunk);
}

/* The first byte that the parser has not parsed. */
static uint64_t parsed_to(const struct pieces *pieces)
{
    return pieces->tape->position - pieces->parser->carry.length;
}

static bool submit_piece(struct pieces *pieces, bool may_wait)
{
    struct tape *const tape = pieces->tape;
    struct piece *const piece = queue_vacancy(pieces->queue);
    if (piece == NULL || tape->position < pieces->alone_until)
        return false;
    /* At the start and after a pause, one piece's worth of bytes is left to the parser itself, as
     * no helper knows where the parser stands. */
    const bool follows = pieces->last_to > 0 && tape->position <= pieces->last_to;
    const uint64_t floor = follows ? pieces->last_from : tape->position;
    const uint64_t from = follows ? pieces->last_to : floor + pieces->size;
    if (!tape_fill(tape, from + pieces->size, may_wait && queue_is_empty(pieces->queue)))
        return false;
    piece->view = tape_view(tape, floor, from + pieces->size);
    piece->from = pieces->last_from = from;
    piece->shape = &pieces->shape;
    piece->cache = &pieces->cache;
    pieces->last_to = piece->view.to;
    parser_brief_helper(pieces->parser, &piece->helper);
    queue_submit(pieces->queue);
    return true;
}

static struct piece *submit_pieces(struct pieces *pieces, bool may_wait)
{
    while (submit_piece(pieces, may_wait))
        continue;
    struct piece *const oldest = queue_oldest(pieces->queue);
    if (oldest == NULL && pieces->tape->position > pieces->last_to)
        pieces->last_to = 0;
    pieces->tape->pinned = oldest != NULL        ? oldest->view.from
                           : pieces->last_to > 0 ? pieces->last_from
                                                 : UINT64_MAX;
    pieces->tape->pinned_to = pieces->last_to;
    return oldest;
}

/* Has the parser make a chunk while no piece is under way, unless that would mean waiting for a
 * task, or for a pipe without `may_wait`. */
static enum read_result parse_alone(struct pieces *pieces, bool may_wait, struct chunk *chunk,
                                    struct fault *fault)
{
    struct tape *const tape = pieces->tape;
    const bool held = tape_fill(tape, tape->position + pieces->shape.size, false);
    if ((!held || tape->position >= pieces->alone_until) && stream_is_busy(tape->stream.inner))
        return READ_LATER;
    if (!held && !tape->complete && !may_wait)
        return READ_LATER;
    return parser_next(pieces->parser, &pieces->shape, pieces->shape.size, chunk, fault);
}

/* Releases the oldest piece. Later pieces grow if this one had little room for its boundaries. From
 * the third miss in a row, the parser goes without pieces for a stretch that doubles with each
 * miss. */
static void retire(struct pieces *pieces, const struct piece *piece, bool joined)
{
    const size_t size = (size_t)(piece->view.to - piece->from);
    const bool cramped =
        piece->start == 0 || piece->end == 0 ||
        (piece->looked_back > FIRST_LOOK_BACK && piece->looked_back > size / LOOK_BACKS_PER_PIECE);
    if (cramped && size == pieces->size && size < LARGEST_GROWN_PIECE)
        pieces->size *= 2;
    pieces->misses = joined ? 0 : pieces->misses + 1;
    pieces->alone_until =
        pieces->misses < 3
            ? 0
            : piece->view.to + (size << size_min(pieces->misses - 2, MOST_DOUBLINGS));
    queue_release(pieces->queue);
}

static enum read_result next_of_pieces(struct feed *feed, bool may_wait, struct chunk *chunk,
                                       struct fault *fault)
{
    struct pieces *const pieces = (struct pieces *)feed;
    for (;;) {
        struct piece *const piece = submit_pieces(pieces, may_wait);
        if (piece == NULL)
            return parse_alone(pieces, may_wait, chunk, fault);
        if (queue_poll(pieces->queue) == NULL)
            return READ_LATER;
        const uint64_t at = parsed_to(pieces);
        if (piece->parsed && piece->start == at && pieces->tape->position <= piece->end &&
            parser_join(pieces->parser, piece->helper)) {
            chunk_swap(chunk, &piece->chunk);
            cache_put(&pieces->cache, &piece->chunk);
            tape_seek(pieces->tape, piece->end);
            retire(pieces, piece, true);
            return READ_MORE;
        }
        /* The piece cannot be joined now. The parser reads only up to its next boundary, from which
         * a piece can be joined again. */
        const uint64_t goal = piece->start > at ? piece->start : piece->end;
        if (piece->start <= at)
            retire(pieces, piece, false);
        if (goal > at)
            return parser_next(pieces->parser, &pieces->shape, (size_t)(goal - at), chunk, fault);
    }
}

static void release(struct feed *feed)
{
    struct pieces *const pieces = (struct pieces *)feed;
    queue_free(pieces->queue);
    for (size_t index = 0; index < pieces->cache.count; index++)
        chunk_free(&pieces->cache.spares[index].chunk);
    memory_free(pieces->cache.spares);
}

static enum read_result next_of_parser(struct feed *feed, bool may_wait, struct chunk *chunk,
                                       struct fault *fault)
{
    (void)may_wait; /* with one thread, no chunk is ever under way */
    const struct pieces *const pieces = (struct pieces *)feed;
    return parser_next(pieces->parser, &pieces->shape, pieces->shape.size, chunk, fault);
}

struct feed *feed_of_parser(struct parser *parser, struct chunk_shape shape, struct pool *pool)
{
    static const struct task_kind kind = {.urgency = URGENCY_PARSE,
                                          .size = sizeof(struct piece),
                                          .run = parse_piece,
                                          .release = free_piece};
    struct pieces *const pieces = memory_allocate(1, sizeof *pieces);
    *pieces =
        (struct pieces){.feed = {.next = next_of_parser, .name = parser->stream->origin->name},
                        .parser = parser,
                        .shape = shape};
    if (pool == NULL)
        return &pieces->feed;
    pieces->feed.next = next_of_pieces;
    pieces->feed.release = release;
    pieces->tape = tape_open(parser->stream, 0);
    parser->stream = &pieces->tape->stream;
    const size_t depth = PIECES_PER_THREAD * (size_t)pool_threads(pool);
    pieces->cache =
        (struct chunk_cache){.lock = PTHREAD_MUTEX_INITIALIZER,
                             .spares = memory_allocate(depth, sizeof(struct spare_chunk)),
                             .capacity = depth};
    pieces->queue = queue_create(pool, &kind, depth);
    pieces->size = size_max(shape.size, MARGINS_PER_PIECE * shape.margin);
    return &pieces->feed;
}
