/* Maps reads by scanning the reference: a client of search/pass.h that turns hits into places. */

#include "base/memory.h"
#include "sam/batch.h"
#include "search/pass.h"

struct scan_client {
    const struct batch *batch;
    const struct matcher *matcher;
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
    input->goal = (struct finder_goal){.matcher = scan->matcher, .circles = CIRCLES_NONE};
    input->failed = !reader_expect_dna_records(
        &input->facts, "--sam", scan->batch->settings->search.alphabet_given, &input->fault);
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
        const uint32_t read = hit_pattern(hit);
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

static enum verdict fail(void *context, const struct fault *fault)
{
    struct scan_client *const scan = context;
    *scan->fault = *fault;
    scan->failed = true;
    return VERDICT_FAILED;
}

static enum verdict begin(void *context, struct input *input)
{
    struct scan_client *const scan = context;
    scan->records_before = scan->records_ended;
    return input->failed ? fail(scan, &input->fault) : VERDICT_GO_ON;
}

static enum verdict begin_chunk(void *context, struct input *input, struct chunk *chunk)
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
    return VERDICT_GO_ON;
}

static enum verdict take(void *context, struct input *input, const struct hit_range *range,
                         const void *draft)
{
    struct scan_client *const scan = context;
    console_show_progress(scan->batch->console, input->facts.name, range->chunk->stored_done,
                          input->facts.stored_size);
    if (draft == NULL)
        trace_places(scan->tracer, input, range, &scan->places);
    places_add_list(scan->batch->places, buffer_span(draft != NULL ? draft : &scan->places),
                    scan->records_before);
    return VERDICT_GO_ON;
}

static enum verdict end(void *context, struct input *input)
{
    (void)context;
    (void)input;
    return VERDICT_GO_ON;
}

static bool run_pass(const struct batch *batch, const struct matcher *matcher, struct fault *fault)
{
    static const struct pass_client client = {
        .admit = admit,
        .draft_size = sizeof(struct buffer),
        .create_drafter = create_tracer,
        .free_drafter = free_tracer,
        .draft = trace_places,
        .release_draft = release_draft,
        .begin = begin,
        .begin_chunk = begin_chunk,
        .take = take,
        .end = end,
        .fail = fail,
    };
    const struct settings *const settings = batch->settings;
    struct reference *const reference = batch->reference;
    struct scan_client scan = {.batch = batch, .matcher = matcher, .fault = fault};
    struct pass_request request = {
        .inputs = settings_inputs(settings),
        .walk = walk_open(settings->files, settings->file_count, settings->walk),
        .copies = &reference->copies,
        .client = &client,
        .context = &scan,
    };
    request.inputs.index = reference->index;
    scan.tracer = create_tracer(&scan);
    reference->copies.wanted = !batch->last;
    pass_run(&request);
    reference->records.known = true;
    walk_close(request.walk);
    free_tracer(scan.tracer);
    buffer_free(&scan.places);
    return !scan.failed;
}

static bool scan_for(const struct batch *batch, const struct query *query, struct fault *fault)
{
    const struct search_setup setup = settings_setup(batch->settings);
    struct buffer explanation = {0};
    const struct match_request request = {
        .rules = batch->settings->search.rules,
        .kernels = setup.kernels,
        .expected_letters = setup.expected_letters,
        .explanation = setup.explains && batch->first ? &explanation : NULL,
    };
    struct matcher *const matcher = needles_compile_query(query, &request, fault);
    console_print_lines(batch->console, buffer_span(&explanation));
    buffer_free(&explanation);
    const bool scanned = matcher != NULL && run_pass(batch, matcher, fault);
    matcher_free(matcher);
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
