/* Prints where a primer binds, with at most one mismatch, in any file that dnagrep reads:
 *
 *     cc find_primer.c $(pkg-config --cflags --libs dnagrep) -o find_primer
 *     ./find_primer GTGYCAGCMGCCGCGGTAA reads.fq.gz
 */
#include <dnagrep.h>
#include <inttypes.h>
#include <stdio.h>

static void print_batch(const struct dnagrep_batch *batch)
{
    for (size_t index = 0; index < batch->note_count; index++)
        (void)fprintf(stderr, "note: %s\n", batch->notes[index]);
    for (size_t index = 0; index < batch->hit_count; index++) {
        const struct dnagrep_hit *hit = batch->hits[index];
        printf("%.*s\t%" PRIu64 "\t%" PRIu64 "\t%.*s\t%.*s\n", (int)hit->record.length,
               hit->record.bytes, hit->start, hit->end, (int)hit->strand.length, hit->strand.bytes,
               (int)hit->match.length, hit->match.bytes);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        (void)fputs("usage: find_primer PRIMER FILE\n", stderr);
        return 2;
    }
    const struct dnagrep_pattern primer = {"primer", argv[1]};
    const struct dnagrep_option allowance = {"mismatches", "1"};
    struct dnagrep_fault fault;
    struct dnagrep_search *search = dnagrep_compile(&primer, 1, &allowance, 1, &fault);
    struct dnagrep_scanner *scanner = search != NULL ? dnagrep_scanner_new(search, &fault) : NULL;
    if (scanner != NULL) {
        struct dnagrep_batch batch;
        dnagrep_start_file(scanner, argv[2], NULL, 0);
        while (dnagrep_next(scanner, &batch, &fault))
            print_batch(&batch);
    }
    dnagrep_scanner_free(scanner);
    dnagrep_search_free(search);

    if (fault.kind != DNAGREP_OK) {
        (void)fprintf(stderr, "find_primer: %s\n", fault.message);
        return 2;
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? 0 : 2;
}
