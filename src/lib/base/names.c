#include "base/names.h"

#include <string.h>
#include <strings.h>

/* The length of the first of `endings` that the path's first `length` bytes end in, or 0. */
static size_t ending_among(const char *path, size_t length, const char *const *endings)
{
    for (; *endings != NULL; endings++) {
        const size_t size = strlen(*endings);
        if (length >= size && strncasecmp(path + length - size, *endings, size) == 0)
            return size;
    }
    return 0;
}

static size_t compressed_ending(const char *path)
{
    static const char *const endings[] = {".gz", ".bgz", ".bgzf", ".zst", ".xz", ".bz2", NULL};
    return ending_among(path, strlen(path), endings);
}

bool name_ends_in(const char *path, const char *ending)
{
    return ending_among(path, strlen(path), (const char *const[]){ending, NULL}) > 0;
}

bool name_says_compressed(const char *path)
{
    return compressed_ending(path) > 0;
}

bool name_has_format_ending(const char *path, const char *ending)
{
    return ending_among(path, strlen(path) - compressed_ending(path),
                        (const char *const[]){ending, NULL}) > 0;
}

enum named_as name_says_format(const char *path)
{
    static const char *const fasta[] = {".fa",  ".fasta", ".fna", ".faa", ".fas",
                                        ".ffn", ".frn",   ".fsa", ".mfa", NULL};
    static const char *const fastq[] = {".fq", ".fastq", NULL};
    static const char *const genbank[] = {".gb", ".gbk", ".gbff", ".genbank", ".embl", NULL};
    const size_t length = strlen(path) - compressed_ending(path);
    if (ending_among(path, length, fasta) > 0)
        return NAMED_FASTA;
    if (ending_among(path, length, fastq) > 0)
        return NAMED_FASTQ;
    return ending_among(path, length, genbank) > 0 ? NAMED_GENBANK : NAMED_OTHER;
}
