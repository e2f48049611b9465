#include "base/temporary.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"

static const char *temporary_folder(void)
{
    const char *const folder = getenv("TMPDIR");
    return folder != NULL && folder[0] != '\0' ? folder : "/tmp";
}

FILE *temporary_open(void)
{
    struct buffer path = {0};
    buffer_append_format(&path, "%s/dnagrep-XXXXXX", temporary_folder());
    buffer_append_byte(&path, 0);
    const int descriptor = mkstemp((char *)path.bytes);
    FILE *file = NULL;
    if (descriptor >= 0 && unlink((char *)path.bytes) == 0)
        file = fdopen(descriptor, "w+");
    if (descriptor >= 0 && file == NULL)
        close(descriptor);
    buffer_free(&path);
    return file;
}

bool temporary_fail(const char *what, int error, struct fault *fault)
{
    return fault_set(fault,
                     "%s: cannot keep %s in a temporary file: %s; set TMPDIR to another folder",
                     temporary_folder(), what, strerror(error));
}
