/* dnagrep._native: the part of the Python module that must be quick, or must call libdnagrep. The
 * rest, such as reading keywords and wording exceptions, is Python, in ../dnagrep.
 *
 * One build serves every CPython from 3.6 on, whichever version's headers it was made with. So it
 * keeps to the stable ABI of 3.6, and avoids Py_RETURN_NONE and its kin, which in later headers
 * count no reference. Two of its PyUnicode functions are listed from 3.7, but are in 3.6's too.
 *
 * The interpreter's lock guards every structure here. A function that fails has set an exception.
 */
#pragma once

#define Py_LIMITED_API 0x03060000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "dnagrep.h"

static inline PyObject *new_reference(PyObject *object)
{
    Py_INCREF(object);
    return object;
}

/* A type's slot is a void *, to which ISO C cannot convert a function. POSIX can. */
#define SLOT(name, function)                                                                       \
    {                                                                                              \
        Py_##name, __extension__(void *)(function)                                                 \
    }

/* module.c */

/* An attribute of one of the package's modules, as a new reference. */
PyObject *package_attribute(const char *module_name, const char *name);
/* How many forks lie between the process that loaded the module and this one. */
unsigned long fork_count(void);

/* sequence.c */

/* A place in a str, both in its UTF-8 and in its characters. */
struct place {
    size_t byte;
    size_t character;
};

/* The argument of `find`, as bytes that stay where they are until sequence_close. */
struct sequence {
    const char *bytes;
    size_t length;
    size_t index_count;      /* its len(), which is less than `length` for a str beyond ASCII */
    PyObject *keeper;        /* a view or a copy that holds the bytes, or NULL */
    struct place last_start; /* hits come nearly in order, so each is counted from the last */
    struct place last_end;
};

bool sequence_open(struct sequence *sequence, PyObject *object);
void sequence_close(struct sequence *sequence);
/* Turn offsets in the bytes into indexes of the object. A character that is cut counts whole. */
uint64_t sequence_start(struct sequence *sequence, uint64_t offset);
uint64_t sequence_end(struct sequence *sequence, uint64_t offset);

/* fields.c */

/* One field of a search's hits. Most texts repeat from hit to hit, so the last one is kept. */
struct field {
    const struct dnagrep_field *about;
    PyObject *last_text;
    char *last_bytes;
    size_t last_length;
    size_t capacity;
};

struct fields {
    PyObject *names; /* a tuple */
    struct field *each;
    Py_ssize_t count;
};

/* Starts from all zeros. Needs fields_free even if it fails. */
bool fields_init(struct fields *fields, const struct dnagrep_search *compiled);
void fields_free(struct fields *fields);
/* An int or a str. `sequence` is the one that the hit is in, or NULL for a file. */
PyObject *field_value(struct field *field, const struct dnagrep_hit *hit,
                      struct sequence *sequence);
/* UTF-8, in which a byte that is not valid stands for itself in Latin-1, as under --json. */
PyObject *text_decode(struct dnagrep_text text);

/* search.c */

enum {
    MOST_IDLE_SCANNERS = 64,
};

/* The base of dnagrep.Search. */
struct search {
    PyObject object;
    struct dnagrep_search *compiled;
    struct fields fields;
    PyObject *hit_type;

    struct dnagrep_scanner *idle[MOST_IDLE_SCANNERS];
    size_t idle_count;
    size_t run_count;    /* those that have begun and not ended */
    unsigned long forks; /* the fork_count() of the process in which they began */

    bool is_quick;            /* on short sequences, when it was last timed */
    unsigned short_sequences; /* how many it has searched */
};

PyObject *search_type_create(void);
/* Raises the fault. `paths` is a tuple of the files being searched, or None. */
void search_raise(struct search *search, const struct dnagrep_fault *fault, PyObject *paths);

/* run.c */

/* The search of one input. The caller sets the first group of members, and zeroes the rest. */
struct run {
    struct search *search;
    PyObject *paths; /* as for search_raise */
    int stack_level; /* of the Python frame that is blamed for notes */
    bool keeps_lock;
    bool is_timed; /* it always is if it lets go of the lock */

    const char *path; /* these three are set by run_read_file_arguments */
    const char *mate_path;
    unsigned threads;

    struct dnagrep_scanner *scanner;
    unsigned long forks;
    uint64_t nanoseconds; /* spent in the library */
    struct dnagrep_batch batch;
};

enum run_result {
    RUN_MORE,
    RUN_ENDED,
    RUN_FAILED,
};

/* For a file: reads (paths, threads), and borrows `paths`, a tuple of one or two bytes. */
bool run_read_file_arguments(struct run *run, PyObject *arguments);
/* Gets a scanner and points it at the file. For a sequence, the caller does the pointing. */
bool run_begin(struct run *run);
/* Replaces the batch, which may be empty, and gives its notes as warnings. Returns soon. */
enum run_result run_next(struct run *run);
/* Stops the input. Only a run that has ended may keep its scanner for a later one. */
void run_end(struct run *run, bool keeps_scanner);

/* hit.c */

PyObject *hit_type_create(void);
PyObject *hit_create(struct search *search, const struct dnagrep_hit *found,
                     struct sequence *sequence);

/* scan.c */

PyObject *scan_type_create(void);
/* Search._scan(paths, threads) */
PyObject *scan_create(PyObject *search, PyObject *arguments);

/* table.c */

/* Search._table(paths, threads) */
PyObject *table_create(PyObject *search, PyObject *arguments);

/* arrow.c */

/* empty_arrow_array(holds_text) */
PyObject *arrow_empty_array(PyObject *module, PyObject *holds_text);
