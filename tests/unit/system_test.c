/* Cases that cannot be arranged from the shell: control groups, file systems without nameless
 * files, commits that break off, very large numbers and records, and reads past the end of an
 * index. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/put.h"
#include "base/sizes.h"
#include "check.h"
#include "files/commit.h"
#include "files/target.h"
#include "index/pages.h"
#include "sam/batch.h"

/* Runs a shell command in the folder, which it makes if need be. */
static bool shell(const char *folder, const char *command)
{
    struct buffer line = {0};
    buffer_append_format(&line, "mkdir -p '%s' && cd '%s' && %s%c", folder, folder, command, 0);
    const bool succeeded = system((const char *)line.bytes) == 0; /* NOLINT(cert-env33-c) */
    buffer_free(&line);
    return succeeded;
}

static bool in_folder(bool (*holds)(const char *folder))
{
    char *const folder = check_temporary_file();
    const bool held = unlink(folder) == 0 && shell(folder, "true") && holds(folder);
    const bool removed = shell(folder, "rm -r \"$PWD\"");
    memory_free(folder);
    return held && removed;
}

static bool reads_quotas(const char *root)
{
    CHECK(cgroup_processors(root) == SIZE_MAX);
    CHECK(shell(root,
                "mkdir -p proc/self sys/fs/cgroup/a/b && echo 0::/a/b >proc/self/cgroup && cd "
                "sys/fs/cgroup && echo max 100000 >a/b/cpu.max && echo 450000 100000 >a/cpu.max"));
    CHECK(cgroup_processors(root) == 5);
    CHECK(shell(
        root, "printf '3:cpuset:/x\\n2:cpu,cpuacct:/j/k\\n0::/\\n' >proc/self/cgroup && cd "
              "sys/fs/cgroup && mkdir -p cpu/j/k cpu/x && cd cpu && "
              "echo 100 | tee cpu.cfs_period_us j/cpu.cfs_period_us x/cpu.cfs_period_us "
              ">x/cpu.cfs_quota_us && echo -1 >cpu.cfs_quota_us && echo 300 >j/cpu.cfs_quota_us"));
    CHECK(cgroup_processors(root) == 3);
    return true;
}

static bool start_output(struct target *target, const char *folder)
{
    struct fault fault;
    CHECK(chdir(folder) == 0 && target_open_named(target, "out", &fault));
    return target_write(target, span_of_string("new"), &fault);
}

static bool stage(void *target, const char *path, struct fault *fault)
{
    return target_settle(target, fault) && target_stage(target, path, fault);
}

static bool commit_alone(struct target *target)
{
    struct commit commit = {0};
    struct unwritten unlisted = {0};
    struct fault fault;
    commit_add(&commit,
               (struct commit_file){target->name, target->final_path, stage, target, &unlisted});
    return commit_run(&commit, &fault);
}

static bool writes_once_and_leaves_nothing(const char *folder)
{
    struct target target;
    CHECK(shell(folder, "printf old >out && chmod 640 out") && start_output(&target, folder));
    CHECK(shell(folder,
                "test $(cat out .dnagrep-*) = oldnew && ls -l .dnagrep-* | grep -q ^-rw-------"));
    target_close(&target);
    CHECK(shell(folder, "test $(ls -A)$(cat out) = outold") && start_output(&target, folder));
    CHECK(commit_alone(&target));
    target_close(&target);
    CHECK(shell(folder, "test $(ls -A)$(cat out) = outnew && ls -l out | grep -q ^-rw-r-----"));
    return chdir("/") == 0;
}

static bool survives_being_killed(const char *folder)
{
    int status = 0;
    CHECK(fflush(stdout) == 0);
    const pid_t child = fork();
    if (child == 0) {
        struct target target;
        _exit(start_output(&target, folder) && raise(SIGKILL) == 0);
    }
    CHECK(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    return shell(folder,
                 "for try in $(seq 600); do test -z \"$(ls -A)\" && exit; sleep 0.1; done; exit 1");
}

enum {
    COMMITTED_FILES = 5,
};

/* What befalls one file of a commit while it is staged. */
enum mishap {
    MISHAP_NONE,
    MISHAP_WRITE_FAILS,
    MISHAP_RENAME_FAILS,
    MISHAP_INTERRUPT,
    MISHAP_KILL,
    MISHAP_COUNT,
};

static bool stage_with_mishap(void *owner, const char *path, struct fault *fault)
{
    const enum mishap mishap = *(const enum mishap *)owner;
    /* A file that was never made cannot be renamed. */
    if (mishap == MISHAP_RENAME_FAILS)
        return true;
    CHECK(check_save(path, span_of_string("new")));
    if (mishap == MISHAP_INTERRUPT || mishap == MISHAP_KILL)
        CHECK(raise(mishap == MISHAP_KILL ? SIGKILL : SIGTERM) == 0);
    return mishap != MISHAP_WRITE_FAILS || fault_set(fault, "the disk is full");
}

static bool commit_files(const char *folder, enum mishap mishap, size_t victim)
{
    static const char *const names[COMMITTED_FILES] = {"a", "b", "c", "d", "e"};
    enum mishap mishaps[COMMITTED_FILES] = {MISHAP_NONE};
    struct commit commit = {0};
    struct unwritten unlisted = {0};
    struct fault fault;
    CHECK(chdir(folder) == 0);
    mishaps[victim] = mishap;
    for (size_t index = 0; index < COMMITTED_FILES; index++)
        commit_add(&commit, (struct commit_file){names[index], names[index], stage_with_mishap,
                                                 &mishaps[index], &unlisted});
    return commit_run(&commit, &fault);
}

static bool commits_all_or_none(const char *folder, enum mishap mishap, size_t victim)
{
    int status = 0;
    CHECK(shell(folder, "rm -f * && printf old | tee a c >d") && fflush(stdout) == 0);
    const pid_t child = fork();
    if (child == 0)
        _exit(!commit_files(folder, mishap, victim));
    CHECK(waitpid(child, &status, 0) == child);
    if (mishap == MISHAP_INTERRUPT || mishap == MISHAP_KILL)
        CHECK(WIFSIGNALED(status));
    else
        CHECK(WIFEXITED(status) && WEXITSTATUS(status) == (mishap != MISHAP_NONE));
    if (mishap == MISHAP_KILL)
        CHECK(
            shell(folder,
                  "for try in $(seq 600); do ls -A | grep -q dnagrep || exit 0; sleep 0.1; done"));
    /* After the last file is staged, an interrupt waits for the commit. */
    if (mishap == MISHAP_NONE || (mishap == MISHAP_INTERRUPT && victim == COMMITTED_FILES - 1))
        return shell(folder, "test \"$(echo $(ls -A) $(cat *))\" = 'a b c d e newnewnewnewnew'");
    return shell(folder, "test \"$(echo $(ls -A) $(cat *))\" = 'a c d oldoldold'");
}

static bool survives_every_mishap(const char *folder)
{
    for (enum mishap mishap = MISHAP_NONE; mishap < MISHAP_COUNT; mishap++) {
        for (size_t victim = 0; victim < COMMITTED_FILES; victim++)
            CHECK(commits_all_or_none(folder, mishap, victim));
    }
    return true;
}

static bool commits(struct random *random)
{
    (void)random;
    return in_folder(survives_every_mishap);
}

static bool quotas(struct random *random)
{
    (void)random;
    return in_folder(reads_quotas);
}

static bool hidden_names(struct random *random)
{
    (void)random;
    return in_folder(writes_once_and_leaves_nothing) && in_folder(survives_being_killed);
}

static bool sam_lengths(struct random *random)
{
    uint64_t length = (uint64_t)INT32_MAX + random_below(random, 2);
    struct reference_records records = {.lengths = &length};
    struct buffer header = {0};
    struct notes notes = {0};
    struct fault fault;
    pattern_set_add(&records.names, span_of_string("a"), span_of_string("a"), PATTERN_PLAIN);
    const bool written = sam_append_header(&records, &header, &notes, &fault);
    pattern_set_free(&records.names);
    buffer_free(&header);
    return written == (length <= INT32_MAX);
}

static bool pages_past_the_end(struct random *random)
{
    char *const path = check_temporary_file();
    struct pages pages = {.path = path, .descriptor = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    struct fault fault;
    const uint8_t byte = *(const uint8_t *)pages_at(&pages, random_below(random, 1U << 30));
    const bool sound = pages_sound(&pages, &fault);
    pages_close(&pages);
    CHECK(unlink(path) == 0);
    memory_free(path);
    return byte == 0 && !sound && strstr(fault.message, "points past its end") != NULL;
}

static bool numbers_are_written(struct random *random)
{
    uint64_t power = 1;
    for (size_t digits = random_below(random, 20); digits > 0; digits--)
        power *= 10;
    const uint64_t number =
        random_one_in(random, 2) ? power - random_below(random, 3) : random_next(random) / power;
    char expected[PUT_NUMBER_ROOM];
    uint8_t written[PUT_NUMBER_ROOM];
    CHECK(snprintf(expected, sizeof expected, "%" PRIu64, number) > 0);
    return span_equals((struct span){written, (size_t)(put_number(written, number) - written)},
                       span_of_string(expected));
}

int main(void)
{
    static const struct property properties[] = {
        {"the quota of an outer control group counts, in both versions", quotas, 1},
        {"an output with a hidden name is private, and never left behind", hidden_names, 1},
        {"the files of a commit appear together, or the old ones stay", commits, 1},
        {"numbers of every length are written as printf does", numbers_are_written, 20000},
        {"SAM refuses a record longer than it can state", sam_lengths, 20},
        {"an index that points past its end is called corrupt", pages_past_the_end, 5},
    };
    return check_properties(properties, COUNT_OF(properties));
}
