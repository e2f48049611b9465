#include "search/input_size.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/names.h"
#include "base/sizes.h"

enum {
    MOST_SAMPLED_FILES = 32,
    USUAL_COMPRESSION = 3,
};

bool input_size_of(const char *path, uint64_t *size)
{
    struct stat status;
    const int result = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status);
    if (result != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

uint64_t input_size_expected(const struct settings *settings)
{
    const size_t sampled = size_min(settings->file_count, MOST_SAMPLED_FILES);
    uint64_t total = 0;
    if (settings->index_path != NULL)
        return input_size_of(settings->index_path, &total) ? total : 0;
    for (size_t index = 0; index < sampled; index++) {
        const char *const path = settings->files[index * settings->file_count / sampled];
        uint64_t size = 0;
        if (!input_size_of(path, &size))
            return 0;
        total += 1 + (name_says_compressed(path) ? USUAL_COMPRESSION * size : size);
    }
    return sampled > 0 ? total / sampled * settings->file_count : 0;
}
