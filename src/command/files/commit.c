/* A rename replaces one file in one step, but no call does that for several. So a commit goes in
 * phases, and can be undone until the last. For example, a.fq replaces a file and b.fq is new:
 *
 *     staging    the new files are completed, as .dnagrep-ID-0.new and .dnagrep-ID-1.new
 *     swapping   the old a.fq is renamed to .dnagrep-ID-0.old; then the new ones get their names
 *     done       .dnagrep-ID-0.old is removed
 *
 * Interrupts are held off throughout. One that comes during staging, which may have much to copy,
 * ends the commit there. SIGKILL cannot be held off, so a janitor follows the phases, and cleans up
 * as this process would have.
 *
 * Invariants:
 * - Old and new files never stand side by side, since all old ones are moved away first.
 * - An old file is removed only when all new ones are in place.
 * - What clean_up must do follows from the phase and the files, and doing it twice does no harm.
 * - A single file is simply renamed over the old one. */
#include "files/commit.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/timing.h"
#include "console/message.h"
#include "files/janitor.h"
#include "files/target.h"

enum phase {
    PHASE_STAGING,
    PHASE_SWAPPING,
    PHASE_DONE,
};

struct commit_entry {
    struct commit_file file;
    char *new_path;
    char *old_path; /* NULL unless an old file must be moved away */
};

void commit_add(struct commit *commit, struct commit_file file)
{
    commit->entries =
        memory_grow(commit->entries, &commit->capacity, commit->count + 1, sizeof *commit->entries);
    commit->entries[commit->count++] = (struct commit_entry){.file = file};
}

static bool fail(const struct commit_entry *entry, int error, struct fault *fault)
{
    return fault_set(fault, "%s: cannot write: %s", entry->file.name, strerror(error));
}

/* The time is in the name because processes in two containers may have the same ID. */
static char *hidden_path(const char *final_path, uint64_t time, size_t index, const char *ending)
{
    struct buffer name = {0};
    buffer_append_format(&name, ".dnagrep-%ld-%" PRIx64 "-%zu.%s", (long)getpid(), time, index,
                         ending);
    buffer_append_byte(&name, 0);
    char *const path = target_path_beside(final_path, (const char *)name.bytes);
    buffer_free(&name);
    return path;
}

static bool choose_paths(struct commit *commit, struct fault *fault)
{
    const uint64_t time = timing_now();
    for (size_t index = 0; index < commit->count; index++) {
        struct commit_entry *const entry = &commit->entries[index];
        struct stat status;
        const bool exists = lstat(entry->file.final_path, &status) == 0;
        if (exists ? S_ISDIR(status.st_mode) : errno != ENOENT)
            return fail(entry, exists ? EISDIR : errno, fault);
        entry->new_path = hidden_path(entry->file.final_path, time, index, "new");
        if (exists && commit->count > 1)
            entry->old_path = hidden_path(entry->file.final_path, time, index, "old");
    }
    return true;
}

static bool exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

/* Removes the new file if it has got its name, and brings back any old one. */
static void unswap(const struct commit_entry *entry)
{
    const bool moved_away = entry->old_path != NULL && exists(entry->old_path);
    if (moved_away && rename(entry->old_path, entry->file.final_path) == 0)
        return;
    if ((moved_away || entry->old_path == NULL) && !exists(entry->new_path))
        (void)unlink(entry->file.final_path);
}

/* Undoes a commit that is not done, and removes the hidden files. It is the janitor's chore too. */
static void clean_up(const void *context, unsigned phase)
{
    const struct commit *const commit = context;
    for (size_t index = 0; index < commit->count; index++) {
        const struct commit_entry *const entry = &commit->entries[index];
        if (phase == PHASE_SWAPPING && commit->count > 1)
            unswap(entry);
        if (phase != PHASE_DONE)
            (void)unlink(entry->new_path);
        else if (entry->old_path != NULL)
            (void)unlink(entry->old_path);
    }
}

static bool stage_all(const struct commit *commit, const sigset_t *before, struct fault *fault)
{
    for (size_t index = 0; index < commit->count; index++) {
        const struct commit_entry *const entry = &commit->entries[index];
        if (interrupts_are_waiting(before))
            return fail(entry, EINTR, fault);
        if (!entry->file.stage(entry->file.owner, entry->new_path, fault))
            return false;
    }
    return true;
}

static bool swap_all(const struct commit *commit, struct fault *fault)
{
    const struct commit_entry *const end = commit->entries + commit->count;
    for (const struct commit_entry *entry = commit->entries; entry < end; entry++) {
        if (entry->old_path != NULL && rename(entry->file.final_path, entry->old_path) != 0)
            return fail(entry, errno, fault);
    }
    for (const struct commit_entry *entry = commit->entries; entry < end; entry++) {
        if (rename(entry->new_path, entry->file.final_path) != 0)
            return fail(entry, errno, fault);
    }
    return true;
}

/* After an undone commit, says where each old file lies that could not be brought back. */
static void tell_of_stranded(const struct commit *commit)
{
    for (size_t index = 0; index < commit->count; index++) {
        const struct commit_entry *const entry = &commit->entries[index];
        if (entry->old_path != NULL && exists(entry->old_path)) {
            message_print(
                "%s: not written, and the old file could not be put back; it is kept as %s",
                entry->file.name, entry->old_path);
            unwritten_remove(entry->file.unwritten);
        }
    }
}

static bool go_through_phases(const struct commit *commit, const sigset_t *before,
                              struct fault *fault)
{
    struct janitor janitor = {0};
    enum phase phase = PHASE_STAGING;
    /* If no process can be started, the commit is still safe from everything but SIGKILL. */
    if (commit->count > 1)
        (void)janitor_start(&janitor, clean_up, commit);
    if (stage_all(commit, before, fault)) {
        phase = PHASE_SWAPPING;
        janitor_advance(&janitor);
    }
    if (phase == PHASE_SWAPPING && swap_all(commit, fault)) {
        phase = PHASE_DONE;
        janitor_advance(&janitor);
    }
    clean_up(commit, phase);
    janitor_finish(&janitor);
    if (phase != PHASE_DONE)
        tell_of_stranded(commit);
    return phase == PHASE_DONE;
}

bool commit_run(struct commit *commit, struct fault *fault)
{
    const sigset_t before = interrupts_hold();
    const bool done = commit->count == 0 ||
                      (choose_paths(commit, fault) && go_through_phases(commit, &before, fault));
    for (size_t index = 0; index < commit->count; index++) {
        if (done)
            unwritten_remove(commit->entries[index].file.unwritten);
        memory_free(commit->entries[index].new_path);
        memory_free(commit->entries[index].old_path);
    }
    memory_free(commit->entries);
    *commit = (struct commit){0};
    interrupts_release(&before);
    return done;
}
