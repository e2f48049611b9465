/* Takes batches from a scanner while other Python threads run, and looks for Ctrl-C in between. */
#include "native.h"

#include <time.h>

enum {
    NANOSECONDS_PER_SECOND = 1000 * 1000 * 1000,
    /* Getting the lock back from a busy thread takes 5 ms, so it is not asked for much sooner. */
    NANOSECONDS_BETWEEN_SIGNAL_CHECKS = 20 * 1000 * 1000,
};

/* Of a process's threads only one survives a fork. The others may have left a lock of the compiled
 * search held for ever, so a search that was in use is abandoned, and compiled again. */
static bool recover_from_fork(struct search *search)
{
    if (search->run_count == 0) {
        search->forks = fork_count();
        return true;
    }
    PyObject *const result = PyObject_CallMethod((PyObject *)search, "_compile_again", NULL);
    Py_XDECREF(result);
    return result != NULL;
}

bool run_read_file_arguments(struct run *run, PyObject *arguments)
{
    return PyArg_ParseTuple(arguments, "O!I", &PyTuple_Type, &run->paths, &run->threads) &&
           PyArg_ParseTuple(run->paths, "y|y", &run->path, &run->mate_path);
}

bool run_begin(struct run *run)
{
    struct search *const search = run->search;
    if (search->compiled == NULL) {
        PyErr_SetString(PyExc_TypeError, "Search.__init__ has not been called");
        return false;
    }
    run->forks = fork_count();
    if (search->forks != run->forks && !recover_from_fork(search))
        return false;
    if (search->idle_count > 0 && run->path == NULL) {
        run->scanner = search->idle[--search->idle_count];
    } else {
        struct dnagrep_fault fault;
        run->scanner = dnagrep_scanner_new(search->compiled, &fault);
        if (run->scanner == NULL) {
            search_raise(search, &fault, run->paths);
            return false;
        }
    }
    if (run->path != NULL)
        dnagrep_start_file(run->scanner, run->path, run->mate_path, run->threads);
    search->run_count++;
    return true;
}

static uint64_t nanoseconds_now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)time.tv_nsec;
}

/* As dnagrep_next, but it passes over empty batches for a while. */
static bool next_timed(struct run *run, struct dnagrep_fault *fault)
{
    PyThreadState *const thread = run->keeps_lock ? NULL : PyEval_SaveThread();
    const uint64_t start = nanoseconds_now();
    uint64_t elapsed = 0;
    bool more = true;
    do {
        more = dnagrep_next(run->scanner, &run->batch, fault);
        elapsed = nanoseconds_now() - start;
    } while (more && run->batch.hit_count + run->batch.note_count == 0 &&
             elapsed < NANOSECONDS_BETWEEN_SIGNAL_CHECKS);
    run->nanoseconds += elapsed;
    if (thread != NULL)
        PyEval_RestoreThread(thread);
    return more;
}

static bool warn(const struct run *run, const char *note)
{
    PyObject *const text = text_decode((struct dnagrep_text){note, strlen(note)});
    PyObject *const result = text != NULL ? PyObject_CallMethod((PyObject *)run->search, "_warn",
                                                                "Oi", text, run->stack_level)
                                          : NULL;
    Py_XDECREF(text);
    Py_XDECREF(result);
    return result != NULL;
}

enum run_result run_next(struct run *run)
{
    struct dnagrep_fault fault;
    const bool is_plain = run->keeps_lock && !run->is_timed;
    if (!(is_plain ? dnagrep_next(run->scanner, &run->batch, &fault) : next_timed(run, &fault))) {
        if (fault.kind == DNAGREP_OK)
            return RUN_ENDED;
        search_raise(run->search, &fault, run->paths);
        return RUN_FAILED;
    }
    for (size_t index = 0; index < run->batch.note_count; index++) {
        if (!warn(run, run->batch.notes[index]))
            return RUN_FAILED;
    }
    return run->keeps_lock || PyErr_CheckSignals() == 0 ? RUN_MORE : RUN_FAILED;
}

void run_end(struct run *run, bool keeps_scanner)
{
    struct search *const search = run->search;
    struct dnagrep_scanner *const scanner = run->scanner;
    run->scanner = NULL;
    run->batch.hit_count = 0;
    /* Freeing the scanner of a parent process would wait for threads that this one lacks. */
    if (scanner == NULL || run->forks != fork_count())
        return;
    if (keeps_scanner && search->idle_count < MOST_IDLE_SCANNERS) {
        search->idle[search->idle_count++] = scanner;
    } else {
        PyThreadState *const thread = PyEval_SaveThread();
        dnagrep_scanner_free(scanner);
        PyEval_RestoreThread(thread);
    }
    search->run_count--;
}
