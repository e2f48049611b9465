#include "base/message.h"

#include <stdio.h>

#include "base/bsd.h"

enum {
    LONGEST_ESCAPE = 4,
};

void message_format(char message[MESSAGE_SIZE], const char *format, va_list arguments)
{
    if (vsnprintf(message, MESSAGE_SIZE, format, arguments) < 0)
        message[0] = '\0';
}

bool fault_set(struct fault *fault, const char *format, ...)
{
    /* An argument may be the fault's own earlier message. */
    struct fault formatted;
    va_list arguments;
    va_start(arguments, format);
    message_format(formatted.message, format, arguments);
    va_end(arguments);
    *fault = formatted;
    return false;
}

/* Bytes past ASCII pass, so that names in UTF-8 stay readable. */
static void escape_controls(const char *message, char *escaped)
{
    for (; *message != '\0'; message++) {
        const unsigned char byte = (unsigned char)*message;
        if (byte < ' ' || byte == 0x7f)
            escaped = vis(escaped, byte, VIS_CSTYLE | VIS_OCTAL | VIS_TAB | VIS_NL, 0);
        else
            *escaped++ = *message;
    }
    *escaped = '\0';
}

void message_print(const char *format, ...)
{
    char message[MESSAGE_SIZE];
    char escaped[MESSAGE_SIZE * LONGEST_ESCAPE];
    va_list arguments;
    va_start(arguments, format);
    message_format(message, format, arguments);
    va_end(arguments);
    escape_controls(message, escaped);
    /* A failure here has nowhere to be reported. */
    (void)fprintf(stderr, "dnagrep: %s\n", escaped);
}
