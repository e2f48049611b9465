/* An Arrow array of no rows, which is the one way to tell polars the type of an empty column
 * without importing it. The two structures are those of Arrow's C data interface. */
#include "native.h"

struct arrow_schema {
    const char *format;
    const char *name;
    const char *metadata;
    int64_t flags;
    int64_t child_count;
    struct arrow_schema **children;
    struct arrow_schema *dictionary;
    void (*release)(struct arrow_schema *schema);
    void *private_data;
};

struct arrow_array {
    int64_t length;
    int64_t null_count;
    int64_t offset;
    int64_t buffer_count;
    int64_t child_count;
    const void *const *buffers;
    struct arrow_array **children;
    struct arrow_array *dictionary;
    void (*release)(struct arrow_array *array);
    void *private_data;
};

enum {
    ARROW_NULLABLE = 2,
};

/* All that the structures point to is constant, so releasing one only marks it. */
static void release_schema(struct arrow_schema *schema)
{
    schema->release = NULL;
}

static void release_array(struct arrow_array *array)
{
    array->release = NULL;
}

static void free_capsule(PyObject *capsule)
{
    PyMem_Free(PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule)));
}

static PyObject *capsule_with_copy(const char *name, const void *structure, size_t size)
{
    void *const copy = PyMem_Malloc(size);
    if (copy == NULL)
        return PyErr_NoMemory();
    PyObject *const capsule = PyCapsule_New(memcpy(copy, structure, size), name, free_capsule);
    if (capsule == NULL)
        PyMem_Free(copy);
    return capsule;
}

PyObject *arrow_empty_array(PyObject *module, PyObject *holds_text)
{
    (void)module;
    /* No bitmap of nulls; then either the numbers, or the offsets, which are one 0, and the text.
     */
    static const int64_t zero = 0;
    static const void *const buffers[] = {NULL, &zero, &zero};
    const bool text = holds_text == Py_True;
    const struct arrow_schema schema = {
        .format = text ? "u" : "l", .name = "", .flags = ARROW_NULLABLE, .release = release_schema};
    const struct arrow_array array = {
        .buffer_count = text ? 3 : 2, .buffers = buffers, .release = release_array};
    PyObject *const first = capsule_with_copy("arrow_schema", &schema, sizeof schema);
    PyObject *const second =
        first != NULL ? capsule_with_copy("arrow_array", &array, sizeof array) : NULL;
    PyObject *const both = second != NULL ? PyTuple_Pack(2, first, second) : NULL;
    Py_XDECREF(first);
    Py_XDECREF(second);
    return both;
}
