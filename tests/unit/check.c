#include "check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"

/* SplitMix64 */
uint64_t random_next(struct random *random)
{
    uint64_t mixed = random->state += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
}

size_t random_below(struct random *random, size_t bound)
{
    return (size_t)(random_next(random) % bound);
}

size_t random_between(struct random *random, size_t low, size_t high)
{
    return low + random_below(random, high - low + 1);
}

bool random_one_in(struct random *random, size_t chances)
{
    return random_below(random, chances) == 0;
}

void random_letters(struct random *random, const char *alphabet, uint8_t *target, size_t length)
{
    const size_t choices = strlen(alphabet);
    for (size_t at = 0; at < length; at++)
        target[at] = (uint8_t)alphabet[random_below(random, choices)];
}

struct pool *random_pool(struct random *random)
{
    return random_one_in(random, 2) ? NULL
                                    : pool_create((unsigned)random_between(random, 2, 4), NULL);
}

bool check_failed(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("# ");
    vprintf(format, arguments);
    printf("\n");
    (void)fflush(stdout); /* a fuzz target aborts next */
    va_end(arguments);
    return false;
}

static bool always_holds(const struct property *property, unsigned long percent)
{
    const unsigned long cases = (property->cases * percent + 99) / 100;
    for (unsigned long seed = 0; seed < cases; seed++) {
        struct random random = {seed};
        if (!property->holds(&random))
            return check_failed("with seed %lu", seed);
    }
    return true;
}

int check_properties(const struct property *properties, size_t count)
{
    const char *const scale = getenv("TEST_PERCENT");
    const unsigned long given = scale != NULL ? strtoul(scale, NULL, 10) : 0;
    int status = EXIT_SUCCESS;
    printf("1..%zu\n", count);
    for (size_t index = 0; index < count; index++) {
        const bool holds = always_holds(&properties[index], given > 0 ? given : 100);
        printf("%s %zu %s\n", holds ? "ok" : "not ok", index + 1, properties[index].name);
        if (!holds || fflush(stdout) != 0)
            status = EXIT_FAILURE;
    }
    return status;
}

char *check_temporary_file(void)
{
    const char *const folder = getenv("TMPDIR");
    struct buffer path = {0};
    buffer_append_format(&path, "%s/dnagrep-test-XXXXXX", folder != NULL ? folder : "/tmp");
    buffer_append_byte(&path, '\0');
    const int descriptor = mkstemp((char *)path.bytes);
    if (descriptor < 0 || close(descriptor) != 0)
        abort();
    return (char *)path.bytes;
}

bool check_save(const char *path, struct span bytes)
{
    FILE *const stream = fopen(path, "wb");
    const bool written =
        stream != NULL && (bytes.length == 0 || fwrite(bytes.bytes, bytes.length, 1, stream) == 1);
    return stream != NULL && fclose(stream) == 0 && written;
}
