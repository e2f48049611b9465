/* Messages on standard error. */
#pragma once

#include "base/fault.h"

enum {
    MESSAGE_LINE_SIZE = 4 * MESSAGE_SIZE + 16, /* an escape takes up to four bytes */
};

/* Prints "dnagrep: MESSAGE", with control bytes escaped. Allocates nothing. */
void message_print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Makes the line that message_print would print, without its newline. */
void message_make_line(char line[MESSAGE_LINE_SIZE], const char *format, ...)
    __attribute__((format(printf, 2, 3)));
