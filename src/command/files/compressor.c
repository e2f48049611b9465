#include "files/compressor.h"

#include "base/names.h"

bool compressor_for(const char *path, const struct compressor **compressor, struct fault *fault)
{
    *compressor = NULL;
    if (!name_says_compressed(path))
        return true;
    if (name_ends_in(path, ".xz") || name_ends_in(path, ".bz2"))
        return fault_set(fault, "%s: output can be compressed only as .gz or .zst", path);
    *compressor = name_ends_in(path, ".zst") ? &compressor_zstd : &compressor_bgzf;
    const char *const missing = (*compressor)->missing;
    return missing == NULL ||
           fault_set(fault,
                     "%s: writing this needs %s, which this build lacks; name it .gz, or install "
                     "%s-dev and build again",
                     path, missing, missing);
}
