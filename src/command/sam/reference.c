#include "sam/reference.h"

#include "base/memory.h"
#include "input/source/source.h"
#include "search/pass.h"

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
    pattern_set_add(&records->names, id, id, PATTERN_PLAIN);
    buffer_free(&made_up);
}

/* A SAM alignment cannot cross a record's origin, so circular records are searched as linear. */
static void warn_of_circles(struct notes *notes)
{
    notes_add(notes, NOTE_CIRCLE_AS_LINE,
              "warning: --sam takes circular records as linear, so a read that spans an origin is "
              "unmapped; --tsv in its place finds it");
}

static bool open_index(struct reference *reference, const char *path, struct console *console,
                       struct fault *fault)
{
    struct index *const index = reference->index = index_open(path, fault);
    struct buffer name = {0};
    struct notes notes = {0};
    if (index == NULL)
        return false;
    for (uint64_t number = 0; number < index->end.record_count && !index->pages.failed; number++) {
        const struct index_record record = index_record(index, number);
        name.length = 0;
        index_append_name(index, number, &name);
        add_record(&reference->records, buffer_span(&name), number + 1,
                   record.newline - record.start);
    }
    if (index->end.circular_count > 0)
        warn_of_circles(&notes);
    console_print_notes(console, &notes);
    notes_free(&notes);
    buffer_free(&name);
    reference->records.known = true;
    return index_sound(index, fault);
}

/* Checks the inputs' paths up front, so that a mistake is reported before any reads are consumed
 * from a pipe. */
static bool check_paths(const struct settings *settings, const struct sink *output,
                        struct fault *fault)
{
    struct walk *const walk = walk_open(settings->files, settings->file_count, settings->walk);
    enum walk_result result = WALK_FILE;
    for (char *path = NULL;
         result == WALK_FILE && (result = walk_next(walk, &path, fault)) == WALK_FILE;
         memory_free(path)) {
        if (sink_is_file(output, path) && !source_refuse_output(path, fault))
            result = WALK_FAULT;
    }
    walk_close(walk);
    return result == WALK_END;
}

bool reference_open(struct reference *reference, const struct settings *settings,
                    const struct sink *output, struct console *console, struct fault *fault)
{
    return check_paths(settings, output, fault) &&
           (!settings->indexed || open_index(reference, settings->files[0], console, fault));
}

void reference_close(struct reference *reference)
{
    source_copies_free(&reference->copies);
    index_close(reference->index);
    pattern_set_free(&reference->records.names);
    memory_free(reference->records.lengths);
}

void reference_add_records(struct reference *reference, struct chunk *chunk)
{
    bool circular = false;
    for (size_t index = 0; index + chunk->last_continues < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        circular |= record->circular;
        add_record(&reference->records, chunk_record_id(chunk, record), chunk->first_number + index,
                   (index == 0 ? chunk->first_offset : 0) + record->length);
    }
    if (circular)
        warn_of_circles(&chunk->notes);
}
