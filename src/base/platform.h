/* Calls that only Linux has, each with a fallback. */
#pragma once

/* The processors that this process may use, by affinity and by its control group's quota. */
unsigned platform_processors(void);
