#include "caller.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>

enum {
    WATCHED_DESCRIPTORS = 64,
};

static size_t count_options(const struct wish *wish)
{
    size_t count = 0;
    while (count < CALLER_MOST_OPTIONS && wish->options[count].name != NULL)
        count++;
    return count;
}

void wish_add_option(struct wish *wish, const char *name, const char *value)
{
    const size_t count = count_options(wish);
    if (count == CALLER_MOST_OPTIONS)
        abort();
    wish->options[count] = (struct dnagrep_option){name, value};
}

struct dnagrep_search *wish_compile(const struct wish *wish, struct dnagrep_fault *fault)
{
    size_t count = 0;
    while (count < CALLER_MOST_PATTERNS && wish->patterns[count].text != NULL)
        count++;
    return dnagrep_compile(wish->patterns, count, wish->options, count_options(wish), fault);
}

#define SHOWN(text) (int)(text).length, (text).bytes

void caller_describe(const struct dnagrep_hit *hit, struct buffer *lines)
{
    buffer_append_format(lines, "%" PRIu64 " %" PRIu64 " %.*s %" PRIu64 " %.*s %.*s %.*s",
                         hit->start, hit->end, SHOWN(hit->strand), hit->errors, SHOWN(hit->pattern),
                         SHOWN(hit->match), SHOWN(hit->cigar));
    for (size_t index = 0; index < hit->part_count; index++) {
        const struct dnagrep_part *const part = hit->parts[index];
        buffer_append_format(lines, ", %.*s %" PRIu64 " %" PRIu64 " %" PRIu64 " %.*s",
                             SHOWN(part->name), part->start, part->end, part->errors,
                             SHOWN(part->match));
    }
    buffer_append_byte(lines, '\n');
}

void caller_take_all(struct dnagrep_scanner *scanner, struct buffer *lines, struct buffer *notes,
                     struct dnagrep_fault *fault)
{
    for (struct dnagrep_batch batch; dnagrep_next(scanner, &batch, fault);) {
        for (size_t index = 0; index < batch.hit_count; index++)
            caller_describe(batch.hits[index], lines);
        for (size_t index = 0; notes != NULL && index < batch.note_count; index++)
            buffer_append_format(notes, "%s\n", batch.notes[index]);
    }
}

size_t caller_count_descriptors(int lacking)
{
    size_t count = 0;
    for (int descriptor = 0; descriptor < WATCHED_DESCRIPTORS; descriptor++) {
        const int flags = fcntl(descriptor, F_GETFD);
        count += flags >= 0 && (flags & lacking) == 0;
    }
    return count;
}
