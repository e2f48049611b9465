/* Fails each of the library's allocations in turn. The linker sends calls of malloc and its kin
 * here (--wrap), those of other libraries too if they are linked from archives.
 *
 * Each trial compiles a search, scans an input, and frees all. It must give the right hits, or some
 * of the first and then DNAGREP_NO_MEMORY. After that the same objects must give the right hits,
 * and no block or descriptor may be left. TEST_PERCENT leaves out a share of the trials. */
#include <stdio.h>

#ifndef __ELF__

int main(void)
{
    printf("1..1\nok 1 # skip this linker cannot wrap malloc\n");
    return 0;
}

#else

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#ifdef WITH_bz2
#include <bzlib.h>
#endif
#ifdef WITH_lzma
#include <lzma.h>
#endif
#ifdef WITH_zstd
#include <zstd.h>
#endif

#include "base/memory.h"
#include "base/sizes.h"
#include "caller.h"
#include "check.h"
#include "index_build/build.h"

/* The allocator ------------------------------------------------------------------------------ */

struct allocator {
    atomic_long blocks; /* that have not been freed */
    atomic_long calls;  /* since the trial began */
    atomic_long doomed; /* the call that fails, counting from 1; 0 if none does */
    atomic_bool saw_inheritable;
    size_t inheritable; /* the test's own descriptors that lack close-on-exec */
};

/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables) */
static struct allocator allocator;

/* After every other doomed call, the later ones fail too, as they would if memory were gone. */
static bool is_refused(void)
{
    const long doomed = allocator.doomed;
    const long call = ++allocator.calls;
    if (doomed == 0 || call < doomed || (call > doomed && doomed % 2 == 0))
        return false;
    if (caller_count_descriptors(FD_CLOEXEC) != allocator.inheritable)
        allocator.saw_inheritable = true;
    errno = ENOMEM;
    return true;
}

static void *counted(void *block)
{
    allocator.blocks += block != NULL;
    return block;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
 */
#define WRAPPER(type, name, parameters)                                                            \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters

WRAPPER(void *, malloc, (size_t size))
{
    return is_refused() ? NULL : counted(__real_malloc(size));
}

WRAPPER(void *, calloc, (size_t count, size_t size))
{
    return is_refused() ? NULL : counted(__real_calloc(count, size));
}

WRAPPER(void *, aligned_alloc, (size_t alignment, size_t size))
{
    return is_refused() ? NULL : counted(__real_aligned_alloc(alignment, size));
}

WRAPPER(void *, realloc, (void *block, size_t size))
{
    if (is_refused())
        return NULL;
    return block == NULL ? counted(__real_realloc(block, size)) : __real_realloc(block, size);
}

WRAPPER(void, free, (void *block))
{
    allocator.blocks -= block != NULL;
    __real_free(block);
}

WRAPPER(int, pthread_create,
        (pthread_t * thread, const pthread_attr_t *attributes, void *(*run)(void *),
         void *argument))
{
    return is_refused() ? EAGAIN : __real_pthread_create(thread, attributes, run, argument);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */

/* The inputs, in the working directory ------------------------------------------------------- */

#define SITE "GATTACAGGCTTAACCGT"
#define OTHER_SITE "CCATGGTACGATCTAGCA"
#define OTHER_SITE_TURNED "TGCTAGATCGTACCATGG"
#define LETTERS "ACGTTGCA" SITE "TTTTAACC\nGGATGAAACGC " OTHER_SITE "ACGTAC"

enum {
    BGZF_BLOCK = 30000,
    BGZF_SIZE_OFFSET = 16,
    WITH_GZIP_WRAPPER = 16,
    LONGEST_TRIAL_SECONDS = 120,
};

static void save(const char *path, struct span bytes)
{
    if (!check_save(path, bytes))
        abort();
}

/* Each record has the two sites in it. */
static struct buffer make_records(bool fastq, size_t count, size_t length)
{
    struct random random = {length};
    struct buffer text = {0};
    for (size_t number = 0; number < count; number++) {
        buffer_append_format(&text, "%cr%zu\n" SITE, fastq ? '@' : '>', number);
        random_letters(&random, "ACGT", buffer_reserve(&text, length), length);
        text.length += length;
        buffer_append_string(&text, OTHER_SITE "\n");
        if (fastq)
            buffer_append_format(&text, "+\n%0*d\n", (int)(length + strlen(SITE OTHER_SITE)), 0);
    }
    return text;
}

static void append_gzip(struct buffer *packed, struct span plain, bool bgzf)
{
    uint8_t extra[] = {'B', 'C', 2, 0, 0, 0};
    gz_header header = {.extra = bgzf ? extra : NULL, .extra_len = sizeof extra};
    const size_t room = plain.length + KIB;
    uint8_t *const member = buffer_reserve(packed, room);
    z_stream stream = {.next_in = (Bytef *)plain.bytes,
                       .avail_in = (uInt)plain.length,
                       .next_out = member,
                       .avail_out = (uInt)room};
    if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + WITH_GZIP_WRAPPER, MAX_MEM_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK ||
        deflateSetHeader(&stream, &header) != Z_OK || deflate(&stream, Z_FINISH) != Z_STREAM_END)
        abort();
    for (size_t byte = 0; bgzf && byte < 2; byte++)
        member[BGZF_SIZE_OFFSET + byte] = (uint8_t)((stream.total_out - 1) >> 8 * byte);
    packed->length += stream.total_out;
    deflateEnd(&stream);
}

static void save_gzip(const char *path, struct span plain, bool bgzf)
{
    struct buffer packed = {0};
    for (size_t at = 0, step = bgzf ? BGZF_BLOCK : plain.length; at < plain.length; at += step)
        append_gzip(&packed, span_slice(plain, at, size_min(at + step, plain.length)), bgzf);
    save(path, buffer_span(&packed));
    buffer_free(&packed);
}

/* A file that this build cannot read is not made, and its tests are skipped. */
static void save_other_compressions(struct span small, struct span large)
{
    const size_t room = large.length + KIB;
    uint8_t *const packed = memory_allocate(room, 1);
    (void)small;
#ifdef WITH_bz2
    unsigned bzip2_length = (unsigned)room;
    if (BZ2_bzBuffToBuffCompress((char *)packed, &bzip2_length, (char *)small.bytes,
                                 (unsigned)small.length, 1, 0, 0) != BZ_OK)
        abort();
    save("reads.bz2", (struct span){packed, bzip2_length});
#endif
#ifdef WITH_lzma
    size_t xz_length = 0;
    if (lzma_easy_buffer_encode(0, LZMA_CHECK_CRC32, NULL, small.bytes, small.length, packed,
                                &xz_length, room) != LZMA_OK)
        abort();
    save("reads.xz", (struct span){packed, xz_length});
#endif
#ifdef WITH_zstd
    const size_t zstd_length = ZSTD_compress(packed, room, large.bytes, large.length, 1);
    if (ZSTD_isError(zstd_length))
        abort();
    save("genome.zst", (struct span){packed, zstd_length});
#endif
    memory_free(packed);
}

static void save_index(const char *path, const char *source)
{
#ifdef WITH_divsufsort
    struct fault fault;
    const struct index_request request = {
        .input = {.path = source, .source.kernels = simd_available(0)},
        .out_path = path,
        .part_letters = INDEX_PART_LETTERS,
        .console = console_create((struct console_options){0}),
    };
    if (!index_build(&request, &fault))
        abort();
    console_free(request.console);
#else
    (void)path;
    (void)source;
#endif
}

/* --best keeps the record's name with each hit, so these few need a temporary file. */
static void save_long_name(const char *path)
{
    struct buffer text = {0};
    buffer_append_format(&text, ">%0*d\n", 60000, 0);
    for (size_t hit = 0; hit < 150; hit++) {
        buffer_append_string(&text, SITE);
        memset(buffer_reserve(&text, KIB), 'A', KIB);
        text.length += KIB;
    }
    save(path, buffer_span(&text));
    buffer_free(&text);
}

static void make_inputs(void)
{
    struct buffer reads = make_records(true, 20, 60);
    /* Large enough, even when compressed, for threads to share. */
    struct buffer genome = make_records(false, 2, 300 * KIB);
    save("reads.fq", buffer_span(&reads));
    save("genome.fa", buffer_span(&genome));
    save_long_name("long_name.fa");
    save_gzip("reads.gz", buffer_span(&reads), false);
    save_gzip("genome.gz", buffer_span(&genome), false);
    save_gzip("genome.bgz", buffer_span(&genome), true);
    save_other_compressions(buffer_span(&reads), buffer_span(&genome));
    save_index("genome.dgx", "genome.fa");
    save("lines.txt", span_of_string("one word\r\nanother word\r\n"));
    save("protein.fa", span_of_string(">p\nMKVLEEFGATTACAQQLIPE\n"));
    save("plasmid.gb", span_of_string("LOCUS       p 26 bp DNA circular\nORIGIN\n"
                                      "        1 ggcttaaccg tacgtacgtg attaca\n//\n"));
    save("reads.sam", span_of_string("@HD\tVN:1.6\n@SQ\tSN:c\tLN:99\n"
                                     "r\t4\t*\t0\t0\t*\t*\t0\t0\t" SITE "\t*\n"));
    save("primers.csv", span_of_string("name,sequence\nfirst," SITE "\nsecond," OTHER_SITE "\n"));
    save("samples.csv", span_of_string("sample,i7,i5\ns1," SITE "," OTHER_SITE "\ns2,"
                                       "AAAACCCCAAAACCCCAA,GGGGTGTGGGGTGTGGTT\n"));
    save_gzip("primers.gz", span_of_string(">first\n" SITE "\n"), false);
    buffer_free(&reads);
    buffer_free(&genome);
}

static void remove_inputs(void)
{
    static const char *const names[] = {
        "reads.fq",   "genome.fa", "long_name.fa", "reads.gz",    "genome.gz", "genome.bgz",
        "reads.bz2",  "reads.xz",  "genome.zst",   "genome.dgx",  "lines.txt", "protein.fa",
        "plasmid.gb", "reads.sam", "primers.csv",  "samples.csv", "primers.gz"};
    for (size_t index = 0; index < COUNT_OF(names); index++)
        unlink(names[index]);
}

/* The trials --------------------------------------------------------------------------------- */

struct scene {
    const char *name;
    struct wish wish;
    const char *path; /* NULL for LETTERS in memory */
    const char *mate_path;
};

#define ONE(text)                                                                                  \
    {                                                                                              \
        {                                                                                          \
            NULL, text                                                                             \
        }                                                                                          \
    }
#define BOTH                                                                                       \
    {                                                                                              \
        {"a", SITE},                                                                               \
        {                                                                                          \
            "b", OTHER_SITE                                                                        \
        }                                                                                          \
    }

static const struct scene scenes[] = {
    {"a literal", .wish.patterns = ONE(SITE)},
    {"mismatches", .wish = {BOTH, {{"mismatches", "2"}}}},
    {"edits on a circle", .wish = {BOTH, {{"edits", "3"}, {"circular", NULL}}}},
    {"a motif", .wish = {ONE("GATTN{2,5}GC[TA]T"), {{"mismatches", "1"}}}},
    {"a regex", .wish = {ONE("^A|GAT+[AC]{3}"), {{"regex", NULL}, {"circular", NULL}}}},
    {"a regex without the JIT", .wish = {ONE("(?J)(?<n>T)\\k<n>|(?<n>GGG)"), {{"regex", NULL}}}},
    {"a peptide", .wish = {ONE("MKR"), {{"translate", NULL}}}},
    {"an amplicon",
     .wish = {{{"f", SITE}, {"r", OTHER_SITE_TURNED}}, {{"amplicon", "200"}, {"edits", "1"}}}},
    {"a table of patterns", .wish = {.options = {{"file", "primers.csv"}, {"no_overlap", NULL}}}},
    {"compressed patterns", .wish = {.options = {{"file", "primers.gz"}}}},
    {"the best of a record", {BOTH, {{"edits", "2"}, {"best", "record"}}}, .path = "reads.fq"},
    {"one best name",
     {{{"a", SITE}, {"b", SITE "ACGTACGTACGT"}}, {{"edits", "2"}, {"best", "unique"}}},
     .path = "reads.fq"},
    {"the best of a pattern",
     {ONE(SITE), {{"mismatches", "1"}, {"best", "pattern"}}},
     .path = "long_name.fa"},
    {"mates", {ONE(SITE), {{"paired", NULL}}}, "reads.fq", "reads.gz"},
    {"samples",
     {.options = {{"file", "samples.csv"}, {"paired", NULL}, {"best", "unique"}}},
     "reads.fq",
     "reads.fq"},
    {"words in lines",
     {ONE("w.rd"), {{"regex", NULL}, {"word_regexp", NULL}}},
     .path = "lines.txt"},
    {"another alphabet", {.patterns = ONE("GATTACA")}, .path = "protein.fa"},
    {"GenBank", {.patterns = ONE(SITE)}, .path = "plasmid.gb"},
    {"SAM", {.patterns = ONE(SITE)}, .path = "reads.sam"},
    {"a regex in a genome", {ONE("GATTACAG+C"), {{"regex", NULL}}}, .path = "genome.fa"},
    {"gzip", {.patterns = ONE(SITE)}, .path = "genome.gz"},
    {"BGZF", {.patterns = ONE(SITE)}, .path = "genome.bgz"},
    {"zstd", {.patterns = ONE(SITE)}, .path = "genome.zst"},
    {"xz", {.patterns = ONE(SITE)}, .path = "reads.xz"},
    {"bzip2", {.patterns = ONE(SITE)}, .path = "reads.bz2"},
    {"an index", {BOTH, {{"mismatches", "1"}}}, .path = "genome.dgx"},
};

struct trial {
    const struct scene *scene;
    unsigned threads;
    struct buffer digests; /* of the right hits, a uLong each */
    bool learning;         /* the hits are taken to be right */
    struct dnagrep_search *search;
    struct dnagrep_scanner *scanner;
    size_t hit_count;
    bool wrong;
};

static uLong digest_text(uLong digest, struct dnagrep_text text)
{
    return crc32(digest, (const Bytef *)text.bytes, (uInt)size_min(text.length, KIB));
}

/* Hits are compared by digest, since the test itself must not allocate during a trial. */
static void take_hit(struct trial *trial, const struct dnagrep_hit *hit)
{
    const uint64_t numbers[] = {hit->start, hit->end, hit->errors, hit->part_count};
    const struct dnagrep_text texts[] = {hit->record, hit->strand, hit->pattern, hit->match,
                                         hit->cigar};
    uLong digest = crc32(0, (const Bytef *)numbers, sizeof numbers);
    for (size_t index = 0; index < COUNT_OF(texts); index++)
        digest = digest_text(digest, texts[index]);
    if (trial->learning)
        buffer_append(&trial->digests, &digest, sizeof digest);
    const size_t offset = trial->hit_count++ * sizeof digest;
    trial->wrong |= offset >= trial->digests.length ||
                    memcmp(trial->digests.bytes + offset, &digest, sizeof digest) != 0;
}

/* Makes the search and the scanner if they are not there yet, and scans the input. */
static enum dnagrep_fault_kind attempt(struct trial *trial)
{
    const struct scene *const scene = trial->scene;
    struct dnagrep_fault fault;
    trial->hit_count = 0;
    if (trial->search == NULL && (trial->search = wish_compile(&scene->wish, &fault)) == NULL)
        return fault.kind;
    if (trial->scanner == NULL &&
        (trial->scanner = dnagrep_scanner_new(trial->search, &fault)) == NULL)
        return fault.kind;
    if (scene->path != NULL)
        dnagrep_start_file(trial->scanner, scene->path, scene->mate_path, trial->threads);
    else
        dnagrep_start_sequence(trial->scanner, LETTERS, strlen(LETTERS));
    for (struct dnagrep_batch batch; dnagrep_next(trial->scanner, &batch, &fault);) {
        for (size_t index = 0; index < batch.hit_count; index++)
            take_hit(trial, batch.hits[index]);
    }
    return fault.kind;
}

static void end_trial(struct trial *trial)
{
    dnagrep_scanner_free(trial->scanner);
    dnagrep_search_free(trial->search);
    trial->scanner = NULL;
    trial->search = NULL;
}

/* Sets `*reached` to whether the library got as far as the doomed call. */
static bool survives(struct trial *trial, long doomed, bool *reached)
{
    const long blocks = allocator.blocks;
    const size_t descriptors = caller_count_descriptors(0);
    alarm(LONGEST_TRIAL_SECONDS);
    allocator.calls = 0;
    allocator.doomed = doomed;
    const enum dnagrep_fault_kind first = attempt(trial);
    allocator.doomed = 0;
    *reached = allocator.calls >= doomed;
    const enum dnagrep_fault_kind last =
        first == DNAGREP_NO_MEMORY && *reached ? attempt(trial) : first;
    end_trial(trial);
    CHECK(last == DNAGREP_OK);
    CHECK(!trial->wrong && trial->hit_count * sizeof(uLong) == trial->digests.length);
    CHECK(allocator.blocks == blocks);
    CHECK(caller_count_descriptors(0) == descriptors);
    CHECK(!allocator.saw_inheritable);
    return true;
}

static bool always_survives(struct trial *trial, unsigned long percent)
{
    trial->learning = true;
    const enum dnagrep_fault_kind kind = attempt(trial);
    trial->learning = false;
    end_trial(trial);
    CHECK(kind == DNAGREP_OK && trial->hit_count > 0);
    struct random random = {trial->threads};
    long doomed = 0;
    for (bool reached = true; reached;) {
        doomed++;
        if (random_below(&random, 100) < percent && !survives(trial, doomed, &reached))
            return check_failed("with call %ld failing", doomed);
    }
    CHECK(doomed > 1);
    return true;
}

static bool test_scene(const struct scene *scene, unsigned threads, size_t number)
{
    const char *const scale = getenv("TEST_PERCENT");
    const unsigned long percent = scale != NULL ? strtoul(scale, NULL, 10) : 0;
    const bool skipped = scene->path != NULL && access(scene->path, F_OK) != 0;
    struct trial trial = {.scene = scene, .threads = threads};
    const bool holds = skipped || always_survives(&trial, percent > 0 ? percent : 100);
    buffer_free(&trial.digests);
    printf("%s %zu %s%s%s\n", holds ? "ok" : "not ok", number, scene->name,
           threads > 1 ? ", on several threads" : "", skipped ? " # skip not in this build" : "");
    return fflush(stdout) == 0 && holds;
}

int main(void)
{
    char *const folder = check_temporary_file();
    if (unlink(folder) != 0 || mkdir(folder, 0700) != 0 || chdir(folder) != 0)
        abort();
    make_inputs();
    allocator.inheritable = caller_count_descriptors(FD_CLOEXEC);
    bool sound = true;
    size_t count = 0;
    for (const struct scene *scene = scenes; scene < scenes + COUNT_OF(scenes); scene++) {
        sound &= test_scene(scene, 1, ++count);
        if (scene->path != NULL)
            sound &= test_scene(scene, 3, ++count);
    }
    printf("1..%zu\n", count);
    remove_inputs();
    sound &= chdir("..") == 0 && rmdir(strrchr(folder, '/') + 1) == 0;
    memory_free(folder);
    return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}

#endif
