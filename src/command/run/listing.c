#include "run/settings.h"

#include "console/message.h"
#include "files/writer.h"
#include "print/escape.h"
#include "search/search.h"

/* The list always goes to standard output, so that adding --list-patterns to a command never
 * replaces the file named by --out. */
static bool print_patterns(const struct pattern_set *set, struct fault *fault)
{
    struct writer writer = {.sink = sink_open(NULL, false, NULL, fault)};
    if (writer.sink == NULL)
        return false;
    const unsigned escapes = sink_is_terminal(writer.sink) ? ESCAPE_CONTROLS : ESCAPE_SEPARATORS;
    bool printed = true;
    for (size_t index = 0; printed && index < set->count; index++) {
        const struct span name = pattern_name(set, index);
        escape_append(&writer.pending, name, escapes);
        buffer_append_byte(&writer.pending, '\t');
        /* A regex is shown as it was typed, since its letters are rewritten. */
        buffer_append(&writer.pending, "^", set->items[index].opens);
        escape_append(&writer.pending,
                      set->items[index].kind == PATTERN_REGEX ? pattern_source(set, index)
                                                              : pattern_letters(set, index),
                      escapes);
        buffer_append(&writer.pending, "$", set->items[index].closes);
        printed = writer_put(&writer, span_of_string("\n"), fault);
    }
    printed = printed && writer_flush(&writer, fault) && sink_finish(writer.sink, fault);
    writer_close(&writer);
    return printed;
}

enum exit_status listing_run(const struct settings *settings)
{
    struct fault fault;
    struct pattern_set set = {0};
    struct notes notes = {0};
    struct console *const console = console_create(settings->console);
    struct search *const search =
        search_create(&settings->search, settings_setup(settings), &fault);
    const enum alphabet alphabet =
        settings->search.alphabet_given ? settings->search.rules.letters.alphabet : ALPHABET_DNA;
    bool done = search != NULL && search_load(search, alphabet, &set, &notes, &fault);
    if (done)
        console_print_notes(console, &notes);
    done = done && print_patterns(&set, &fault);
    if (!done)
        message_print("%s", fault.message);
    search_free(search);
    console_free(console);
    notes_free(&notes);
    pattern_set_free(&set);
    return done ? STATUS_SELECTED : STATUS_ERROR;
}
