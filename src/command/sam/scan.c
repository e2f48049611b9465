/* Maps reads by scanning the reference: a client of run/pass.h that turns hits into places. */

#include "base/memory.h"
#include "sam/batch.h"
#include "search/input_size.h"
#include "search/pass.h"

struct scan_client {
    const struct batch *batch;
    struct matcher matcher;
    struct tracer *tracer; /* for ranges that have no draft */
    struct buffer places;
    uint64_t records_before; /* in earlier inputs */
    uint64_t records_ended;
    struct fault *fault;
    bool failed;
};

/* One thread's memory for tracing the alignments of hits. */
struct tracer {
    const struct batch *batch;
    struct buffer ops;
};

static bool admit(void *context, struct input *input)
{
    const struct scan_client *const scan = context;
    input->matcher = scan->matcher;
    input->failed = !reader_expect_dna_records(
        &input->facts, "--sam", scan->batch->settings->alphabet_given, &input->fault);
    return !input->failed;
}

static void *create_tracer(void *context)
{
    struct tracer *const tracer = memory_zeroed(1, sizeof *tracer);
    tracer->batch = ((const struct scan_client *)context)->batch;
    return tracer;
}

static void free_tracer(void *tracer)
{
    buffer_free(&((struct tracer *)tracer)->ops);
    memory_free(tracer);
}

/* Replaces the draft with the places of the range's wanted hits. Their record numbers count from
 * the start of this input, and `take` adds the records of earlier inputs. */
static size_t trace_places(void *memory, const struct input *input, const struct hit_range *range,
                           void *draft)
{
    (void)input;
    struct tracer *const tracer = memory;
    struct buffer *const list = draft;
    const struct query *const query = tracer->batch->query;
    const struct chunk *const chunk = range->chunk;
    list->length = 0;
    for (size_t at = 0, record = 0; at < range->count; at++) {
        const struct hit *const hit = &range->hits[at];
        const uint32_t read = query->needles[hit->needle].pattern;
        if (!places_wanted(tracer->batch->places, read, hit->errors))
            continue;
        record = chunk_find_record(chunk, record, hit->start);
        const struct place where = {
            .record = chunk->first_number - 1 + record,
            .start =
                (record == 0 ? chunk->first_offset : 0) + hit->start - chunk->records[record].start,
            .read = read,
        };
        place_append(list, query, hit, chunk->letters.bytes, where, &tracer->ops);
    }
    return list->length;
}

static void release_draft(void *list)
{
    buffer_free(list);
}

static enum report_verdict fail(void *context, const struct fault *fault)
{
    struct scan_client *const scan = context;
    *scan->fault = *fault;
    scan->failed = true;
    return REPORT_FAILED;
}

static enum report_verdict begin(void *context, struct input *input)
{
    struct scan_client *const scan = context;
    scan->records_before = scan->records_ended;
    return input->failed ? fail(scan, &input->fault) : REPORT_GO_ON;
}

static enum report_verdict note(void *context, struct input *input, struct chunk *chunk)
{
    struct scan_client *const scan = context;
    struct reference *const reference = scan->batch->reference;
    scan->records_ended += chunk->record_count - chunk->last_continues;
    if (!reference->records.known) {
        reference_add_records(reference, chunk);
        console_print_notes(scan->batch->console, &chunk->notes);
    } else if (scan->records_ended + chunk->last_continues > reference->records.names.count) {
        struct fault fault;
        fault_set(&fault, "%s: the file changed while reads were mapped to it", input->facts.name);
        return fail(scan, &fault);
    }
    return REPORT_GO_ON;
}

static enum report_verdict take(void *context, struct input *input, const struct hit_range *range,
                                const void *draft)
{
    struct scan_client *const scan = context;
    if (draft == NULL)
        trace_places(scan->tracer, input, range, &scan->places);
    places_add_list(scan->batch->places, buffer_span(draft != NULL ? draft : &scan->places),
                    scan->records_before);
    return REPORT_GO_ON;
}

static enum report_verdict end(void *context, struct input *input)
{
    (void)context;
    (void)input;
    return REPORT_GO_ON;
}

static bool run_pass(const struct batch *batch, const struct query *query, const struct plan *plan,
                     struct fault *fault)
{
    static const struct pass_client client = {
        NULL,          admit,       sizeof(struct buffer),
        create_tracer, free_tracer, trace_places,
        release_draft, begin,       note,
        take,          end,         fail,
    };
    struct reference *const reference = batch->reference;
    struct scan_client scan = {
        batch, {.legend.query = query, .plan = plan, .circles = CIRCLES_NONE}, .fault = fault};
    struct walk *const walk = pass_open_walk(batch->settings);
    scan.tracer = create_tracer(&scan);
    reference->copies.wanted = !batch->last;
    pass_run(&(struct pass_request){batch->settings, batch->console, walk, reference->index,
                                    &reference->copies, &client, &scan});
    reference->records.known = true;
    walk_close(walk);
    free_tracer(scan.tracer);
    buffer_free(&scan.places);
    return !scan.failed;
}

static bool scan_for(const struct batch *batch, const struct query *query, struct fault *fault)
{
    const struct settings *const settings = batch->settings;
    const struct plan_request request = {query, settings->engine, settings->kernels,
                                         .expected_letters = input_size_expected(settings)};
    struct plan *const plan = plan_create(&request, fault);
    if (plan == NULL)
        return false;
    if (settings->explain && batch->first) {
        struct buffer text = {0};
        plan_explain(plan, &text);
        console_print_lines(batch->console, buffer_span(&text));
        buffer_free(&text);
    }
    const bool scanned = run_pass(batch, query, plan, fault);
    plan_free(plan);
    return scanned;
}

bool batch_scan(const struct batch *batch, struct fault *fault)
{
    struct query left = *batch->query;
    struct needle *const needles = memory_allocate(left.needle_count, sizeof *needles);
    left.needles = needles;
    left.needle_count = 0;
    for (size_t at = 0; at < batch->query->needle_count; at++) {
        if (batch->unplaced[batch->query->needles[at].pattern])
            needles[left.needle_count++] = batch->query->needles[at];
    }
    /* Even with no reads left, a pass is needed if the header's records are not yet known. */
    const bool scanned = (left.needle_count == 0 && batch->reference->records.known) ||
                         scan_for(batch, &left, fault);
    memory_free(needles);
    return scanned;
}
