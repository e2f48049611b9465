/* Diagnostics. Code that can fail fills a `struct fault` and returns false or NULL; whoever knows
 * the right moment prints it. A message is one line: file, place, cause, and the way out. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>

enum {
    MESSAGE_SIZE = 2048,
    MESSAGE_LINE_SIZE = 4 * MESSAGE_SIZE + 16, /* an escape takes up to four bytes */
};

struct fault {
    char message[MESSAGE_SIZE];
};

/* Always returns false, so that a caller can `return fault_set(...)`. */
bool fault_set(struct fault *fault, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Prints "dnagrep: MESSAGE" on standard error, with control bytes escaped. Allocates nothing. */
void message_print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Makes the line that message_print would print, without its newline. */
void message_make_line(char line[MESSAGE_LINE_SIZE], const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* As vsnprintf: a message that does not fit is truncated. */
void message_format(char message[MESSAGE_SIZE], const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
