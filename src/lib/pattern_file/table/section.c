#include "pattern_file/table/section.h"

#include "base/ascii.h"

/* The name of the section that the line opens, or an empty span. A spreadsheet may pad such a line
 * with separators. */
static struct span section_name(struct span line)
{
    if (line.bytes[0] != '[' && line.bytes[0] != '"')
        return span_slice(line, 0, 0);
    const size_t start = ascii_skip(line, 0, "\"") + 1;
    size_t end = start;
    while (ascii_is_alphanumeric(ascii_at(line, end)) || ascii_is_among(ascii_at(line, end), "_ "))
        end++;
    const bool opens = ascii_at(line, start - 1) == '[' && ascii_at(line, end) == ']' &&
                       ascii_skip(line, end + 1, "\",;\t ") == line.length;
    return opens ? span_slice(line, start, end) : span_slice(line, 0, 0);
}

/* Ranks a section as the source of patterns; 0 means that it holds no data. Newer sheets have a
 * data section for each program, and the demultiplexer's (BCLConvert) has the barcodes. */
static unsigned data_rank(struct span name)
{
    const struct span ending = span_of_string("_Data");
    if (ascii_is_listed(name, "Data BCLConvert_Data"))
        return 3;
    if (name.length < ending.length ||
        !ascii_same_word(ascii_rest(name, name.length - ending.length), ending))
        return 0;
    return ascii_is_listed(name, "Cloud_Data") ? 1 : 2;
}

static struct lines up_to_next_section(struct lines section)
{
    struct lines lines = section;
    for (struct span line; lines_next_content(&lines, &line);) {
        if (section_name(line).length > 0) {
            section.rest.length = (size_t)(line.bytes - section.rest.bytes);
            break;
        }
    }
    return section;
}

struct lines section_find_data(struct span file)
{
    struct lines lines = {.rest = file};
    struct lines data = lines;
    unsigned best_rank = 0;
    if (memchr(file.bytes, '[', file.length) == NULL)
        return data;
    for (struct span line; lines_next_content(&lines, &line);) {
        const struct span name = section_name(line);
        if (name.length > 0 && data_rank(name) > best_rank) {
            best_rank = data_rank(name);
            data = up_to_next_section(lines);
        }
    }
    return data;
}
