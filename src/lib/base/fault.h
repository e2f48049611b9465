/* Diagnostics. Code that can fail fills a `struct fault` and returns false or NULL; whoever knows
 * the right moment prints it. A message is one line: file, place, cause, and the way out. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>

enum {
    MESSAGE_SIZE = 2048,
};

struct fault {
    char message[MESSAGE_SIZE];
    int error_number; /* the errno, if a file could not be opened, and otherwise 0 */
};

/* Always returns false, so that a caller can `return fault_set(...)`. */
bool fault_set(struct fault *fault, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As vsnprintf: a message that does not fit is truncated. */
void message_format(char message[MESSAGE_SIZE], const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
