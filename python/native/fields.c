/* Turns the fields that the library lists into Python's values. */
#include "native.h"

bool fields_init(struct fields *fields, const struct dnagrep_search *compiled)
{
    size_t count = 0;
    while (dnagrep_field_at(compiled, count) != NULL)
        count++;
    fields->names = PyTuple_New((Py_ssize_t)count);
    fields->each = PyMem_Malloc(count * sizeof *fields->each);
    if (fields->names == NULL || fields->each == NULL) {
        PyErr_NoMemory();
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        const struct dnagrep_field *const about = dnagrep_field_at(compiled, index);
        PyObject *const name = PyUnicode_InternFromString(about->name);
        if (name == NULL || PyTuple_SetItem(fields->names, fields->count, name) != 0)
            return false;
        fields->each[fields->count++] = (struct field){.about = about};
    }
    return true;
}

void fields_free(struct fields *fields)
{
    for (Py_ssize_t index = 0; index < fields->count; index++) {
        Py_XDECREF(fields->each[index].last_text);
        PyMem_Free(fields->each[index].last_bytes);
    }
    Py_XDECREF(fields->names);
    PyMem_Free(fields->each);
    *fields = (struct fields){0};
}

/* Python's decoder has turned each byte that is not valid into a lone surrogate. */
static PyObject *with_latin_1(PyObject *escaped)
{
    const Py_UCS4 first_escape = 0xdc80;
    const Py_UCS4 last_escape = 0xdcff;
    const Py_ssize_t length = PyUnicode_GetLength(escaped);
    Py_UCS4 *const codes = PyUnicode_AsUCS4Copy(escaped);
    if (codes == NULL)
        return NULL;
    for (Py_ssize_t at = 0; at < length; at++) {
        if (codes[at] >= first_escape && codes[at] <= last_escape)
            codes[at] &= 0xff;
    }
    int byte_order = PY_LITTLE_ENDIAN ? -1 : 1;
    PyObject *const text = PyUnicode_DecodeUTF32(
        (const char *)codes, length * (Py_ssize_t)sizeof *codes, NULL, &byte_order);
    PyMem_Free(codes);
    return text;
}

PyObject *text_decode(struct dnagrep_text text)
{
    PyObject *const escaped =
        PyUnicode_DecodeUTF8(text.bytes, (Py_ssize_t)text.length, "surrogateescape");
    unsigned bits = 0;
    for (size_t at = 0; at < text.length; at++)
        bits |= (unsigned char)text.bytes[at];
    if (escaped == NULL || bits < 0x80)
        return escaped;
    PyObject *const decoded = with_latin_1(escaped);
    Py_DECREF(escaped);
    return decoded;
}

/* If there is no memory for that, the earlier text stays, which does no harm. */
static void remember(struct field *field, struct dnagrep_text text, PyObject *decoded)
{
    if (text.length > field->capacity) {
        char *const larger = PyMem_Realloc(field->last_bytes, text.length);
        if (larger == NULL)
            return;
        field->last_bytes = larger;
        field->capacity = text.length;
    }
    if (text.length > 0)
        memcpy(field->last_bytes, text.bytes, text.length);
    field->last_length = text.length;
    Py_XDECREF(field->last_text);
    field->last_text = new_reference(decoded);
}

static PyObject *text_value(struct field *field, struct dnagrep_text text)
{
    const size_t longest_remembered = 4096;
    if (field->last_text != NULL && text.length == field->last_length &&
        (text.length == 0 || memcmp(text.bytes, field->last_bytes, text.length) == 0))
        return new_reference(field->last_text);
    PyObject *const decoded = text_decode(text);
    if (decoded != NULL && text.length <= longest_remembered)
        remember(field, text, decoded);
    return decoded;
}

PyObject *field_value(struct field *field, const struct dnagrep_hit *hit, struct sequence *sequence)
{
    const void *const member = (const char *)hit + field->about->offset;
    switch (field->about->type) { /* so that the compiler tells of a type that is added */
    case DNAGREP_TEXT:
        return text_value(field, *(const struct dnagrep_text *)member);
    case DNAGREP_NUMBER:
        break;
    }
    if (sequence != NULL && member == &hit->start)
        return PyLong_FromUnsignedLongLong(sequence_start(sequence, hit->start));
    if (sequence != NULL && member == &hit->end)
        return PyLong_FromUnsignedLongLong(sequence_end(sequence, hit->end));
    return PyLong_FromUnsignedLongLong(*(const uint64_t *)member);
}
