/* Gets at the bytes of a str or a buffer without copying them, and maps offsets in those bytes back
 * to indexes of the object. */
#include "native.h"

/* These two are in the stable ABI for good, but their successors joined it only in 3.10 and 3.11,
 * and later headers leave them out. */
#if PY_VERSION_HEX >= 0x030d0000
int PyObject_AsReadBuffer(PyObject *object, const void **bytes, Py_ssize_t *length);
/* NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming) */
int _PyArg_Parse_SizeT(PyObject *object, const char *format, ...);
#define PyArg_Parse _PyArg_Parse_SizeT
#endif
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum {
    READ_ACCESS = 0x100, /* PyBUF_READ */
};

static bool open_bytes(struct sequence *sequence, PyObject *bytes)
{
    char *start = NULL;
    Py_ssize_t length = 0;
    if (PyBytes_AsStringAndSize(bytes, &start, &length) != 0)
        return false;
    sequence->bytes = start;
    sequence->length = sequence->index_count = (size_t)length;
    return true;
}

/* A str of ASCII is its own UTF-8. One with a lone surrogate has none, and needs a copy. */
static bool open_str(struct sequence *sequence, PyObject *str)
{
    Py_ssize_t length = 0;
    if (PyArg_Parse(str, "s#", &sequence->bytes, &length)) {
        sequence->length = (size_t)length;
    } else {
        if (!PyErr_ExceptionMatches(PyExc_UnicodeEncodeError))
            return false;
        PyErr_Clear();
        sequence->keeper = PyUnicode_AsEncodedString(str, "utf-8", "surrogatepass");
        if (sequence->keeper == NULL || !open_bytes(sequence, sequence->keeper))
            return false;
    }
    sequence->index_count = (size_t)PyUnicode_GetLength(str);
    return true;
}

static bool refuse(PyObject *object)
{
    PyErr_Format(PyExc_TypeError,
                 "find takes a str, bytes or a buffer with one byte for each letter, not %R",
                 (PyObject *)Py_TYPE(object));
    return false;
}

/* PyObject_AsReadBuffer lets go of the buffer before it returns, which is why it is deprecated.
 * Here it is asked of a view that nothing else can reach, and until that view goes, the object can
 * be neither resized nor closed. A buffer with strides is copied into the view. */
static bool open_buffer(struct sequence *sequence, PyObject *object)
{
    const void *bytes = NULL;
    Py_ssize_t length = 0;
    sequence->keeper = PyMemoryView_GetContiguous(object, READ_ACCESS, 'C');
    if (sequence->keeper == NULL)
        return PyErr_ExceptionMatches(PyExc_TypeError) && refuse(object);
    if (PyObject_AsReadBuffer(sequence->keeper, &bytes, &length) != 0)
        return false;
    if (PyObject_Size(sequence->keeper) != length)
        return refuse(object);
    sequence->bytes = bytes;
    sequence->length = sequence->index_count = (size_t)length;
    return true;
}

bool sequence_open(struct sequence *sequence, PyObject *object)
{
    *sequence = (struct sequence){0};
    const bool opened = PyBytes_CheckExact(object) ? open_bytes(sequence, object)
                        : PyUnicode_Check(object)  ? open_str(sequence, object)
                                                   : open_buffer(sequence, object);
    if (!opened)
        sequence_close(sequence);
    return opened;
}

void sequence_close(struct sequence *sequence)
{
    Py_CLEAR(sequence->keeper);
}

static bool starts_character(const struct sequence *sequence, size_t offset)
{
    return ((unsigned char)sequence->bytes[offset] & 0xc0) != 0x80;
}

/* How many characters start before the offset, which on a circle may lie past the end. */
static uint64_t count_characters(const struct sequence *sequence, struct place *place,
                                 uint64_t offset)
{
    const size_t within = offset % sequence->length;
    for (; place->byte < within; place->byte++)
        place->character += starts_character(sequence, place->byte);
    for (; place->byte > within; place->byte--)
        place->character -= starts_character(sequence, place->byte - 1);
    return offset / sequence->length * sequence->index_count + place->character;
}

uint64_t sequence_start(struct sequence *sequence, uint64_t offset)
{
    if (sequence->index_count == sequence->length)
        return offset;
    return count_characters(sequence, &sequence->last_start, offset + 1) - 1;
}

uint64_t sequence_end(struct sequence *sequence, uint64_t offset)
{
    if (sequence->index_count == sequence->length)
        return offset;
    return count_characters(sequence, &sequence->last_end, offset);
}
