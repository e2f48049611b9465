#include "console/message.h"

#include <stdio.h>

#include "base/unicode.h"

#ifdef __APPLE__
#include <vis.h>
#else
/* libbsd asks which of two strnvis() we mean; we call neither. */
#define LIBBSD_NETBSD_VIS 1
#include <bsd/vis.h>
#endif

/* Other characters past ASCII pass, so that names in UTF-8 stay readable. */
static void escape_controls(struct span message, char *escaped)
{
    for (size_t at = 0; at < message.length;) {
        const bool control = utf8_is_control(message, at);
        for (const size_t end = utf8_next(message, at); at < end; at++) {
            const uint8_t byte = message.bytes[at];
            if (control)
                escaped = vis(escaped, byte, VIS_CSTYLE | VIS_OCTAL | VIS_TAB | VIS_NL, 0);
            else
                *escaped++ = (char)byte;
        }
    }
    *escaped = '\0';
}

__attribute__((format(printf, 2, 0))) static void make_line(char line[MESSAGE_LINE_SIZE],
                                                            const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE];
    message_format(message, format, arguments);
    escape_controls(span_of_string(message), stpcpy(line, "dnagrep: "));
}

void message_make_line(char line[MESSAGE_LINE_SIZE], const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    make_line(line, format, arguments);
    va_end(arguments);
}

void message_print(const char *format, ...)
{
    char line[MESSAGE_LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    make_line(line, format, arguments);
    va_end(arguments);
    /* A failure here has nowhere to be reported. */
    (void)fprintf(stderr, "%s\n", line);
}
