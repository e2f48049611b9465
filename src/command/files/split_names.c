#include "files/split_names.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <stdlib.h>

static uint8_t safe_byte(struct span name, size_t at)
{
    const uint8_t byte = name.bytes[at];
    return ascii_is_alphanumeric(byte) || byte == '-' || byte == '+' || (byte == '.' && at > 0)
               ? byte
               : '_';
}

static int compare_as_files(const void *left, const void *right)
{
    const struct span one = *(const struct span *)left;
    const struct span other = *(const struct span *)right;
    for (size_t at = 0; at < size_min(one.length, other.length); at++) {
        const int order = ascii_lower(safe_byte(one, at)) - ascii_lower(safe_byte(other, at));
        if (order != 0)
            return order;
    }
    return (one.length > other.length) - (one.length < other.length);
}

bool split_names_collect(struct split_names *names, const struct pattern_set *patterns,
                         struct fault *fault)
{
    struct span *const items = memory_allocate(patterns->count, sizeof *items);
    *names = (struct split_names){items, 0};
    for (size_t index = 0; index < patterns->count; index++)
        items[index] = pattern_name(patterns, index);
    qsort(items, patterns->count, sizeof *items, compare_as_files);
    for (size_t index = 0; index < patterns->count; index++) {
        if (names->count == 0 || compare_as_files(&items[names->count - 1], &items[index]) != 0)
            items[names->count++] = items[index];
        else if (!span_equals(items[names->count - 1], items[index]))
            return fault_set(fault,
                             "--split: patterns '%.*s' and '%.*s' would share a file, whose name "
                             "has only letters, "
                             "digits and - _ + . in either case; rename one",
                             SPAN_SHOWN(items[names->count - 1]), SPAN_SHOWN(items[index]));
    }
    return true;
}

size_t split_names_find(const struct split_names *names, struct span name)
{
    const struct span *const found =
        bsearch(&name, names->items, names->count, sizeof name, compare_as_files);
    return found != NULL && span_equals(*found, name) ? (size_t)(found - names->items)
                                                      : names->count;
}

char *split_names_path(const char *template, struct span name)
{
    struct buffer path = {0};
    /* Without the "./", a pattern named "-" would be written to standard output. */
    buffer_append_string(&path, strcmp(template, "{}") == 0 ? "./" : "");
    for (const char *mark = NULL; (mark = strstr(template, "{}")) != NULL; template = mark + 2) {
        buffer_append(&path, template, (size_t)(mark - template));
        for (size_t at = 0; at < name.length; at++)
            buffer_append_byte(&path, safe_byte(name, at));
    }
    buffer_append(&path, template, strlen(template) + 1);
    return (char *)path.bytes;
}
