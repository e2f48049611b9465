/* The file that a sink writes to. A regular file is written aside and put in place at the end, so a
 * run that fails leaves no partial file and does not harm the old one; target.c explains how. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

#include "base/fault.h"
#include "base/span.h"
#include "files/janitor.h"

struct target {
    const char *name; /* for messages */
    int descriptor;
    /* The descriptor is standard output, and is not closed. */
    bool borrowed;
    char *final_path;       /* with links followed; NULL if written directly */
    char *hidden;           /* the temporary name, if the file could not be nameless; else NULL */
    struct janitor janitor; /* removes `hidden` if the process dies */
    bool exists;
    struct stat status; /* of what is written or replaced */
};

/* A path of NULL or "-" is standard output. Call target_close even if this fails. */
bool target_open(struct target *target, const char *path, struct fault *fault);

/* For tests: as target_open, but as though the file system had no nameless files. */
bool target_open_named(struct target *target, const char *path, struct fault *fault);

/* Whether the target is, or will replace, the regular file that has this status. */
bool target_is_file(const struct target *target, const struct stat *status);

/* As stat(), but "-" is standard input. */
bool target_input_status(const char *path, struct stat *status);

/* A closed pipe ends the process, which names only the files that then do not appear. */
bool target_write(const struct target *target, struct span bytes, struct fault *fault);

/* Reports any write error that the file system has delayed. Call it before target_stage. */
bool target_settle(const struct target *target, struct fault *fault);

/* Gives the finished file the name `path`, in the folder of `final_path`, for a commit to take
 * over. */
bool target_stage(const struct target *target, const char *path, struct fault *fault);
void target_close(struct target *target);

/* The path of `name` in the folder that holds `path`, or `name` itself if it is absolute. The
 * caller frees it. */
char *target_path_beside(const char *path, const char *name);
/* The file's path with its folder resolved, so that paths can be compared even if the file does not
 * exist yet. The caller frees it. */
char *target_full_path(const char *file);
