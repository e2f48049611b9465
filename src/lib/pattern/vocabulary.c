#include "pattern/vocabulary.h"

#include "base/ascii.h"

enum {
    LONGEST_WORD = 24,
};

bool vocabulary_has(const char *list, struct span word)
{
    /* The space before the word keeps the search from stopping within other words. */
    char wanted[LONGEST_WORD + sizeof " "] = " ";
    if (word.length == 0 || word.length > LONGEST_WORD)
        return false;
    for (size_t at = 0; at < word.length; at++) {
        if (word.bytes[at] <= ' ')
            return false;
        wanted[at + 1] = (char)ascii_lower(word.bytes[at]);
    }
    const char *found = list;
    if (list[0] == wanted[1] && strncmp(list, wanted + 1, word.length) == 0 &&
        list[word.length] <= ' ')
        return true;
    while ((found = strstr(found, wanted)) != NULL) {
        found += word.length + 1;
        if (*found <= ' ')
            return true;
    }
    return false;
}
