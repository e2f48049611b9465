/* The base of dnagrep.Search: it owns the compiled search, and has `find`, which a wrapper in
 * Python would slow by much. It calls the subclass's _exception, _warn and _compile_again. */
#include "native.h"

/* Handing the interpreter's lock to a busy thread costs the caller 5 ms, and a read takes under a
 * microsecond. So the lock is kept for a short sequence, unless this search is slow even on those,
 * which is measured now and then. */
enum {
    SHORT_SEQUENCE = 2048,
    QUICK_NANOSECONDS = 20 * 1000,
    SEQUENCES_BETWEEN_TIMINGS = 64,
};

/* A scanner may hold a copy of its sequence, which an idle search should not keep if it is long. */
#define LONGEST_SEQUENCE_KEPT ((size_t)4 << 20)

void search_raise(struct search *search, const struct dnagrep_fault *fault, PyObject *paths)
{
    if (fault->kind == DNAGREP_NO_MEMORY) {
        PyErr_NoMemory();
        return;
    }
    PyObject *const message =
        text_decode((struct dnagrep_text){fault->message, strlen(fault->message)});
    if (message == NULL)
        return;
    PyObject *const exception = PyObject_CallMethod(
        (PyObject *)search, "_exception", "OOiO", message,
        fault->kind == DNAGREP_BAD_FILE ? Py_True : Py_False, fault->error_number, paths);
    if (exception != NULL)
        PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    Py_XDECREF(exception);
    Py_DECREF(message);
}

static bool append_hits(const struct run *run, struct sequence *sequence, PyObject *hits)
{
    for (size_t index = 0; index < run->batch.hit_count; index++) {
        PyObject *const hit = hit_create(run->search, run->batch.hits[index], sequence);
        const bool appended = hit != NULL && PyList_Append(hits, hit) == 0;
        Py_XDECREF(hit);
        if (!appended)
            return false;
    }
    return true;
}

static bool find_into(struct search *search, struct sequence *sequence, PyObject *hits)
{
    const bool is_short = sequence->length <= SHORT_SEQUENCE;
    struct run run = {
        .search = search,
        .paths = Py_None,
        .stack_level = 1,
        .keeps_lock = is_short && search->is_quick,
        .is_timed = !search->is_quick || search->short_sequences % SEQUENCES_BETWEEN_TIMINGS == 0,
    };
    if (!run_begin(&run))
        return false;
    dnagrep_start_sequence(run.scanner, sequence->bytes, sequence->length);
    enum run_result result = run_next(&run);
    while (result == RUN_MORE)
        result = append_hits(&run, sequence, hits) ? run_next(&run) : RUN_FAILED;
    run_end(&run, result == RUN_ENDED && sequence->length <= LONGEST_SEQUENCE_KEPT);
    search->short_sequences += is_short;
    if (is_short && run.is_timed)
        search->is_quick = run.nanoseconds < QUICK_NANOSECONDS;
    return result == RUN_ENDED;
}

static PyObject *find(PyObject *self, PyObject *object)
{
    struct sequence sequence;
    if (!sequence_open(&sequence, object))
        return NULL;
    PyObject *hits = PyList_New(0);
    if (hits != NULL && !find_into((struct search *)self, &sequence, hits))
        Py_CLEAR(hits);
    sequence_close(&sequence);
    return hits;
}

/* Takes over the compiled search, unless another thread has just given this process one. */
static bool install(struct search *search, struct dnagrep_search *compiled)
{
    if (search->compiled == NULL && !fields_init(&search->fields, compiled)) {
        fields_free(&search->fields);
        dnagrep_search_free(compiled);
        return false;
    }
    if (search->compiled != NULL && search->forks == fork_count()) {
        dnagrep_search_free(compiled);
        return true;
    }
    search->compiled = compiled;
    search->idle_count = search->run_count = 0;
    search->forks = fork_count();
    return true;
}

/* The strings belong to the tuple, which holds pairs of bytes. The first may be None. */
static bool read_pair(PyObject *pairs, size_t index, const char **first, const char **second)
{
    PyObject *name = NULL;
    if (!PyArg_Parse(PyTuple_GetItem(pairs, (Py_ssize_t)index), "(Oy)", &name, second))
        return false;
    *first = name != Py_None ? PyBytes_AsString(name) : NULL;
    return name == Py_None || *first != NULL;
}

static bool compile_arrays(struct search *search, const struct dnagrep_pattern *patterns,
                           size_t pattern_count, const struct dnagrep_option *options,
                           size_t option_count)
{
    struct dnagrep_fault fault;
    PyThreadState *const thread = PyEval_SaveThread();
    struct dnagrep_search *const compiled =
        dnagrep_compile(patterns, pattern_count, options, option_count, &fault);
    PyEval_RestoreThread(thread);
    if (compiled == NULL)
        search_raise(search, &fault, Py_None);
    return compiled != NULL && install(search, compiled);
}

static PyObject *compile(PyObject *self, PyObject *arguments)
{
    PyObject *pattern_pairs = NULL;
    PyObject *option_pairs = NULL;
    if (!PyArg_ParseTuple(arguments, "O!O!", &PyTuple_Type, &pattern_pairs, &PyTuple_Type,
                          &option_pairs))
        return NULL;
    const size_t pattern_count = (size_t)PyTuple_Size(pattern_pairs);
    const size_t option_count = (size_t)PyTuple_Size(option_pairs);
    struct dnagrep_pattern *const patterns = PyMem_Malloc(pattern_count * sizeof *patterns);
    struct dnagrep_option *const options = PyMem_Malloc(option_count * sizeof *options);
    bool good = patterns != NULL && options != NULL;
    if (!good)
        PyErr_NoMemory();
    for (size_t index = 0; good && index < pattern_count; index++)
        good = read_pair(pattern_pairs, index, &patterns[index].name, &patterns[index].text);
    for (size_t index = 0; good && index < option_count; index++)
        good = read_pair(option_pairs, index, &options[index].name, &options[index].value);
    good = good &&
           compile_arrays((struct search *)self, patterns, pattern_count, options, option_count);
    PyMem_Free(patterns);
    PyMem_Free(options);
    return good ? new_reference(Py_None) : NULL;
}

static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    struct search *search = (struct search *)PyType_GenericNew(type, arguments, keywords);
    if (search == NULL)
        return NULL;
    search->hit_type = package_attribute("dnagrep._native", "Hit");
    if (search->hit_type == NULL)
        Py_CLEAR(search);
    return (PyObject *)search;
}

/* Before 3.8, a subclass lets go of the type itself. */
static bool must_release_type(void)
{
    const char *const version = Py_GetVersion();
    return strncmp(version, "3.6.", 4) != 0 && strncmp(version, "3.7.", 4) != 0;
}

static void deallocate(PyObject *self)
{
    struct search *const search = (struct search *)self;
    PyTypeObject *const type = Py_TYPE(self);
    fields_free(&search->fields);
    Py_XDECREF(search->hit_type);
    /* A run that is left over was another thread's, in the process from which this one forked. */
    if (search->run_count == 0) {
        while (search->idle_count > 0)
            dnagrep_scanner_free(search->idle[--search->idle_count]);
        dnagrep_search_free(search->compiled);
    }
    (__extension__(freefunc) PyType_GetSlot(type, Py_tp_free))(self);
    if (must_release_type())
        Py_DECREF((PyObject *)type);
}

PyObject *search_type_create(void)
{
    static PyMethodDef methods[] = {
        {"find", find, METH_O,
         "find($self, sequence, /)\n--\n\n"
         "Returns a list of the hits in one sequence: a str, bytes or any buffer of bytes.\n\n"
         "sequence[hit.start:hit.end] is a hit's stretch. As in FASTA, white space and digits are\n"
         "passed over. Under alphabet=\"text\" the sequence is lines, and nothing is passed over."},
        {"_compile", compile, METH_VARARGS, "_compile($self, patterns, options, /)\n--\n\n"},
        {"_scan", scan_create, METH_VARARGS, "_scan($self, paths, threads, /)\n--\n\n"},
        {"_table", table_create, METH_VARARGS, "_table($self, paths, threads, /)\n--\n\n"},
        {0},
    };
    static PyType_Slot slots[] = {
        SLOT(tp_new, create),
        SLOT(tp_dealloc, deallocate),
        {Py_tp_methods, methods},
        {0},
    };
    static PyType_Spec specification = {
        .name = "dnagrep._native.Search",
        .basicsize = sizeof(struct search),
        .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
        .slots = slots,
    };
    return PyType_FromSpec(&specification);
}
