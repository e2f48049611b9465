/* Puts a run's output files in place together: all of them appear, or none does and the files that
 * they would replace stay as they were. commit.c explains how. */
#pragma once

#include <stddef.h>

#include "base/fault.h"
#include "console/interrupts.h"

/* One file of a commit. Its strings must last until commit_run returns. */
struct commit_file {
    const char *name;       /* for messages */
    const char *final_path; /* with links followed */
    /* Completes the new file, and gives it the name `path`, which is in the folder of `final_path`.
     */
    bool (*stage)(void *owner, const char *path, struct fault *fault);
    void *owner;
    struct unwritten *unwritten; /* removed once the files have appeared; several may share it */
};

/* All zeros is a commit of no files. */
struct commit {
    struct commit_entry *entries;
    size_t count;
    size_t capacity;
};

void commit_add(struct commit *commit, struct commit_file file);

/* Puts the files in place, and frees the commit. Only the main thread may call it. */
bool commit_run(struct commit *commit, struct fault *fault);
