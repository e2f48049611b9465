"""Notices other work on the machine, which would make a timing worthless."""

import os
import time
from pathlib import Path

TOLERATED_PROCESSORS = 0.2


def others_seconds() -> float:
    """Processor time so far that went neither to this process nor to its children."""
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    return (user + nice + system) / os.sysconf("SC_CLK_TCK") - sum(os.times()[:4])


class LoadWatch:
    def __init__(self) -> None:
        self.start, self.others = time.monotonic(), others_seconds()

    def disturbed(self) -> bool:
        elapsed = time.monotonic() - self.start
        return others_seconds() - self.others > TOLERATED_PROCESSORS * elapsed
