#include "base/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/ledger.h"
#include "base/sizes.h"

#define LONGEST_WRITE (1024 * MIB)

static const char *temporary_folder(void)
{
    const char *const folder = getenv("TMPDIR");
    return folder != NULL && folder[0] != '\0' ? folder : "/tmp";
}

int temporary_open(void)
{
    struct buffer path = {0};
    buffer_append_format(&path, "%s/dnagrep-XXXXXX", temporary_folder());
    buffer_append_byte(&path, 0);
    const int descriptor = mkostemp((char *)path.bytes, O_CLOEXEC);
    const bool nameless = descriptor >= 0 && unlink((char *)path.bytes) == 0;
    const int error = errno;
    buffer_free(&path);
    if (nameless)
        return ledger_adopt_descriptor(descriptor);
    if (descriptor >= 0)
        close(descriptor);
    errno = error;
    return -1;
}

bool temporary_write(int descriptor, uint64_t offset, struct span bytes)
{
    for (size_t done = 0; done < bytes.length;) {
        const ssize_t more =
            pwrite(descriptor, bytes.bytes + done, size_min(bytes.length - done, LONGEST_WRITE),
                   (off_t)(offset + done));
        if (more >= 0)
            done += (size_t)more;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool temporary_fail(const char *what, int error, struct fault *fault)
{
    return fault_set(fault,
                     "%s: cannot keep %s in a temporary file: %s; set TMPDIR to another folder",
                     temporary_folder(), what, strerror(error));
}
