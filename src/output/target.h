/* The file under a sink. A regular file is written without a name, or under a hidden one, and put
 * in place at the end, so no failure or signal can leave part of it behind or harm the one that it
 * replaces. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

#include "base/message.h"
#include "base/span.h"
#include "output/janitor.h"

struct target {
    const char *name; /* for messages */
    int descriptor;
    bool borrowed;
    char *place;  /* the path, with links followed, of a file to put in place; else NULL */
    char *hidden; /* its name until then, where the file system has no nameless files; else NULL */
    struct janitor janitor; /* of that name */
    bool exists;
    struct stat status; /* of what is written or replaced */
};

/* NULL or "-" is standard output. Either way, target_close follows. */
bool target_open(struct target *target, const char *path, struct fault *fault);

/* The same, but as though the file system had no nameless files. */
bool target_open_named(struct target *target, const char *path, struct fault *fault);

/* A closed pipe ends the process quietly. */
bool target_write(const struct target *target, struct span bytes, struct fault *fault);

/* Brings out a write error that the file system has held back. */
bool target_settle(const struct target *target, struct fault *fault);
bool target_commit(const struct target *target, struct fault *fault);
void target_close(struct target *target);
