#include "mapping/reference.h"

#include <errno.h>
#include <stdlib.h>

#include "base/temporary.h"
#include "index/tour.h"
#include "input/source/layers.h"
#include "input/source/source.h"
#include "input/source/walk.h"

struct member {
    char *path;
    FILE *copy; /* of a pipe */
};

struct reference {
    const struct settings *settings;
    struct console *console;
    struct reference_records records;
    struct tour tour; /* its index is NULL for files */
    struct member *members;
    size_t member_count;
    size_t member_capacity;

    bool more_passes;
    size_t next_member;
    struct reader *reader;
    uint64_t records_before; /* in earlier files */
    uint64_t records_ended;
};

static void add_record(struct reference_records *records, struct span id, uint64_t number,
                       uint64_t length)
{
    struct buffer made_up = {0};
    if (id.length == 0) {
        chunk_append_made_up_id(&made_up, number, false);
        id = buffer_span(&made_up);
    }
    records->lengths = memory_grow(records->lengths, &records->capacity, records->names.count + 1,
                                   sizeof *records->lengths);
    records->lengths[records->names.count] = length;
    pattern_set_add(&records->names, id, id, false);
    buffer_free(&made_up);
}

/* A line of SAM cannot cross the origin. */
static void warn_of_circles(struct reference *reference)
{
    struct notes notes = {0};
    notes_add(&notes, NOTE_CIRCLE_AS_LINE,
              "warning: --sam takes circular records as linear, so a read that spans an origin is "
              "unmapped; --tsv in its place finds it");
    console_print_notes(reference->console, &notes);
    notes_free(&notes);
}

static bool may_read(const struct sink *output, const char *path, struct fault *fault)
{
    return !sink_is_file(output, path) || source_refuse_output(path, fault);
}

static bool open_index(struct reference *reference, const char *path, struct fault *fault)
{
    struct index *const index = reference->tour.index = index_open(path, fault);
    struct buffer name = {0};
    if (index == NULL)
        return false;
    for (uint64_t number = 0; number < index->end.record_count && !index->pages.failed; number++) {
        const struct index_record record = index_record(index, number);
        name.length = 0;
        index_append_name(index, number, &name);
        add_record(&reference->records, buffer_span(&name), number + 1,
                   record.newline - record.start);
    }
    buffer_free(&name);
    if (index->end.circular_count > 0)
        warn_of_circles(reference);
    reference->records.known = true;
    route_plan(&reference->tour.route, index, NULL);
    return index_sound(index, fault);
}

static bool list_files(struct reference *reference, const struct sink *output, struct fault *fault)
{
    const struct settings *const settings = reference->settings;
    struct walk *const walk = walk_open(settings->files, settings->file_count, settings->recursive);
    enum walk_result result = WALK_FILE;
    for (char *path = NULL;
         result == WALK_FILE && (result = walk_next(walk, &path, fault)) == WALK_FILE;) {
        reference->members = memory_grow(reference->members, &reference->member_capacity,
                                         reference->member_count + 1, sizeof *reference->members);
        reference->members[reference->member_count++] = (struct member){path, NULL};
        result = may_read(output, path, fault) ? WALK_FILE : WALK_FAULT;
    }
    walk_close(walk);
    return result == WALK_END;
}

struct reference *reference_open(const struct settings *settings, const struct sink *output,
                                 struct console *console, struct fault *fault)
{
    struct reference *reference = memory_zeroed(1, sizeof *reference);
    const char *const index = settings->index_path;
    reference->settings = settings;
    reference->console = console;
    if (index != NULL ? may_read(output, index, fault) && open_index(reference, index, fault)
                      : list_files(reference, output, fault))
        return reference;
    reference_close(reference);
    return NULL;
}

void reference_close(struct reference *reference)
{
    if (reference == NULL)
        return;
    if (reference->reader != NULL)
        reader_close(reference->reader);
    for (size_t at = 0; at < reference->member_count; at++) {
        free(reference->members[at].path);
        if (reference->members[at].copy != NULL)
            (void)fclose(reference->members[at].copy); /* nothing in it is needed any more */
    }
    route_free(&reference->tour.route);
    index_close(reference->tour.index);
    pattern_set_free(&reference->records.names);
    free(reference->records.lengths);
    free(reference->members);
    free(reference);
}

struct index *reference_index(const struct reference *reference)
{
    return reference->tour.index;
}

const struct reference_records *reference_records(const struct reference *reference)
{
    return &reference->records;
}

void reference_rewind(struct reference *reference, bool more_passes)
{
    reference->tour = (struct tour){.index = reference->tour.index, .route = reference->tour.route};
    reference->more_passes = more_passes;
    reference->next_member = 0;
    reference->records_ended = 0;
}

/* Takes over the stream. */
static bool keep_copy(struct member *member, struct stream *stream, struct fault *fault)
{
    member->copy = temporary_open();
    bool copied = member->copy != NULL;
    for (struct span bytes; copied && (bytes = stream_peek(stream, 1)).length > 0;
         stream_skip(stream, bytes.length))
        copied = fwrite(bytes.bytes, bytes.length, 1, member->copy) == 1;
    if (!copied || fflush(member->copy) != 0)
        copied = temporary_fail("a reference from a pipe", errno, fault);
    else if (stream->failed)
        copied = fault_set(fault, "%s", stream->fault.message);
    stream_close(stream);
    return copied;
}

static struct stream *open_bytes(const struct reference *reference, struct member *member,
                                 struct fault *fault)
{
    const char *const name = source_name(member->path);
    if (member->copy == NULL) {
        struct stream *const stream = file_open(member->path, name, fault);
        if (stream == NULL || !reference->more_passes ||
            (stream->origin->regular && strcmp(member->path, "-") != 0))
            return stream;
        if (!keep_copy(member, stream, fault))
            return NULL;
    }
    struct fault path;
    fault_set(&path, "/dev/fd/%d", fileno(member->copy));
    if (fseek(member->copy, 0, SEEK_SET) == 0)
        return file_open(path.message, name, fault);
    temporary_fail("a reference from a pipe", errno, fault);
    return NULL;
}

static bool open_member(struct reference *reference, struct fault *fault)
{
    const struct settings *const settings = reference->settings;
    const struct reader_request request = {
        .format = settings->format, .kernels = settings->kernels, .gaps = settings->gaps};
    struct stream *stream =
        open_bytes(reference, &reference->members[reference->next_member++], fault);
    if (stream != NULL)
        stream = source_decode(stream, settings->threads, fault);
    if (stream != NULL)
        reference->reader = reader_of_stream(stream, &request, fault);
    reference->records_before = reference->records_ended;
    return reference->reader != NULL &&
           reader_expect_dna_records(reference->reader, "--sam", settings->alphabet_given, fault);
}

static void note_records(struct reference *reference, struct chunk *chunk)
{
    const struct input_facts *const facts = reader_facts(reference->reader);
    const size_t ended = chunk->record_count - chunk->last_continues;
    reference->records_ended += ended;
    console_show_progress(reference->console, facts->name, chunk->stored_done, facts->stored_size);
    if (reference->records.known)
        return;
    console_print_notes(reference->console, &chunk->notes);
    for (size_t index = 0; index < ended; index++)
        add_record(&reference->records, chunk_record_id(chunk, &chunk->records[index]),
                   chunk->first_number + index,
                   (index == 0 ? chunk->first_offset : 0) + chunk->records[index].length);
}

static enum read_result read_files(struct reference *reference, const struct chunk_shape *shape,
                                   struct chunk *chunk, struct fault *fault)
{
    chunk_clear(chunk);
    if (reference->reader == NULL && reference->next_member == reference->member_count) {
        reference->records.known = true;
        return READ_LAST;
    }
    if (reference->reader == NULL && !open_member(reference, fault))
        return READ_FAULT;
    const enum read_result result = reader_next(reference->reader, shape, chunk, fault);
    note_records(reference, chunk);
    if (reference->records_ended + chunk->last_continues > reference->records.names.count &&
        reference->records.known) {
        fault_set(fault, "%s: the file changed while reads were mapped to it",
                  reader_facts(reference->reader)->name);
        return READ_FAULT;
    }
    if (result == READ_LAST) {
        reader_close(reference->reader);
        reference->reader = NULL;
    }
    return result == READ_FAULT ? READ_FAULT : READ_MORE;
}

enum read_result reference_next(struct reference *reference, const struct chunk_shape *shape,
                                struct chunk *chunk, struct fault *fault)
{
    const enum read_result result = reference->tour.index != NULL
                                        ? tour_next(&reference->tour, shape, chunk, fault)
                                        : read_files(reference, shape, chunk, fault);
    chunk->first_number += reference->records_before - 1;
    for (size_t index = 0; index < chunk->record_count; index++) {
        if (chunk->records[index].circular)
            warn_of_circles(reference);
        chunk->records[index].circular = false;
    }
    return result;
}
