/* A small harness for seeded property tests. A test program prints a TAP line per property. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/pool.h"
#include "base/span.h"

struct random {
    uint64_t state;
};

uint64_t random_next(struct random *random);

/* In [0, bound); `bound` is at least 1. */
size_t random_below(struct random *random, size_t bound);

/* In [low, high]. */
size_t random_between(struct random *random, size_t low, size_t high);
bool random_one_in(struct random *random, size_t chances);
void random_letters(struct random *random, const char *alphabet, uint8_t *target, size_t length);

/* A pool of 2 to 4 threads or, half the time, NULL, which means one thread. The caller frees it. */
struct pool *random_pool(struct random *random);

/* Prints a TAP comment and returns false. */
bool check_failed(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return check_failed("%s:%d: %s", __FILE__, __LINE__, #condition);                      \
    } while (0)

struct property {
    const char *name;
    bool (*holds)(struct random *random);
    unsigned cases; /* each case gets a generator seeded with its number */
};

/* Runs each property on its cases, and returns the exit status. TEST_PERCENT in the environment
 * scales the number of cases. */
int check_properties(const struct property *properties, size_t count);

/* The path of a new empty file, which the caller removes and frees. */
char *check_temporary_file(void);
bool check_save(const char *path, struct span bytes);
