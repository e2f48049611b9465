"""A table row that holds only times: several commands, one to a column."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from bench.commands import Command
from bench.figures import duration
from bench.places import CACHE, BenchError
from bench.results import FAILED, Row
from bench.timing import Effort, Timing, measure

# A table has scores of cells, so each gets a small part of a comparison's time.
MOST_REPEATS = 3
SHARE_OF_TIME = 0.2


@dataclass(frozen=True)
class Series:
    label: str
    commands: list[Command | None]
    # Checks the output of the command in a column, and gives a mark to put after its time.
    inspect: Callable[[int, bytes], str]

    def timed(self) -> list[Command]:
        return [command for command in self.commands if command]

    def measure(self, effort: Effort) -> Row:
        """The last cell says what failed."""
        effort = Effort(min(effort.repeats, MOST_REPEATS), effort.seconds * SHARE_OF_TIME)
        present = {column: command for column, command in enumerate(self.commands) if command}
        cells = [""] * len(self.commands)
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            timings = measure(list(present.values()), effort, Path(folder))
            for column, timing in zip(present, timings):
                cells[column] = self.cell(column, timing)
        failures = "; ".join(dict.fromkeys(timing.failure for timing in timings if timing.failure))
        return Row([self.label, *cells, failures], FAILED if failures else "")

    def cell(self, column: int, timing: Timing) -> str:
        try:
            if not timing.failure:
                return duration(timing.seconds) + self.inspect(column, timing.printed())
        except (BenchError, ValueError) as failure:
            timing.failure = str(failure)
        return FAILED
