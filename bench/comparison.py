"""A table row that sets dnagrep against one other command, or against a bound."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from bench.checks import Check
from bench.commands import Command
from bench.figures import duration, memory
from bench.places import CACHE, BenchError
from bench.results import FAILED, MET, MISSED, NOT_RUN, Row
from bench.targets import NO_TARGET, Bound, Speed
from bench.timing import Effort, Timing, measure

COSTS = ["time", "memory", "against", "its time", "its memory"]
HEADINGS = ["search", *COSTS, "measured", "target", "result", "check"]


@dataclass(frozen=True)
class Comparison:
    label: str
    ours: Command
    other: Command | None = None
    speed: Speed = NO_TARGET
    check: Check | None = None
    bounds: list[Bound] = field(default_factory=list)
    # Why this machine cannot run it, if so.
    obstacle: str = ""

    def timed(self) -> list[Command]:
        return [] if self.obstacle else [self.ours, self.other] if self.other else [self.ours]

    def measure(self, effort: Effort) -> Row:
        if self.obstacle:
            return self.row({"result": NOT_RUN, "check": self.obstacle})
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            timings = measure(self.timed(), effort, Path(folder) if self.check else None)
            try:
                checked = self.verify(timings)
            except BenchError as failure:
                return self.row({"result": FAILED, "check": str(failure)})
        return self.judge(timings, {"check": checked, **costs(timings)})

    def verify(self, timings: list[Timing]) -> str:
        if failures := [timing.failure for timing in timings if timing.failure]:
            raise BenchError("; ".join(failures))
        try:
            return self.check(timings[0].printed(), timings[-1].printed()) if self.check else ""
        except (ValueError, IndexError, OSError) as error:
            raise BenchError(f"unreadable output: {error}") from error

    def judge(self, timings: list[Timing], cells: dict[str, str]) -> Row:
        findings = [bound.judge(timings) for bound in self.bounds]
        outcomes, figures = [met for met, _ in findings], [text for _, text in findings if text]
        ratio = timings[0].seconds / timings[1].seconds if self.other else None
        if ratio:
            figures.insert(0, self.speed.ratio_text(ratio))
        if ratio and self.speed.limit:
            outcomes.append(ratio <= self.speed.limit)
        verdict = "" if not outcomes else MET if all(outcomes) else MISSED
        return self.row({**cells, "measured": "; ".join(figures), "result": verdict}, ratio)

    def row(self, cells: dict[str, str], ratio: float | None = None) -> Row:
        targets = [self.speed.text(), *(bound.text for bound in self.bounds)]
        cells = cells | {
            "search": self.label,
            "against": self.other.name if self.other else "",
            "target": "; ".join(filter(None, targets)),
        }
        ordered = [cells.get(heading, "") for heading in HEADINGS]
        return Row(ordered, cells["result"], ratio, self.speed.limit)


def costs(timings: list[Timing]) -> dict[str, str]:
    """Memory is left out where it is not that of a search: a baseline's, or Python's."""
    cells = {}
    for whose, timing in zip(("", "its "), timings):
        cells[f"{whose}time"] = duration(timing.seconds)
        if not (timing.command.times_itself or timing.command.discards_output):
            cells[f"{whose}memory"] = memory(timing.peak)
    return cells
