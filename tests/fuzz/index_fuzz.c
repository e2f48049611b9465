/* Fuzzes the index reader. The input is saved with valid page checksums, so that the checks behind
 * the checksums are reached. An index that opens is searched and read, and its chunks must keep
 * their contract. */
#include <stdlib.h>
#include <unistd.h>

#include "../unit/check.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "index/reader.h"
#include "sam/aligner.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void save_with_checksums(const char *path, const uint8_t *data, size_t size)
{
    struct buffer file = {0};
    for (size_t at = 0; at < size; at += INDEX_PAGE) {
        uint8_t page[INDEX_PAGE] = {0};
        memcpy(page, data + at, size_min(size - at, INDEX_PAGE));
        const uint32_t checksum = page_checksum(at / INDEX_PAGE, page);
        buffer_append(&file, page, sizeof page);
        buffer_append(&file, &checksum, sizeof checksum);
    }
    if (!check_save(path, buffer_span(&file)))
        abort();
    buffer_free(&file);
}

static void check_reading(struct index *index, const struct query *query)
{
    const struct chunk_shape shape = {.size = 64, .margin = 20};
    struct index_reader index_reader = {.index = index};
    struct chunk chunk = {0};
    struct fault fault;
    candidates_plan(&index_reader.candidates, index, query);
    while (index_reader_next(&index_reader, &shape, &chunk, &fault) == READ_MORE) {
        const struct chunk_record *const last = &chunk.records[chunk.record_count - 1];
        if (chunk.own_from >= chunk.own_to || chunk.own_to > chunk.letters.length ||
            last->start + last->length > chunk.letters.length ||
            last->start + last->length + 1 < chunk.own_to)
            abort();
    }
    chunk_free(&chunk);
    candidates_free(&index_reader.candidates);
}

static void search(struct index *index)
{
    const struct match_options match = {1, .gaps = true, .substitution_cost = 1, .gap_cost = 1};
    const struct span letters = span_of_string("GATTACARGCTTGCAT");
    struct pattern_set patterns = {0};
    struct buffer alignments = {0};
    struct fault fault;
    pattern_set_add(&patterns, letters, letters, PATTERN_PLAIN);
    struct query *const query = query_create(&patterns, (struct letter_options){0}, match, &fault);
    struct aligner *const aligner = aligner_create(index, query, simd_available(0), true);
    aligner_align(aligner, query->needles, query->needle_count, &alignments);
    check_reading(index, query);
    check_reading(index, NULL);
    aligner_free(aligner);
    buffer_free(&alignments);
    query_free(query);
    pattern_set_free(&patterns);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fault fault;
    char *const path = check_temporary_file();
    save_with_checksums(path, data, size);
    struct index *const index = index_open(path, &fault);
    if (index != NULL)
        search(index);
    index_close(index);
    if (unlink(path) != 0)
        abort();
    memory_free(path);
    return 0;
}
