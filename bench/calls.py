"""Times calls of the Python module, and of what it is set against. Runs in the peers' venv.

    python -m bench.calls JOB ARGUMENT...

Prints what was found, and the seconds on standard error. Each job is a function below.
"""

import importlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import dnagrep
from bench.sequences import read_records

ROUNDS = 5
CHROMOSOME_SEARCHES = 8

Found = TypeVar("Found")


def timed(call: Callable[[], Found], rounds: int = ROUNDS) -> tuple[float, Found]:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        found = call()
        times.append(time.perf_counter() - start)
    return statistics.median(times), found


def letters_in(file: str) -> list[bytes]:
    return [letters for _, letters in read_records(Path(file))]


def print_bed(read: int, start: int, end: int, errors: int, strand: str) -> None:
    print(read, start, end, "pattern", errors, strand, sep="\t")


def find(pattern: str, edits: str, file: str) -> float:
    reads, search = letters_in(file), dnagrep.Search(pattern, edits=int(edits))
    seconds, found = timed(lambda: [search.find(read) for read in reads])
    for number, hits in enumerate(found):
        for hit in hits:
            print_bed(number, hit.start, hit.end, hit.errors, hit.strand)
    return seconds


def sassy(pattern: str, edits: str, file: str) -> float:
    """In whichever of its alphabets is faster."""
    reads, letters, most = letters_in(file), pattern.encode(), int(edits)

    def run(alphabet: str) -> tuple[float, list[Any]]:
        searcher = importlib.import_module("sassy").Searcher(alphabet, rc=True)
        return timed(lambda: [searcher.search(letters, read, most) for read in reads])

    seconds, found = min(map(run, ["dna", "iupac"]), key=lambda result: result[0])
    for number, hits in enumerate(found):
        for hit in hits:
            print_bed(number, hit.text_start, hit.text_end, hit.cost, hit.strand)
    return seconds


def threads(count: str, pattern: str, edits: str, file: str) -> float:
    """The threads share one search, and a fixed number of calls on the whole record, as a str."""
    texts = [letters_in(file)[0].decode()] * CHROMOSOME_SEARCHES
    search = dnagrep.Search(pattern, edits=int(edits))
    with ThreadPoolExecutor(int(count)) as pool:
        seconds, found = timed(lambda: list(pool.map(search.find, texts)), rounds=3)
    print(found)
    return seconds


def print_digest(hits: Any, first_position: int) -> None:
    hits["start"] -= first_position
    digest = importlib.import_module("pandas").util.hash_pandas_object(hits).sum()
    print(hits.shape, dict(hits.dtypes), digest)


def data_frame(columns: dict[str, Any]) -> Any:
    return importlib.import_module("pandas").DataFrame(columns)


def table(pattern: str, file: str) -> float:
    seconds, columns = timed(lambda: dnagrep.Search(pattern).table(file), rounds=1)
    print_digest(data_frame(columns), first_position=0)
    return seconds


def frame(pattern: str, file: str) -> float:
    data_frame({})  # so that importing pandas is not timed

    def read() -> Any:
        return data_frame(dnagrep.Search(pattern).table(file))

    seconds, hits = timed(read, rounds=1)
    print_digest(hits, first_position=0)
    return seconds


def tsv(program: str, pattern: str, file: str) -> float:
    pandas = importlib.import_module("pandas")

    def read() -> Any:
        with subprocess.Popen([program, "--tsv", pattern, file], stdout=subprocess.PIPE) as command:
            hits = pandas.read_csv(command.stdout, sep="\t")
        if command.returncode != 0:
            sys.exit(f"the command ended with status {command.returncode}")
        return hits

    seconds, hits = timed(read, rounds=1)
    print_digest(hits, first_position=1)
    return seconds


if __name__ == "__main__":
    jobs: list[Callable[..., float]] = [find, sassy, threads, table, frame, tsv]
    print({job.__name__: job for job in jobs}[sys.argv[1]](*sys.argv[2:]), file=sys.stderr)
