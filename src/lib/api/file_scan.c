/* A pass pushes hits to its client, on whichever thread commits, and the library's caller pulls
 * them. So the pass runs on a thread of its own, and waits whenever it has filled a batch before
 * the caller is done with the last. All its memory is in one ledger, which is released when it has
 * ended. */
#include "api/file_scan.h"

#include <stdlib.h>
#include <time.h>

#include "api/collector.h"
#include "base/thread.h"
#include "search/pass.h"

enum {
    PATIENCE_NANOSECONDS = 50 * 1000 * 1000,
    NANOSECONDS_PER_SECOND = 1000 * 1000 * 1000,
    MOST_THREADS = 1024,
};

struct file_scan {
    struct collector collector; /* first, so that it can find the scan */
    unsigned threads;
    struct ledger *ledger;
    struct pool *pool;
    pthread_t thread;
    struct batch_store stores[2];
    bool read_out;         /* the input has ended */
    atomic_bool cancelled; /* by the caller, or by a fault */

    pthread_mutex_t lock; /* guards the next three */
    pthread_cond_t changed;
    const struct batch_store *offered; /* to the caller; NULL once it is done with it */
    bool taken;
    bool ended;

    enum dnagrep_fault_kind kind; /* final once `ended` */
    struct fault fault;
};

/* Offers the store to the caller, once that is done with the other one, and goes on in the other.
 */
static void hand_over(struct collector *collector)
{
    struct file_scan *const scan = (struct file_scan *)collector;
    const struct dnagrep_batch batch = batch_of(collector->store);
    if (batch.hit_count + batch.note_count == 0)
        return;
    pthread_mutex_lock(&scan->lock);
    while (scan->offered != NULL && !scan->cancelled)
        pthread_cond_wait(&scan->changed, &scan->lock);
    /* Cancelling cuts the input short, so what is found after that may be wrong. */
    if (scan->cancelled) {
        collector->chain.done = true;
    } else {
        scan->offered = collector->store;
        collector->store = &scan->stores[collector->store == scan->stores];
    }
    pthread_cond_broadcast(&scan->changed);
    pthread_mutex_unlock(&scan->lock);
    batch_store_clear(collector->store);
}

static enum verdict stop_with(struct file_scan *scan, enum dnagrep_fault_kind kind,
                              const struct fault *fault)
{
    if (scan->kind == DNAGREP_OK) {
        scan->kind = kind;
        scan->fault = *fault;
    }
    scan->cancelled = true;
    return VERDICT_FAILED;
}

static enum verdict go_on(struct file_scan *scan)
{
    hand_over(&scan->collector);
    if (scan->collector.chain.failed)
        return stop_with(scan, DNAGREP_BAD_FILE, &scan->collector.chain.fault);
    return scan->cancelled ? VERDICT_ALL_DONE : VERDICT_GO_ON;
}

static bool admit(void *context, struct input *input)
{
    const struct dnagrep_search *const search =
        ((const struct file_scan *)context)->collector.search;
    const struct needs needs = collector_needs(search);
    return input_admit(input, search->search, &needs);
}

static enum verdict begin(void *context, struct input *input)
{
    struct file_scan *const scan = context;
    const enum dnagrep_fault_kind kind = collector_begin_input(&scan->collector, input);
    return kind == DNAGREP_OK ? VERDICT_GO_ON : stop_with(scan, kind, &input->fault);
}

static enum verdict begin_chunk(void *context, struct input *input, struct chunk *chunk)
{
    collector_begin_chunk(&((struct file_scan *)context)->collector, input, chunk);
    return VERDICT_GO_ON;
}

static enum verdict take(void *context, struct input *input, const struct hit_range *range,
                         const void *draft)
{
    (void)draft;
    collector_take(&((struct file_scan *)context)->collector, input, range);
    return go_on(context);
}

static enum verdict end(void *context, struct input *input)
{
    (void)input;
    struct file_scan *const scan = context;
    scan->read_out = true;
    collector_end_input(&scan->collector);
    return go_on(scan);
}

/* A fault in reading comes after the input's end. An earlier one is of a regex that gave up. */
static enum verdict fail(void *context, const struct fault *fault)
{
    struct file_scan *const scan = context;
    return stop_with(scan, scan->read_out ? DNAGREP_BAD_FILE : DNAGREP_BAD_SEARCH, fault);
}

static bool check_paths(const struct file_scan *scan, bool indexed, struct fault *fault)
{
    const struct search_options *const options = &scan->collector.search->options;
    const char *const *const paths = scan->collector.given.paths;
    if (paths[0] == NULL)
        return fault_set(fault, "no file is named");
    if (options->paired != (paths[1] != NULL))
        return fault_set(
            fault, options->paired ? "--paired takes two files; for mates in one, use --interleaved"
                                   : "a second file needs --paired");
    if (options->paired && strcmp(paths[0], "-") == 0 && strcmp(paths[1], "-") == 0)
        return fault_set(fault,
                         "--paired cannot read both mates from standard input; use --interleaved");
    if (scan->threads > MOST_THREADS)
        return fault_set(fault, "at most %d threads can search one file", MOST_THREADS);
    return !indexed || input_check_index(options, paths[0], fault);
}

static void search_file(void *context)
{
    static const struct pass_client client = {.admit = admit,
                                              .begin = begin,
                                              .begin_chunk = begin_chunk,
                                              .take = take,
                                              .end = end,
                                              .fail = fail};
    struct file_scan *const scan = context;
    const char *const *const paths = scan->collector.given.paths;
    const bool indexed = paths[0] != NULL && input_is_index(paths[0]);
    if (!check_paths(scan, indexed, &scan->fault)) {
        scan->kind = DNAGREP_BAD_SEARCH;
        return;
    }
    scan->pool = pool_create(scan->threads > 0 ? scan->threads : pool_usual_threads(), NULL);
    pass_run(&(struct pass_request){
        .inputs = {.options = &scan->collector.search->options,
                   .source = {.pool = scan->pool, .kernels = simd_available(0)},
                   .indexed = indexed,
                   .cancelled = &scan->cancelled},
        .walk = walk_open(paths, paths[1] != NULL ? 2 : 1, (struct walk_options){0}),
        .client = &client,
        .context = scan,
    });
    if (scan->cancelled)
        return;
    collector_finish(&scan->collector);
    hand_over(&scan->collector);
}

static void *run(void *context)
{
    struct file_scan *const scan = context;
    const bool had_memory = ledger_run(scan->ledger, search_file, scan);
    scan->cancelled = true;
    pool_stop(scan->pool);
    if (!had_memory)
        scan->kind = DNAGREP_NO_MEMORY;
    pthread_mutex_lock(&scan->lock);
    scan->ended = true;
    pthread_cond_broadcast(&scan->changed);
    pthread_mutex_unlock(&scan->lock);
    return NULL;
}

struct file_scan *file_scan_start(const struct dnagrep_search *search, const char *const paths[2],
                                  unsigned threads)
{
    struct file_scan *const scan = malloc(sizeof *scan);
    if (scan == NULL)
        return NULL;
    *scan = (struct file_scan){
        .collector = {.search = search,
                      .given = {buffer_span(&search->strings), {paths[0], paths[1]}},
                      .store = scan->stores,
                      .hand_over = hand_over},
        .threads = threads,
        .ledger = ledger_create(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    if (scan->ledger != NULL && thread_start(&scan->thread, run, scan))
        return scan;
    ledger_release(scan->ledger);
    free(scan);
    return NULL;
}

static struct timespec deadline(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_REALTIME, &time);
    time.tv_nsec += PATIENCE_NANOSECONDS;
    time.tv_sec += time.tv_nsec / NANOSECONDS_PER_SECOND;
    time.tv_nsec %= NANOSECONDS_PER_SECOND;
    return time;
}

bool file_scan_next(struct file_scan *scan, struct dnagrep_batch *batch,
                    struct dnagrep_fault *fault)
{
    const struct timespec latest = deadline();
    /* The threads that still have memory may be waiting for a pipe. */
    if (ledger_is_exhausted(scan->ledger))
        scan->cancelled = true;
    pthread_mutex_lock(&scan->lock);
    if (scan->taken) {
        scan->offered = NULL;
        pthread_cond_broadcast(&scan->changed);
    }
    while (scan->offered == NULL && !scan->ended &&
           pthread_cond_timedwait(&scan->changed, &scan->lock, &latest) == 0)
        continue;
    scan->taken = scan->offered != NULL;
    *batch = scan->taken ? batch_of(scan->offered) : (struct dnagrep_batch){0};
    const bool more = scan->taken || !scan->ended;
    pthread_mutex_unlock(&scan->lock);
    api_fail(fault, more ? DNAGREP_OK : scan->kind, &scan->fault, &scan->collector.given);
    return more;
}

void file_scan_stop(struct file_scan *scan)
{
    if (scan == NULL)
        return;
    pthread_mutex_lock(&scan->lock);
    scan->cancelled = true;
    pthread_cond_broadcast(&scan->changed);
    pthread_mutex_unlock(&scan->lock);
    pthread_join(scan->thread, NULL);
    ledger_release(scan->ledger);
    free(scan);
}
