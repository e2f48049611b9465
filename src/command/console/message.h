/* What the command tells its caller: messages on standard error, and an exit status. */
#pragma once

#include "base/fault.h"

/* These are grep's. */
enum exit_status {
    STATUS_SELECTED = 0,
    STATUS_NOTHING = 1,
    STATUS_ERROR = 2,
};

enum {
    MESSAGE_LINE_SIZE = 4 * MESSAGE_SIZE + 16, /* an escape takes up to four bytes */
};

/* Prints "dnagrep: MESSAGE", with control bytes escaped. Allocates nothing. */
void message_print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Makes the line that message_print would print, without its newline. */
void message_make_line(char line[MESSAGE_LINE_SIZE], const char *format, ...)
    __attribute__((format(printf, 2, 3)));
