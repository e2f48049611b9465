"""What the tests share. They run on every Python that the module does, from 3.6 on."""

import json
import os
import random
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any, Dict, Iterable, List, Tuple

import dnagrep

PROJECT = Path(__file__).resolve().parents[2]
EXAMPLES = PROJECT / "examples"
LAMBDA = str(EXAMPLES / "lambda.fa")
ECORI_SITES = [21225, 26103, 31746, 39167, 44971]
COMMAND = os.environ.get("DNAGREP") or str(Path(sys.executable).with_name("dnagrep"))
# Only a hang takes this many seconds.
PATIENCE = 120

Row = Dict[str, Any]


def command(*words: str) -> Tuple[int, List[Row]]:
    """The status of the command, and the hits of its --json with `start` counting from 0."""
    result = subprocess.run(
        [COMMAND, "--json", "--no-notes", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        check=False,
    )
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    return result.returncode, [{**row, "start": row["start"] - 1} for row in rows]


def has_library(name: str) -> bool:
    return name.encode() in subprocess.check_output([COMMAND, "--version"]).split()


def rows_of(hits: Iterable[dnagrep.Hit]) -> List[Row]:
    return [hit.as_dict() for hit in hits]


def places(hits: Iterable[dnagrep.Hit]) -> List[Tuple[int, int]]:
    return [(hit.start, hit.end) for hit in hits]


def letters(generator: random.Random, length: int, alphabet: str = "ACGT") -> str:
    return "".join(generator.choices(alphabet, k=length))


def write(name: str, text: str) -> str:
    Path(name).write_bytes(text.encode())
    return name


def python(source: str, given: bytes = b"") -> str:
    """What a program prints in a process of its own. It must succeed, and complain of nothing."""
    result = subprocess.run(
        [sys.executable, "-c", f"import dnagrep\n{textwrap.dedent(source)}"],
        input=given,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        timeout=PATIENCE,
        check=False,
    )
    assert (result.returncode, result.stderr.decode()) == (0, "")
    return result.stdout.decode().strip()
