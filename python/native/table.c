/* Gathers a file's hits as columns. A Python object for each cell would cost more than the search,
 * so a column is a bytearray: of int64_t numbers, or of uint32_t indexes into a list of texts. */
#include "native.h"

enum {
    KEY_WORDS = 4,
    SLOT_BITS = 10,
};

/* A short text's index. The key is the text, padded with zeros, and its length plus 1 in the last
 * byte. A text takes the slot of any other with its hash, so the list may hold one twice. */
struct slot {
    uint64_t key[KEY_WORDS];
    uint32_t index;
};

struct column {
    const struct dnagrep_field *field;
    PyObject *cells;
    PyObject *texts; /* None for numbers */
    struct slot slots[1 << SLOT_BITS];
};

static bool add_text(struct column *column, struct dnagrep_text text, uint32_t *index)
{
    const Py_ssize_t count = PyList_Size(column->texts);
    PyObject *const decoded = (size_t)count < UINT32_MAX ? text_decode(text) : PyErr_NoMemory();
    const bool added = decoded != NULL && PyList_Append(column->texts, decoded) == 0;
    Py_XDECREF(decoded);
    *index = (uint32_t)count;
    return added;
}

static bool find_text(struct column *column, struct dnagrep_text text, uint32_t *index)
{
    uint64_t key[KEY_WORDS] = {0};
    if (text.length >= sizeof key)
        return add_text(column, text, index);
    for (size_t at = 0; at < text.length; at++)
        key[at / 8] |= (uint64_t)(unsigned char)text.bytes[at] << at % 8 * 8;
    key[KEY_WORDS - 1] |= (uint64_t)(text.length + 1) << 56;
    uint64_t hash = 0;
    for (size_t word = 0; word < KEY_WORDS; word++)
        hash = (hash ^ key[word]) * 0x9e3779b97f4a7c15U;
    struct slot *const slot = &column->slots[hash >> (64 - SLOT_BITS)];
    if (memcmp(slot->key, key, sizeof key) != 0) {
        memcpy(slot->key, key, sizeof key);
        if (!add_text(column, text, &slot->index))
            return false;
    }
    *index = slot->index;
    return true;
}

/* Returns the room for that many more bytes. */
static void *extend(PyObject *cells, size_t size)
{
    const Py_ssize_t used = PyByteArray_Size(cells);
    return PyByteArray_Resize(cells, used + (Py_ssize_t)size) == 0
               ? PyByteArray_AsString(cells) + used
               : NULL;
}

static const void *member_of(const struct dnagrep_hit *hit, const struct dnagrep_field *field)
{
    return (const char *)hit + field->offset;
}

static bool append_numbers(struct column *column, const struct dnagrep_batch *batch)
{
    uint64_t *const cells = extend(column->cells, batch->hit_count * sizeof *cells);
    for (size_t row = 0; cells != NULL && row < batch->hit_count; row++)
        cells[row] = *(const uint64_t *)member_of(batch->hits[row], column->field);
    return cells != NULL;
}

static bool are_equal(const struct dnagrep_text *one, const struct dnagrep_text *other)
{
    return one->length == other->length && (one->bytes == other->bytes || one->length == 0 ||
                                            memcmp(one->bytes, other->bytes, one->length) == 0);
}

static bool append_texts(struct column *column, const struct dnagrep_batch *batch)
{
    uint32_t *const cells = extend(column->cells, batch->hit_count * sizeof *cells);
    const struct dnagrep_text *last = NULL;
    for (size_t row = 0; cells != NULL && row < batch->hit_count; row++) {
        const struct dnagrep_text *const text = member_of(batch->hits[row], column->field);
        if (last != NULL && are_equal(text, last))
            cells[row] = cells[row - 1];
        else if (!find_text(column, *text, &cells[row]))
            return false;
        last = text;
    }
    return cells != NULL;
}

static bool fill_columns(struct run *run, struct column *columns, Py_ssize_t count)
{
    enum run_result result = RUN_MORE;
    while ((result = run_next(run)) == RUN_MORE) {
        for (struct column *column = columns; column < columns + count; column++) {
            if (!(column->texts == Py_None ? append_numbers : append_texts)(column, &run->batch))
                return false;
        }
    }
    return result == RUN_ENDED;
}

/* The table owns the column's objects. */
static bool add_column(PyObject *table, const struct dnagrep_field *field, struct column *column)
{
    column->field = field;
    column->cells = PyByteArray_FromStringAndSize(NULL, 0);
    column->texts = field->type == DNAGREP_TEXT ? PyList_New(0) : new_reference(Py_None);
    PyObject *const pair = column->cells != NULL && column->texts != NULL
                               ? PyTuple_Pack(2, column->cells, column->texts)
                               : NULL;
    const bool added = pair != NULL && PyDict_SetItemString(table, field->name, pair) == 0;
    Py_XDECREF(column->cells);
    Py_XDECREF(column->texts);
    Py_XDECREF(pair);
    return added;
}

static PyObject *gather(struct run *run)
{
    const struct fields *const fields = &run->search->fields;
    struct column *const columns = calloc((size_t)fields->count, sizeof *columns);
    PyObject *table = columns != NULL ? PyDict_New() : PyErr_NoMemory();
    bool good = table != NULL;
    for (Py_ssize_t index = 0; columns != NULL && good && index < fields->count; index++)
        good = add_column(table, fields->each[index].about, &columns[index]);
    if (columns == NULL || !good || !fill_columns(run, columns, fields->count))
        Py_CLEAR(table);
    free(columns);
    return table;
}

PyObject *table_create(PyObject *search, PyObject *arguments)
{
    /* Search.table calls this, so the frame to blame for a note is one further out. */
    struct run run = {.search = (struct search *)search, .stack_level = 2};
    if (!run_read_file_arguments(&run, arguments) || !run_begin(&run))
        return NULL;
    PyObject *const table = gather(&run);
    run_end(&run, false);
    return table;
}
