/* Copies the man page or a completion script from standard input to standard output, and rewrites
 * from the option table the lines between "BEGIN KIND options" and "END KIND options". */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "cli/option_table.h"

enum {
    ROFF_WIDTH = 72,
};

static bool takes_file(const struct option_row *row)
{
    return strcmp(row->value, "FILE") == 0;
}

/* Calls `append` for each spelling of the option, short ones first. */
static void each_name(struct buffer *text, const struct option_row *row, const char *separator,
                      void (*append)(struct buffer *text, const char *name))
{
    for (const char *letter = row->letters; letter != NULL && *letter != '\0'; letter++) {
        append(text, (const char[]){'-', *letter, '\0'});
        buffer_append_string(text, separator);
    }
    for (size_t index = 0; index < OPTION_MOST_NAMES && row->names[index] != NULL; index++) {
        buffer_append_string(text, index > 0 ? separator : "");
        append(text, "--");
        append(text, row->names[index]);
    }
}

static void append_roff(struct buffer *text, const char *string)
{
    for (; *string != '\0'; string++)
        buffer_append_format(text, "%s%c", *string == '-' ? "\\" : "", *string);
}

/* A sentence starts a line, and no line starts with a character that roff reads as a request. */
static void append_roff_sentences(struct buffer *text, const char *sentences)
{
    size_t line = text->length;
    for (const char *at = sentences; *at != '\0'; at++) {
        const bool breaks =
            *at == ' ' && at[1] != '.' && at[1] != '\'' &&
            (at[-1] == '.' || text->length - line + strcspn(at + 1, " ") > ROFF_WIDTH);
        append_roff(text, (const char[]){(char)(breaks ? '\n' : *at), '\0'});
        line = breaks ? text->length : line;
    }
    buffer_append_byte(text, '\n');
}

static void append_man(struct buffer *text, const struct option_row *row)
{
    buffer_append_string(text, ".TP\n\\fB");
    each_name(text, row, "\\fR, \\fB", append_roff);
    if (row->value != NULL) {
        buffer_append_string(text, " \\fI");
        append_roff(text, row->value);
    }
    buffer_append_string(text, "\\fR\n");
    struct buffer prose = {0};
    buffer_append_format(&prose, "%c%s.", row->summary[0] - 'a' + 'A', row->summary + 1);
    if (option_choice(row, 1) != NULL) {
        buffer_append_format(&prose, " %s is one of ", row->value);
        option_append_choices(&prose, row, ", ");
        buffer_append_byte(&prose, '.');
    }
    if (row->details != NULL)
        buffer_append_format(&prose, " %s", row->details);
    buffer_append_byte(&prose, '\0');
    append_roff_sentences(text, (const char *)prose.bytes);
    buffer_free(&prose);
}

static void append_bash(struct buffer *text, const struct option_row *row)
{
    buffer_append_string(text, "        '");
    each_name(text, row, " ", buffer_append_string);
    if (row->value != NULL)
        buffer_append_string(text, takes_file(row) ? ":FILE" : ":");
    option_append_choices(text, row, " ");
    buffer_append_string(text, "'\n");
}

static void append_zsh_name(struct buffer *text, const char *name)
{
    buffer_append_string(text, name);
    if (strcmp(name, "--") != 0)
        buffer_append_byte(text, name[0] == '-' ? '+' : '=');
}

static void append_zsh(struct buffer *text, const struct option_row *row)
{
    const bool several = row->letters != NULL || row->names[1] != NULL;
    buffer_append_string(text, several ? "    '*'{" : "    '*'");
    each_name(text, row, ",", row->value != NULL ? append_zsh_name : buffer_append_string);
    buffer_append_format(text, "%s\"[%s]", several ? "}" : "", row->summary);
    if (row->value != NULL)
        buffer_append_format(text, ":%s:%s", row->value, takes_file(row) ? "_files" : "");
    if (option_choice(row, 0) != NULL) {
        buffer_append_byte(text, '(');
        option_append_choices(text, row, " ");
        buffer_append_byte(text, ')');
    }
    buffer_append_string(text, "\"\n");
}

static void append_fish_name(struct buffer *text, const char *name)
{
    if (strcmp(name, "--") == 0)
        buffer_append_string(text, "-l ");
    else if (name[0] == '-')
        buffer_append_format(text, "-s %c", name[1]);
    else
        buffer_append_string(text, name);
}

static void append_fish(struct buffer *text, const struct option_row *row)
{
    buffer_append_string(text, "complete -c dnagrep ");
    each_name(text, row, " ", append_fish_name);
    if (row->value != NULL)
        buffer_append_string(text, takes_file(row) ? " -r -F" : " -x");
    if (option_choice(row, 0) != NULL) {
        buffer_append_string(text, " -a '");
        option_append_choices(text, row, " ");
        buffer_append_byte(text, '\'');
    }
    buffer_append_format(text, " -d \"%s\"\n", row->summary);
}

/* Returns whether the line opens a generated part. */
static bool append_part(struct buffer *text, const char *line)
{
    static const struct {
        const char *marker;
        void (*append)(struct buffer *text, const struct option_row *row);
    } kinds[] = {
        {"BEGIN man options", append_man},
        {"BEGIN bash options", append_bash},
        {"BEGIN zsh options", append_zsh},
        {"BEGIN fish options", append_fish},
    };
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        if (strstr(line, kinds[kind].marker) == NULL)
            continue;
        for (const struct option_group *group = option_groups; group->heading != NULL; group++) {
            if (kinds[kind].append == append_man)
                buffer_append_format(text, ".SS %s\n", group->heading);
            for (const option_id *id = group->ids; *id != OPTION_NONE; id++)
                kinds[kind].append(text, option_row_of(*id));
        }
        return true;
    }
    return false;
}

int main(void)
{
    struct buffer text = {0};
    char *line = NULL;
    size_t capacity = 0;
    bool inside = false;
    bool rewritten = false;
    while (getline(&line, &capacity, stdin) > 0) {
        if (inside && strstr(line, " END ") == NULL)
            continue;
        buffer_append_string(&text, line);
        inside = append_part(&text, line);
        rewritten |= inside;
    }
    const bool done = rewritten && !inside && !ferror(stdin) &&
                      fwrite(text.bytes, 1, text.length, stdout) == text.length &&
                      fflush(stdout) == 0;
    if (!done)
        (void)fputs("generate: a marker is missing, or reading or writing failed\n", stderr);
    free(line);
    buffer_free(&text);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
