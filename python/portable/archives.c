/* What the static archives in the wheel's extension call, beyond the functions that glibc 2.17 and
 * musl both have. A link that finds anything else missing fails (mk/python.mk). */
#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): others chose them */
void bz_internal_error(int code);
void *__memcpy_chk(void *target, const void *source, size_t size, size_t room);
void *__memmove_chk(void *target, const void *source, size_t size, size_t room);
void *__memset_chk(void *target, int byte, size_t size, size_t room);

/* bzip2 without stdio calls this for a bug of its own, never for bad input. */
void bz_internal_error(int code)
{
    (void)code;
    abort();
}

/* Distributions build with _FORTIFY_SOURCE, whose checked functions musl lacks. */
static size_t checked(size_t size, size_t room)
{
    if (size > room)
        abort();
    return size;
}

void *__memcpy_chk(void *target, const void *source, size_t size, size_t room)
{
    return memcpy(target, source, checked(size, room));
}

void *__memmove_chk(void *target, const void *source, size_t size, size_t room)
{
    return memmove(target, source, checked(size, room));
}

void *__memset_chk(void *target, int byte, size_t size, size_t room)
{
    return memset(target, byte, checked(size, room));
}
/* NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming) */
