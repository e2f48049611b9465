/* dnagrep.Scan, the iterator over a file's hits. Like a generator, it does nothing until it is
 * first asked, and is finished once it has raised an exception. */
#include "native.h"

enum scan_state {
    SCAN_WAITING,
    SCAN_STARTED,
    SCAN_FINISHED,
};

struct scan {
    PyObject object;
    struct run run; /* the scan owns a reference to its search and its paths */
    enum scan_state state;
    bool is_running; /* a call is in progress, which may have let go of the lock */
    size_t taken;    /* hits of the batch */
};

PyObject *scan_create(PyObject *search, PyObject *arguments)
{
    struct run run = {.search = (struct search *)search, .stack_level = 1};
    if (!run_read_file_arguments(&run, arguments))
        return NULL;
    PyObject *const type = package_attribute("dnagrep._native", "Scan");
    struct scan *const scan =
        type != NULL ? (struct scan *)PyType_GenericAlloc((PyTypeObject *)type, 0) : NULL;
    Py_XDECREF(type);
    if (scan == NULL)
        return NULL;
    Py_INCREF(search);
    Py_INCREF(run.paths);
    scan->run = run;
    return (PyObject *)scan;
}

static bool enter(struct scan *scan)
{
    const char *problem = NULL;
    if (scan->state == SCAN_STARTED && scan->run.forks != fork_count())
        problem = "a scan cannot go on after a fork; start another in this process";
    else if (scan->is_running)
        problem = "this scan is already running; give each thread a scan of its own";
    if (problem != NULL) {
        struct dnagrep_fault fault = {.kind = DNAGREP_BAD_SEARCH};
        (void)snprintf(fault.message, sizeof fault.message, "%s", problem);
        search_raise(scan->run.search, &fault, Py_None);
        return false;
    }
    scan->is_running = true;
    return true;
}

/* `result` is what the call returns. NULL finishes the scan, whether it has ended or failed. */
static PyObject *leave(struct scan *scan, PyObject *result)
{
    if (result == NULL)
        scan->state = SCAN_FINISHED;
    if (scan->state == SCAN_FINISHED)
        run_end(&scan->run, false);
    scan->is_running = false;
    return result;
}

/* NULL at the end, and after a failure. */
static const struct dnagrep_hit *take_hit(struct scan *scan)
{
    struct run *const run = &scan->run;
    if (scan->state == SCAN_WAITING) {
        scan->state = SCAN_STARTED;
        if (!run_begin(run))
            return NULL;
    }
    while (scan->state == SCAN_STARTED && scan->taken == run->batch.hit_count) {
        scan->taken = 0;
        if (run_next(run) != RUN_MORE)
            scan->state = SCAN_FINISHED;
    }
    return scan->state == SCAN_STARTED ? run->batch.hits[scan->taken++] : NULL;
}

static PyObject *next(PyObject *self)
{
    struct scan *const scan = (struct scan *)self;
    if (!enter(scan))
        return NULL;
    const struct dnagrep_hit *const hit = take_hit(scan);
    return leave(scan, hit != NULL ? hit_create(scan->run.search, hit, NULL) : NULL);
}

/* If a call is in progress on another thread, that one ends the run as it leaves. */
static PyObject *close_scan(PyObject *self, PyObject *unused)
{
    (void)unused;
    struct scan *const scan = (struct scan *)self;
    scan->state = SCAN_FINISHED;
    if (!scan->is_running)
        run_end(&scan->run, false);
    return new_reference(Py_None);
}

static PyObject *itself(PyObject *self, PyObject *unused)
{
    (void)unused;
    return new_reference(self);
}

static PyObject *refuse_to_pickle(PyObject *self, PyObject *unused)
{
    (void)self;
    (void)unused;
    return PyErr_Format(PyExc_TypeError, "a scan cannot be pickled, but a list of its hits can");
}

static PyObject *refuse_to_create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    (void)type;
    (void)arguments;
    (void)keywords;
    return PyErr_Format(PyExc_TypeError, "scans are made by Search.scan");
}

/* A scan may be stored on its own search. Python breaks that cycle in the search's __dict__. */
static int traverse(PyObject *self, visitproc visit, void *context)
{
    PyObject *const search = (PyObject *)((struct scan *)self)->run.search;
    return search != NULL ? visit(search, context) : 0;
}

static void deallocate(PyObject *self)
{
    struct scan *const scan = (struct scan *)self;
    PyObject *const type = (PyObject *)Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    run_end(&scan->run, false);
    Py_DECREF((PyObject *)scan->run.search);
    Py_DECREF(scan->run.paths);
    PyObject_GC_Del(self);
    Py_DECREF(type);
}

PyObject *scan_type_create(void)
{
    static char documentation[] =
        "The iterator that Search.scan returns. It opens the file when it is first asked for a\n"
        "hit. Closing it, dropping it or leaving its `with` block stops the search's threads.";
    static PyMethodDef methods[] = {
        {"close", close_scan, METH_NOARGS,
         "close($self, /)\n--\n\nStops the search, and closes the file. No more hits come."},
        {"__enter__", itself, METH_NOARGS, NULL},
        {"__exit__", close_scan, METH_VARARGS, NULL},
        {"__reduce__", refuse_to_pickle, METH_NOARGS, NULL},
        {0},
    };
    static PyType_Slot slots[] = {
        SLOT(tp_new, refuse_to_create), SLOT(tp_dealloc, deallocate),
        SLOT(tp_traverse, traverse),    SLOT(tp_iter, PyObject_SelfIter),
        SLOT(tp_iternext, next),        {Py_tp_methods, methods},
        {Py_tp_doc, documentation},     {0},
    };
    static PyType_Spec specification = {
        .name = "dnagrep.Scan",
        .basicsize = sizeof(struct scan),
        .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
        .slots = slots,
    };
    return PyType_FromSpec(&specification);
}
