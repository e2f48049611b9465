/* Stands in for libbsd's header, which suits only this machine's C library. Only the command
 * reaches the call, so the linker drops it from the extension. */
#pragma once

void closefrom(int first);
