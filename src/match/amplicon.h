/* In-silico PCR, as a step from the hits of primers to their products. */
#pragma once

#include "report/reporter.h"
#include "run/settings.h"

/* Appends the products that start in the scan's range. `primers` are sorted, and must include the
 * hits that start up to settings->amplicon_max letters past that range. */
void amplicon_pair(const struct settings *settings, const struct hit_legend *legend,
                   const struct scan *scan, const struct hit_list *primers,
                   struct hit_list *products);
