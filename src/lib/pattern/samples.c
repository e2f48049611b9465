#include "pattern/samples.h"

#include "base/memory.h"

bool samples_have_two_barcodes(const struct pattern_set *patterns)
{
    for (size_t index = 0; index < patterns->count; index++) {
        if (patterns->items[index].partner == PARTNER_NEXT)
            return true;
    }
    return false;
}

static struct span without_ending(struct span name, const char *ending)
{
    const struct span wanted = span_of_string(ending);
    if (name.length > wanted.length &&
        span_equals(span_slice(name, name.length - wanted.length, name.length), wanted))
        name.length -= wanted.length;
    return name;
}

/* A row's patterns are NAME_F and NAME_R. If the row has no name they are named by their letters,
 * which are then joined as in an Illumina header. */
static void append_row_name(struct span first, struct span second, struct buffer *name)
{
    const struct span stem = without_ending(first, "_F");
    if (stem.length < first.length && span_equals(stem, without_ending(second, "_R"))) {
        buffer_append_span(name, stem);
        return;
    }
    buffer_append_span(name, first);
    buffer_append_byte(name, '+');
    buffer_append_span(name, second);
}

struct samples samples_of(const struct pattern_set *patterns)
{
    struct samples samples = {.of_pattern = memory_allocate(patterns->count, sizeof(uint32_t))};
    struct buffer name = {0};
    for (size_t index = 0; index < patterns->count; index++) {
        const enum pattern_partner partner = patterns->items[index].partner;
        name.length = 0;
        if (partner == PARTNER_NEXT)
            append_row_name(pattern_name(patterns, index), pattern_name(patterns, index + 1),
                            &name);
        else
            buffer_append_span(&name, pattern_name(patterns, index));
        if (partner != PARTNER_PREVIOUS)
            pattern_set_add(&samples.names, buffer_span(&name), span_of_string(""), PATTERN_PLAIN);
        samples.of_pattern[index] = (uint32_t)samples.names.count - 1;
    }
    buffer_free(&name);
    return samples;
}

void samples_free(struct samples *samples)
{
    pattern_set_free(&samples->names);
    memory_free(samples->of_pattern);
}
