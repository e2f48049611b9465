/* Fuzzes the parsers of SAM and of uncompressed BAM. The first byte seeds the chunk sizes, on which
 * the result must not depend. Each record is also written as SAM, BAM and FASTQ. */
#include "../unit/transcript.h"

#include "print/sam_form.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void convert_all(struct reader *reader)
{
    static const struct chunk_shape shape = {256, .whole_records = true, .keep_raw = true};
    struct chunk chunk = {0};
    struct buffer out = {0};
    struct fault fault;
    for (enum read_result result = READ_MORE; result == READ_MORE;) {
        result = reader_next(reader, &shape, &chunk, &fault);
        for (size_t index = 0; index < chunk.record_count; index++) {
            for (enum sam_form form = SAM_AS_SAM; form <= SAM_AS_FASTQ; form++) {
                out.length = 0;
                if (sam_form_append(form, reader_facts(reader),
                                    chunk_record_raw(&chunk, &chunk.records[index]), &out,
                                    &fault) != (out.length > 0))
                    abort();
            }
        }
    }
    chunk_free(&chunk);
    buffer_free(&out);
    reader_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    const struct span bytes = {data + 1, size - 1};
    const struct reader_request request = {.format = FORMAT_SAM,
                                           .source.kernels = simd_available(0)};
    struct fault fault;
    if (!transcript_is_stable(bytes, FORMAT_SAM, data[0]))
        abort();
    struct reader *const reader =
        reader_of_stream(stream_of_span(bytes, "input"), &request, &fault);
    if (reader != NULL)
        convert_all(reader);
    return 0;
}
