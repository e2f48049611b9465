/* Puts the module together. */
#include "native.h"

#include <pthread.h>

/* A fork is a fact of the whole process, and getpid would cost a short search too much. */
/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables) */
static unsigned long forks;

static void count_fork(void)
{
    forks++;
}

unsigned long fork_count(void)
{
    return forks;
}

PyObject *package_attribute(const char *module_name, const char *name)
{
    PyObject *const module = PyImport_ImportModule(module_name);
    PyObject *const attribute = module != NULL ? PyObject_GetAttrString(module, name) : NULL;
    Py_XDECREF(module);
    return attribute;
}

/* Takes over the reference, which is NULL after a failure. */
static bool add(PyObject *module, const char *name, PyObject *value)
{
    const bool added = value != NULL && PyObject_SetAttrString(module, name, value) == 0;
    Py_XDECREF(value);
    return added;
}

static int fill(PyObject *module)
{
    if (pthread_atfork(NULL, NULL, count_fork) != 0) {
        PyErr_NoMemory();
        return -1;
    }
    const bool filled = add(module, "VERSION", PyUnicode_FromString(dnagrep_version())) &&
                        add(module, "Hit", hit_type_create()) &&
                        add(module, "Scan", scan_type_create()) &&
                        add(module, "Search", search_type_create());
    return filled ? 0 : -1;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): Python's name for it */
__attribute__((visibility("default"))) PyObject *PyInit__native(void);

PyObject *PyInit__native(void)
/* NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming) */
{
    static PyMethodDef functions[] = {
        {"empty_arrow_array", arrow_empty_array, METH_O,
         "empty_arrow_array(holds_text, /)\n--\n\nThe two capsules of an Arrow array of no rows."},
        {0},
    };
    static PyModuleDef_Slot slots[] = {SLOT(mod_exec, fill), {0}};
    static PyModuleDef definition = {
        .m_base = PyModuleDef_HEAD_INIT,
        .m_name = "dnagrep._native",
        .m_doc = "The part of dnagrep that is written in C. It is private to the package.",
        .m_methods = functions,
        .m_slots = slots,
    };
    return PyModuleDef_Init(&definition);
}
