/* dnagrep.Hit. Which fields a hit has is up to its search, so each hit points to their names.
 *
 * It holds only strs, ints and tuples of them. It can be in no cycle, so the garbage collector need
 * not walk a list of millions. */
#include "native.h"

struct hit {
    PyVarObject object;
    PyObject *names; /* a tuple, with a name for each value */
    PyObject *parts; /* a tuple of (name, letters), or NULL for none */
    PyObject *values[];
};

static struct hit *allocate(PyObject *type, PyObject *names, Py_ssize_t count)
{
    struct hit *const hit = (struct hit *)PyType_GenericAlloc((PyTypeObject *)type, count);
    if (hit != NULL)
        hit->names = new_reference(names);
    return hit;
}

static void deallocate(PyObject *self)
{
    struct hit *const hit = (struct hit *)self;
    PyObject *const type = (PyObject *)Py_TYPE(self);
    for (Py_ssize_t index = 0; index < Py_SIZE(self); index++)
        Py_XDECREF(hit->values[index]);
    Py_XDECREF(hit->parts);
    Py_DECREF(hit->names);
    PyObject_Free(self);
    Py_DECREF(type);
}

static PyObject *pair_of(const struct dnagrep_part *part)
{
    PyObject *const name = text_decode(part->name);
    PyObject *const letters = name != NULL ? text_decode(part->match) : NULL;
    PyObject *const pair = letters != NULL ? PyTuple_Pack(2, name, letters) : NULL;
    Py_XDECREF(name);
    Py_XDECREF(letters);
    return pair;
}

static PyObject *parts_of(const struct dnagrep_hit *found)
{
    PyObject *parts = PyTuple_New((Py_ssize_t)found->part_count);
    for (size_t index = 0; parts != NULL && index < found->part_count; index++) {
        PyObject *const pair = pair_of(found->parts[index]);
        if (pair == NULL || PyTuple_SetItem(parts, (Py_ssize_t)index, pair) != 0)
            Py_CLEAR(parts);
    }
    return parts;
}

PyObject *hit_create(struct search *search, const struct dnagrep_hit *found,
                     struct sequence *sequence)
{
    const struct fields *const fields = &search->fields;
    struct hit *hit = allocate(search->hit_type, fields->names, fields->count);
    for (Py_ssize_t index = 0; hit != NULL && index < fields->count; index++) {
        hit->values[index] = field_value(&fields->each[index], found, sequence);
        if (hit->values[index] == NULL)
            Py_CLEAR(hit);
    }
    if (hit != NULL && found->part_count > 0) {
        hit->parts = parts_of(found);
        if (hit->parts == NULL)
            Py_CLEAR(hit);
    }
    return (PyObject *)hit;
}

/* The tuple (names, values, parts), which is what hits are compared, hashed and pickled by. */
static PyObject *state_of(PyObject *self)
{
    const struct hit *const hit = (const struct hit *)self;
    PyObject *values = PyTuple_New(Py_SIZE(self));
    for (Py_ssize_t index = 0; values != NULL && index < Py_SIZE(self); index++) {
        if (PyTuple_SetItem(values, index, new_reference(hit->values[index])) != 0)
            Py_CLEAR(values);
    }
    if (values == NULL)
        return NULL;
    PyObject *const state = hit->parts != NULL
                                ? Py_BuildValue("OOO", hit->names, values, hit->parts)
                                : Py_BuildValue("OO()", hit->names, values);
    Py_DECREF(values);
    return state;
}

static PyObject *from_state(PyTypeObject *type, PyObject *state, PyObject *keywords)
{
    PyObject *names = NULL;
    PyObject *values = NULL;
    PyObject *parts = NULL;
    if ((keywords != NULL && PyDict_Size(keywords) > 0) ||
        !PyArg_ParseTuple(state, "O!O!O!", &PyTuple_Type, &names, &PyTuple_Type, &values,
                          &PyTuple_Type, &parts) ||
        PyTuple_Size(names) != PyTuple_Size(values))
        return PyErr_Format(PyExc_TypeError, "hits are made by Search.find and Search.scan");
    struct hit *const hit = allocate((PyObject *)type, names, PyTuple_Size(values));
    if (hit == NULL)
        return NULL;
    for (Py_ssize_t index = 0; index < PyTuple_Size(values); index++)
        hit->values[index] = new_reference(PyTuple_GetItem(values, index));
    hit->parts = PyTuple_Size(parts) > 0 ? new_reference(parts) : NULL;
    return (PyObject *)hit;
}

static PyObject *reduce(PyObject *self, PyObject *unused)
{
    (void)unused;
    PyObject *const state = state_of(self);
    PyObject *const reduced = state != NULL ? PyTuple_Pack(2, Py_TYPE(self), state) : NULL;
    Py_XDECREF(state);
    return reduced;
}

static PyObject *compare(PyObject *self, PyObject *other, int operation)
{
    if (Py_TYPE(other) != Py_TYPE(self) || (operation != Py_EQ && operation != Py_NE))
        return new_reference(Py_NotImplemented);
    PyObject *const ours = state_of(self);
    PyObject *const theirs = ours != NULL ? state_of(other) : NULL;
    PyObject *const result = theirs != NULL ? PyObject_RichCompare(ours, theirs, operation) : NULL;
    Py_XDECREF(ours);
    Py_XDECREF(theirs);
    return result;
}

static Py_hash_t hash(PyObject *self)
{
    PyObject *const state = state_of(self);
    const Py_hash_t result = state != NULL ? PyObject_Hash(state) : -1;
    Py_XDECREF(state);
    return result;
}

/* Names in source code are interned, as a search's are, so the first loop nearly always serves. */
static PyObject *get_attribute(PyObject *self, PyObject *name)
{
    const struct hit *const hit = (const struct hit *)self;
    for (Py_ssize_t index = 0; index < Py_SIZE(self); index++) {
        if (PyTuple_GetItem(hit->names, index) == name)
            return new_reference(hit->values[index]);
    }
    for (Py_ssize_t index = 0; index < Py_SIZE(self); index++) {
        const int equal = PyObject_RichCompareBool(PyTuple_GetItem(hit->names, index), name, Py_EQ);
        if (equal != 0)
            return equal > 0 ? new_reference(hit->values[index]) : NULL;
    }
    return PyObject_GenericGetAttr(self, name);
}

static PyObject *get_parts(PyObject *self, void *unused)
{
    (void)unused;
    PyObject *const pairs = ((const struct hit *)self)->parts;
    PyObject *parts = PyDict_New();
    if (parts != NULL && pairs != NULL && PyDict_MergeFromSeq2(parts, pairs, 1) != 0)
        Py_CLEAR(parts);
    return parts;
}

static PyObject *as_dict(PyObject *self, PyObject *unused)
{
    (void)unused;
    const struct hit *const hit = (const struct hit *)self;
    PyObject *dict = PyDict_New();
    for (Py_ssize_t index = 0; dict != NULL && index < Py_SIZE(self); index++) {
        if (PyDict_SetItem(dict, PyTuple_GetItem(hit->names, index), hit->values[index]) != 0)
            Py_CLEAR(dict);
    }
    return dict;
}

static PyObject *list_attributes(PyObject *self, PyObject *unused)
{
    (void)unused;
    PyObject *const of_type = PyObject_Dir((PyObject *)Py_TYPE(self));
    PyObject *const all =
        of_type != NULL ? PySequence_InPlaceConcat(of_type, ((struct hit *)self)->names) : NULL;
    Py_XDECREF(of_type);
    return all;
}

static PyObject *represent(PyObject *self)
{
    PyObject *const describe = package_attribute("dnagrep._results", "describe_hit");
    PyObject *const text =
        describe != NULL ? PyObject_CallFunctionObjArgs(describe, self, NULL) : NULL;
    Py_XDECREF(describe);
    return text;
}

PyObject *hit_type_create(void)
{
    static char documentation[] =
        "One place where a pattern matches. It has the fields of the command's --tsv:\n\n"
        "file, record  where it is; both are empty for a hit from Search.find\n"
        "start, end    on the forward strand, counting from 0 and leaving out the end, so that\n"
        "              sequence[hit.start:hit.end] is the stretch. If the hit crosses a circle's\n"
        "              origin, end lies past the record's length\n"
        "strand        '+' or '-'\n"
        "errors        how many there are, or their cost\n"
        "pattern       the pattern's name\n"
        "match         the letters, in the pattern's direction\n"
        "cigar         the alignment, of =, X, I, D and S; or '*' where there is none\n\n"
        "Hits cannot be changed. They can be compared, hashed and pickled.";
    static PyMethodDef methods[] = {
        {"as_dict", as_dict, METH_NOARGS,
         "as_dict($self, /)\n--\n\nThe fields by name, in the order of the columns of --tsv."},
        {"__dir__", list_attributes, METH_NOARGS, NULL},
        {"__reduce__", reduce, METH_NOARGS, NULL},
        {0},
    };
    static PyGetSetDef properties[] = {
        {"parts", get_parts, NULL,
         "A dict of the letters of each part, such as an amplicon's forward, insert and reverse.",
         NULL},
        {0},
    };
    static PyType_Slot slots[] = {
        SLOT(tp_new, from_state),
        SLOT(tp_dealloc, deallocate),
        SLOT(tp_getattro, get_attribute),
        SLOT(tp_richcompare, compare),
        SLOT(tp_hash, hash),
        SLOT(tp_repr, represent),
        {Py_tp_methods, methods},
        {Py_tp_getset, properties},
        {Py_tp_doc, documentation},
        {0},
    };
    static PyType_Spec specification = {
        .name = "dnagrep.Hit",
        .basicsize = sizeof(struct hit),
        .itemsize = sizeof(PyObject *),
        .flags = Py_TPFLAGS_DEFAULT,
        .slots = slots,
    };
    return PyType_FromSpec(&specification);
}
