"""Times commands in shuffled rounds, so that a slow spell falls on all of them alike."""

import hashlib
import json
import os
import random
import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bench import process
from bench.commands import Command
from bench.load import LoadWatch
from bench.places import CACHE, BenchError

# Saving this many bytes of output slows a run too much for it to count.
SLOW_TO_SAVE = 100_000_000


@dataclass(frozen=True)
class Effort:
    """A command runs `repeats` times, or as often as fits in `seconds`."""

    repeats: int
    seconds: float


@dataclass
class Timing:
    command: Command
    output: Path | None
    samples: list[process.Sample] = field(default_factory=list)
    peak: int = 0
    runs_left: int = 0
    failure: str = ""

    @property
    def seconds(self) -> float:
        return statistics.median(sample.seconds for sample in self.samples)

    @property
    def processor_seconds(self) -> float:
        return statistics.median(sample.processor_seconds for sample in self.samples)

    def printed(self) -> bytes:
        assert self.output
        return self.output.read_bytes()


def warm(path: Path) -> None:
    for file in path.iterdir() if path.is_dir() else [path]:
        with file.open("rb") as source:
            process.drain(source.fileno())


def run_first(timing: Timing, effort: Effort) -> None:
    """Gives memory and output. Its time counts only if there is no time for another run."""
    for path in timing.command.inputs():
        warm(path)
    start = time.perf_counter()
    sample, timing.peak = process.run_watched(timing.command, timing.output)
    timing.runs_left = min(effort.repeats, int(effort.seconds / (time.perf_counter() - start)))
    if timing.output and timing.output.stat().st_size > SLOW_TO_SAVE and effort.repeats:
        timing.runs_left = max(timing.runs_left, min(effort.repeats, 3))
    timing.samples = [] if timing.runs_left else [sample]


def run_kept(timing: Timing, effort: Effort) -> None:
    """A time taken beside other work would flatter dnagrep, so it serves only for trial runs."""
    identity = f"{timing.command.line} {os.stat(timing.command.words()[0]).st_mtime}"
    record = CACHE / "kept" / f"{hashlib.sha256(identity.encode()).hexdigest()[:16]}.json"
    timing.output = record.with_suffix(".out")
    if not record.exists() or (json.loads(record.read_text())["disturbed"] and effort.repeats > 1):
        record.parent.mkdir(exist_ok=True)
        record.unlink(missing_ok=True)
        watch = LoadWatch()
        run_first(timing, Effort(0, 0))
        facts = {"seconds": timing.seconds, "peak": timing.peak, "disturbed": watch.disturbed()}
        record.write_text(json.dumps(facts))
    saved = json.loads(record.read_text())
    timing.samples, timing.peak = [process.Sample(saved["seconds"])], saved["peak"]


def advance(timing: Timing, effort: Effort) -> None:
    try:
        if timing.runs_left:
            timing.runs_left -= 1
            timing.samples.append(process.run(timing.command, timing.command.words()))
        else:
            (run_kept if timing.command.kept else run_first)(timing, effort)
    except (BenchError, OSError) as error:
        timing.failure, timing.runs_left = str(error), 0


def measure(commands: Sequence[Command], effort: Effort, folder: Path | None) -> list[Timing]:
    """Each command's output is saved in the folder, if there is one."""
    timings = [Timing(command, folder and folder / str(n)) for n, command in enumerate(commands)]
    waiting = list(timings)
    while waiting:
        for timing in waiting:
            advance(timing, effort)
        waiting = [timing for timing in waiting if timing.runs_left]
        random.shuffle(waiting)
    return timings
