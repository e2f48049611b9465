/* What the planner takes things to cost, in nanoseconds on one core. Only their ratios matter.
 * `make costs` measures each of these again, on random letters, and prints it beside the value
 * here. These are rounded from its figures on an AMD EPYC with AVX-512. */
#pragma once

/* Costs per letter of input. The first two are for 512-bit vectors, and are scaled up for narrower
 * ones. */
#define COST_PROBE 0.0015 /* one letter of a needle against its plane */
#define COST_ROW 0.003    /* one row of a needle's edit matrix */
#define COST_PACK 0.02    /* packing the letter into two bits */

/* Hashing a key and testing its bits, by the size of the bitmap. */
#define COST_KEY_32_KIB 0.6
#define COST_KEY_256_KIB 0.75
#define COST_KEY_1_MIB 0.85
#define COST_KEY_2_MIB 0.95
#define COST_KEY_16_MIB 3.0

/* Costs per event. */
#define COST_NEEDLE_SETUP 1000.0 /* choosing a needle's probes or rows */
#define COST_ENTRY_SETUP 20.0    /* entering a needle's own key in a table */
#define COST_KEY_SETUP 60.0      /* listing a key with errors, and entering it in a table */
#define COST_CANDIDATE 25.0     /* a seed's look-up and its test by the needle's head, all cached */
#define COST_MISSES 18.0        /* what a table of megabytes adds to that */
#define COST_KANGAROO 30.0      /* ruling out a start with mismatches */
#define COST_FITTING_LETTER 6.5 /* ruling out a start with edits, for each letter that is read */
#define COST_SUFFIX_SLIDE 5.0   /* one comparison of the suffix test, which makes several */
#define COST_SITE 5.5           /* finding a guide's site, and reading its letters */
#define COST_SITE_KEY 1.5       /* testing a key there */
#define COST_CORE 13.0          /* comparing a guide's core, with mismatches */
#define COST_CORE_EDITS 23.0    /* the same with edits */
