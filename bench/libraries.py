"""Times the search call of Sassy or edlib on text already in memory. Runs in the peers' venv.

    python -m bench.libraries LIBRARY EDITS PATTERN_FILE TEXT_FILE [SETTING_FILE]

Prints the hits as BED, and the seconds on standard error. LIBRARY is `edlib`, or `sassy`, which
runs in the alphabet and mode that were fastest on a sample of the text. That choice is saved in
SETTING_FILE for the repeats.
"""

import importlib
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from bench.sequences import read_records, reverse_complement

# The pattern's number, the text's, start, end, cost and strand.
Found = tuple[int, int, int, int, int, str]
Timed = tuple[float, Iterable[Found]]


def run_sassy(setting: str, patterns: list[bytes], texts: list[bytes], edits: int) -> Timed:
    alphabet, mode = setting.split(",")
    searcher = importlib.import_module("sassy").Searcher(alphabet, rc=True)
    start = time.perf_counter()
    if mode == "search":
        batches = [searcher.search(patterns[0], text, edits) for text in texts]
    else:
        batches = [searcher.search_many(patterns, texts, edits, 1, mode)]
    seconds = time.perf_counter() - start
    # `search` leaves text_idx at 0, and `search_many` makes one batch, so the sum serves both.
    return seconds, (
        (hit.pattern_idx, number + hit.text_idx, hit.text_start, hit.text_end, hit.cost, hit.strand)
        for number, batch in enumerate(batches)
        for hit in batch
    )


def run_edlib(pattern: bytes, texts: list[bytes], edits: int) -> Timed:
    align = importlib.import_module("edlib").align
    strands = {"+": pattern, "-": reverse_complement(pattern)}
    start = time.perf_counter()
    results = [
        (number, strand, align(letters, text, mode="HW", task="locations", k=edits))
        for number, text in enumerate(texts)
        for strand, letters in strands.items()
    ]
    seconds = time.perf_counter() - start
    return seconds, (
        (0, number, first, last + 1, result["editDistance"], strand)
        for number, strand, result in results
        for first, last in result["locations"]
    )


def sample_of(texts: list[bytes]) -> list[bytes]:
    return [text[:200_000] for text in texts[:: max(1, len(texts) // 100)]]


def fastest_setting(patterns: list[bytes], texts: list[bytes], edits: int) -> str:
    """Sassy batches patterns only in its IUPAC alphabet."""
    modes = ["single", "batch_texts"] + (["search"] if len(patterns) == 1 else [])
    settings = [f"{alphabet},{mode}" for alphabet in ("dna", "iupac") for mode in modes]
    settings += ["iupac,batch_patterns"] if len(patterns) > 1 else []
    sample = sample_of(texts)
    return min((run_sassy(each, patterns, sample, edits)[0], each) for each in settings * 2)[1]


def run_best_sassy(saved: Path, patterns: list[bytes], texts: list[bytes], edits: int) -> Timed:
    if not saved.exists():
        saved.write_text(fastest_setting(patterns, texts, edits))
    # A first, small call pays for loading the library's code.
    run_sassy(saved.read_text(), patterns, sample_of(texts)[:4], edits)
    return run_sassy(saved.read_text(), patterns, texts, edits)


def names_and_letters(file: str) -> tuple[list[str], list[bytes]]:
    records = read_records(Path(file))
    return [name for name, _ in records], [letters for _, letters in records]


def main(library: str, edits: str, pattern_file: str, text_file: str, saved: str = "") -> None:
    names, patterns = names_and_letters(pattern_file)
    records, texts = names_and_letters(text_file)
    if library == "edlib":
        seconds, hits = run_edlib(patterns[0], texts, int(edits))
    else:
        seconds, hits = run_best_sassy(Path(saved), patterns, texts, int(edits))
    for pattern, text, start, end, cost, strand in hits:
        print(records[text], start, end, names[pattern], cost, strand, sep="\t")
    print(seconds, file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
