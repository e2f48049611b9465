#include "engine/filter/site_table.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/neighbourhood.h"

#define NO_NEEDLE UINT32_MAX

struct keyed {
    uint32_t key;
    uint32_t needle;
};

static struct buffer list_keys(const struct query *query, const struct site_shape *shape,
                               unsigned segment)
{
    struct seed_codes codes;
    struct neighbourhood near = {&codes, shape->key_letters, shape->gaps > 0,
                                 .anchored = segment == 0};
    struct buffer list = {0};
    uint8_t letters[SITE_LONGEST_KEY];
    seed_codes_init(&codes, query->rule);
    for (uint32_t index = 0; index < query->needle_count; index++) {
        for (size_t at = 0; at < shape->key_letters; at++)
            letters[at] =
                site_letter(shape, &query->needles[index],
                            shape->gate_letters + (size_t)segment * shape->key_letters + at);
        neighbourhood_list(&near, (struct span){letters, shape->key_letters},
                           site_radius(shape, segment));
        for (size_t key = 0; key < near.count; key++)
            buffer_append(&list, &(struct keyed){(uint32_t)near.keys[key], index},
                          sizeof(struct keyed));
    }
    neighbourhood_free(&near);
    return list;
}

void site_table_build(struct site_table *table, const struct query *query,
                      const struct site_shape *shape, unsigned segment)
{
    struct buffer list = list_keys(query, shape, segment);
    const struct keyed *const keys = (const void *)list.bytes;
    const size_t count = list.length / sizeof *keys;
    const size_t words = size_divide_up((size_t)1 << 2 * shape->key_letters, 64);
    table->bitmap = memory_table(words, sizeof *table->bitmap);
    table->bits_before = memory_table(words, sizeof *table->bits_before);
    table->entries = memory_table(count, sizeof *table->entries);
    for (size_t index = 0; index < count; index++)
        table->bitmap[keys[index].key / 64] |= (uint64_t)1 << keys[index].key % 64;
    uint32_t used = 0;
    for (size_t word = 0; word < words; word++) {
        table->bits_before[word] = used;
        used += word_count_bits(table->bitmap[word]);
    }
    for (size_t index = 0; index < used; index++)
        table->entries[index].needle = NO_NEEDLE;
    for (size_t index = 0; index < count; index++) {
        struct site_entry *const first = &table->entries[site_table_first(table, keys[index].key)];
        if (first->needle != NO_NEEDLE) {
            table->entries[used] = *first;
            first->next = used++;
        }
        first->needle = keys[index].needle;
    }
    buffer_free(&list);
}

void site_table_free(struct site_table *table)
{
    memory_free(table->bitmap);
    memory_free(table->bits_before);
    memory_free(table->entries);
}
