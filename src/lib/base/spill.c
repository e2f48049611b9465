#include "base/spill.h"

#include <errno.h>
#include <unistd.h>

#include "base/temporary.h"

bool spill_write(struct spill *spill, struct span bytes)
{
    if (spill->error != 0)
        return false;
    if (spill->file == NULL)
        spill->file = temporary_open();
    if (spill->file == NULL ||
        (bytes.length > 0 && fwrite(bytes.bytes, bytes.length, 1, spill->file) != 1) ||
        fflush(spill->file) != 0)
        spill->error = errno;
    spill->length += bytes.length;
    return spill->error == 0;
}

bool spill_read(struct spill *spill, uint64_t offset, size_t length, struct buffer *target)
{
    for (size_t left = length; left > 0 && spill->error == 0;) {
        const ssize_t got = pread(fileno(spill->file), buffer_reserve(target, left), left,
                                  (off_t)(offset + length - left));
        if (got > 0) {
            target->length += (size_t)got;
            left -= (size_t)got;
        } else if (got == 0 || errno != EINTR) {
            spill->error = got == 0 ? EIO : errno;
        }
    }
    return spill->error == 0;
}

bool spill_check(const struct spill *spill, const char *what, struct fault *fault)
{
    return spill->error == 0 || temporary_fail(what, spill->error, fault);
}

void spill_clear(struct spill *spill)
{
    /* The contents are no longer wanted, so a failure to close loses nothing. */
    if (spill->file != NULL)
        (void)fclose(spill->file);
    *spill = (struct spill){0};
}
