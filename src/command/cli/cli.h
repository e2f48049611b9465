/* The command line and the environment, turned into settings. */
#pragma once

#include "run/settings.h"

enum cli_result {
    CLI_RUN,    /* the settings are complete and consistent */
    CLI_DONE,   /* help or the version has been printed */
    CLI_FAILED, /* the reason has been printed */
};

/* Whatever the result, release the settings with cli_free. */
enum cli_result cli_parse(int argument_count, char **arguments, struct settings *settings);
void cli_free(struct settings *settings);
