#include "base/notes.h"

#include <stdarg.h>

#include "base/fault.h"

void notes_add(struct notes *notes, enum note_cause cause, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    message_format(text, format, arguments);
    va_end(arguments);
    buffer_append_byte(&notes->entries, (uint8_t)cause);
    buffer_append(&notes->entries, text, strlen(text) + 1);
}

void notes_append(struct notes *notes, const struct notes *from)
{
    if (!notes_are_empty(from))
        buffer_append_span(&notes->entries, buffer_span(&from->entries));
}

void notes_move(struct notes *notes, struct notes *from)
{
    notes_append(notes, from);
    notes_clear(from);
}

bool notes_next(const struct notes *notes, size_t *offset, struct note *note)
{
    if (*offset == notes->entries.length)
        return false;
    const uint8_t *const entry = notes->entries.bytes + *offset;
    *note = (struct note){(enum note_cause)entry[0], (const char *)entry + 1};
    *offset += 1 + strlen(note->text) + 1;
    return true;
}
