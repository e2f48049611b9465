"""The commands that are timed. A word that names a file of the corpus has that file built."""

import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

from bench import corpus
from bench.places import DNAGREP, PROJECT, peer_python, program, released_dnagrep, static_dnagrep


@dataclass(frozen=True)
class Command:
    name: str
    line: str
    environment: dict[str, str] = field(default_factory=dict)
    time_limit: float = 60
    # Status 1 is a failure unless this is set, so that a search that finds nothing cannot win.
    may_find_nothing: bool = False
    # A baseline copies the whole input, and would be slowed by a pipe as no search is.
    discards_output: bool = False
    # It gives the seconds that count as the last line of its standard error.
    times_itself: bool = False
    # It is so slow that its time and output are kept from one run of the benchmark to the next.
    kept: bool = False
    # A folder for its files, which is emptied before each run so that none is replaced.
    writes: str = ""
    # It runs on one processor, while its output is read on the others.
    pinned: bool = False

    def words(self) -> list[str]:
        first, *rest = shlex.split(self.line)
        if first == "peer-python":
            return [peer_python(), *rest]
        if first.endswith("-dnagrep") and first[0].isdigit():
            return [released_dnagrep(first.removesuffix("-dnagrep")), *rest]
        if first == "static-dnagrep":
            return [static_dnagrep(), *rest]
        if first.startswith("pypi-"):
            return [str(Path(peer_python()).with_name(first.removeprefix("pypi-"))), *rest]
        return [program(str(DNAGREP) if first == "dnagrep" else first), *rest]

    def inputs(self) -> list[Path]:
        names = (re.split("[=:]", word)[-1] for word in shlex.split(self.line))
        return [corpus.need(name) for name in names if corpus.recipe_for(name)]


def dnagrep(arguments: str, threads: int = 1, name: str = "dnagrep") -> Command:
    return Command(name, f"dnagrep -j{threads} {arguments}")


def cat(file: str) -> Command:
    return Command("cat", f"cat {file}", discards_output=True)


def seqkit(task: str, arguments: str) -> Command:
    return Command(f"seqkit {task}", f"seqkit {task} -j1 --quiet {arguments}")


def library(name: str, arguments: str) -> Command:
    line = f"peer-python -m bench.libraries {name.lower()} {arguments}"
    return Command(name, line, {"PYTHONPATH": str(PROJECT)}, times_itself=True)
