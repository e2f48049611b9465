#include "base/spill.h"

#include <errno.h>
#include <unistd.h>

#include "base/ledger.h"
#include "base/temporary.h"

bool spill_write(struct spill *spill, struct span bytes)
{
    if (spill->error != 0)
        return false;
    if (!spill->open) {
        spill->descriptor = temporary_open();
        spill->open = spill->descriptor >= 0;
    }
    if (!spill->open || !temporary_write(spill->descriptor, spill->length, bytes))
        spill->error = errno;
    spill->length += bytes.length;
    return spill->error == 0;
}

bool spill_read(struct spill *spill, uint64_t offset, size_t length, struct buffer *target)
{
    for (size_t left = length; left > 0 && spill->error == 0;) {
        const ssize_t got = pread(spill->descriptor, buffer_reserve(target, left), left,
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
    if (spill->open)
        ledger_close(spill->descriptor);
    *spill = (struct spill){0};
}
