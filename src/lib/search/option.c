#include "search/option.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "engine/engine.h"

const char *option_choice(const struct option_row *row, size_t index)
{
    if (!row->names_engine || index == 0)
        return index < OPTION_MOST_CHOICES ? row->choices[index] : NULL;
    const struct engine *const *engine = engine_list;
    while (*engine != NULL && --index > 0)
        engine++;
    return *engine != NULL ? (*engine)->name : NULL;
}

void option_append_choices(struct buffer *text, const struct option_row *row, const char *separator)
{
    for (size_t index = 0; option_choice(row, index) != NULL; index++)
        buffer_append_format(text, "%s%s", index > 0 ? separator : "", option_choice(row, index));
}

const char *option_first_given(const struct option_use *uses, const option_id *list)
{
    while (*list != OPTION_NONE && !option_is_given(uses, *list))
        list++;
    return *list != OPTION_NONE ? uses[*list].spelling : NULL;
}

void option_use_value(struct option_use *use, const struct option_row *row, const char *value,
                      struct notes *notes)
{
    if (use->value != NULL && strcmp(use->value, value) != 0 && !row->repeats)
        notes_add(notes, NOTE_SECOND_VALUE,
                  "%s takes one value, so '%s' counts and '%s' does not; give it once",
                  use->spelling, value, use->value);
    use->value = value;
}

bool option_take_number(const struct option_value *value, uint64_t low, uint64_t high,
                        uint64_t *number)
{
    if (number_parse(span_of_string(value->text), low, high, number))
        return true;
    if (high == NUMBER_MAX)
        return fault_set(
            value->fault, "%s takes a whole number from %" PRIu64 " up%s, not '%s'", value->name,
            low, option_choice(value->row, 0) != NULL ? " or the word longest" : "", value->text);
    return fault_set(value->fault,
                     "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                     value->name, low, high, value->text);
}

bool option_take_small_number(const struct option_value *value, uint32_t low, uint32_t high,
                              uint32_t *number)
{
    uint64_t wide = 0;
    const bool valid = option_take_number(value, low, high, &wide);
    *number = (uint32_t)wide;
    return valid;
}

size_t option_take_choice(const struct option_value *value)
{
    for (size_t index = 0; option_choice(value->row, index) != NULL; index++) {
        if (strcmp(value->text, option_choice(value->row, index)) == 0)
            return index;
    }
    struct buffer choices = {0};
    option_append_choices(&choices, value->row, ", ");
    fault_set(value->fault, "%s takes one of %.*s; not '%s'", value->name,
              SPAN_SHOWN(buffer_span(&choices)), value->text);
    buffer_free(&choices);
    return SIZE_MAX;
}

bool option_refuse(struct fault *fault, const char *one, const char *other, const char *reason)
{
    return fault_set(fault, "%s cannot be used with %s: %s", one, other, reason);
}

bool option_check_conflicts(const struct option_use *uses, const struct conflict *conflicts,
                            size_t count, struct fault *fault)
{
    for (size_t index = 0; index < count; index++) {
        const char *const one = option_first_given(uses, conflicts[index].these);
        const char *const other = option_first_given(uses, conflicts[index].those);
        if (one != NULL && other != NULL)
            return option_refuse(fault, one, other, conflicts[index].reason);
    }
    return true;
}
