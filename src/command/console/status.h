/* The exit statuses, which are grep's. */
#pragma once

enum exit_status {
    STATUS_SELECTED = 0,
    STATUS_NOTHING = 1,
    STATUS_ERROR = 2,
};
