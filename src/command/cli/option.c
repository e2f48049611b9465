/* Questions about a row of the option table. */
#include "cli/option.h"

#include "engine/engine.h"

const char *option_choice(enum option_id id, size_t index)
{
    if (id != OPTION_ENGINE || index == 0)
        return index < OPTION_MOST_CHOICES ? option_table[id].choices[index] : NULL;
    const struct engine *const *engine = engine_list;
    while (*engine != NULL && --index > 0)
        engine++;
    return *engine != NULL ? (*engine)->name : NULL;
}

void option_append_choices(struct buffer *text, enum option_id id, const char *separator)
{
    for (size_t index = 0; option_choice(id, index) != NULL; index++)
        buffer_append_format(text, "%s%s", index > 0 ? separator : "", option_choice(id, index));
}

bool option_takes_file(enum option_id id)
{
    return option_table[id].value != NULL && strcmp(option_table[id].value, "FILE") == 0;
}
