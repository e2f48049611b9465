#include "base/fault.h"

#include <stdio.h>

void message_format(char message[MESSAGE_SIZE], const char *format, va_list arguments)
{
    if (vsnprintf(message, MESSAGE_SIZE, format, arguments) < 0)
        message[0] = '\0';
}

bool fault_set(struct fault *fault, const char *format, ...)
{
    /* An argument may be the fault's own earlier message. */
    struct fault formatted;
    formatted.error_number = 0;
    va_list arguments;
    va_start(arguments, format);
    message_format(formatted.message, format, arguments);
    va_end(arguments);
    *fault = formatted;
    return false;
}
