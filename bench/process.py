"""Runs one command once, under its time limit."""

import contextlib
import os
import shutil
import signal
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from bench.commands import Command
from bench.places import BenchError, program

# A user's settings must not change what a tool does.
UNSET = ("RIPGREP_CONFIG_PATH", "DNAGREP_CHUNK", "DNAGREP_TIMING")
ENVIRONMENT = {name: os.environ[name] for name in os.environ if name not in UNSET} | {"LC_ALL": "C"}
BUFFER = memoryview(bytearray(1 << 17))


@dataclass(frozen=True)
class Sample:
    seconds: float
    processor_seconds: float = 0
    last_message: str = ""


@contextlib.contextmanager
def time_limit(command: Command) -> Iterator[None]:
    def expire(*_: object) -> None:
        raise BenchError(f"{command.name} took over {command.time_limit:g} s")

    signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, command.time_limit)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def drain(source: int, copy: BinaryIO | None = None) -> None:
    while size := os.readv(source, [BUFFER]):
        if copy:
            copy.write(BUFFER[:size])


@contextlib.contextmanager
def running_on(processors: slice) -> Iterator[None]:
    """Confines this process, and so any that it starts, to some of the processors that it has."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[processors] or allowed)
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def spawn(command: Command, words: list[str], pipe: int, errors: int) -> int:
    """Starts it in a process group of its own, so that its children can be ended with it."""
    actions: list[tuple[int, int, int] | tuple[int, int, str, int, int]] = [
        (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_DUP2, pipe, 1),
        (os.POSIX_SPAWN_DUP2, errors, 2),
    ]
    if command.discards_output:
        actions.append((os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0))
    environment = ENVIRONMENT | command.environment
    try:
        return os.posix_spawn(words[0], words, environment, file_actions=actions, setpgroup=0)
    finally:
        os.close(pipe)


def finish(child: int, pipe: int, copy: BinaryIO | None) -> tuple[int, float]:
    """Its status and its processor time."""
    try:
        drain(pipe, copy)
        _, status, usage = os.wait4(child, 0)
        return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
    except BaseException:
        os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)
        raise
    finally:
        os.close(pipe)


def run(command: Command, words: list[str], copy: BinaryIO | None = None) -> Sample:
    if command.writes:
        shutil.rmtree(command.writes, ignore_errors=True)
        os.mkdir(command.writes)
    with tempfile.TemporaryFile() as errors, time_limit(command):
        reading, writing = os.pipe()
        with running_on(slice(-1 if command.pinned else None, None)):
            start = time.perf_counter()
            child = spawn(command, words, writing, errors.fileno())
        with running_on(slice(-1 if command.pinned else None)):
            status, busy = finish(child, reading, copy)
            seconds = time.perf_counter() - start
        errors.seek(0)
        last_message = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
    if status != 0 and not (status == 1 and command.may_find_nothing):
        raise BenchError(f"{command.name} ended with status {status}. {last_message[:200]}".strip())
    return Sample(float(last_message) if command.times_itself else seconds, busy, last_message)


def run_watched(command: Command, output: Path | None) -> tuple[Sample, int]:
    """Its times and its peak resident bytes.

    GNU time is put in between because a direct child would inherit this process's own peak.
    """
    with tempfile.NamedTemporaryFile("r") as report:
        words = [program("time"), "-q", "-f", "%M", "-o", report.name, *command.words()]
        with open(output or os.devnull, "wb") as copy:
            sample = run(command, words, copy)
        return sample, int(report.read()) * 1024


def output_of(command: Command) -> bytes:
    """For a command whose time is of no interest."""
    command.inputs()
    with tempfile.NamedTemporaryFile() as output:
        run_watched(command, Path(output.name))
        return output.read()
