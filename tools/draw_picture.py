#!/usr/bin/env python3
"""Draws real searches of examples/ as a terminal would show them, in SVG on standard output.

Runs DNAGREP, or else the dnagrep on the path. `make picture` saves the result for the README.
"""

import os
import re
import shlex
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
SEARCHES = [
    "-f enzymes.tsv plasmid.gb",
    "--map -f enzymes.tsv plasmid.gb",
    "-f barcodes.fa -e 3 nanopore.fq",
    "-e 3 --exact-3p 3 --align -m 2 GACGCATAAAGATGAGACGCNGG contigs.fa",
]

CELL_WIDTH = 9
CELL_HEIGHT = 20
BASELINE = 15
MARGIN = 16
TAB = 8
FONT = 'font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15"'
INK = "#c9d1d9"
PAPER = "#161b22"
INKS = {30: "#000000", 32: "#56d364", 35: "#d2a8ff", 36: "#56d4dd", 97: "#ffffff"}
PAPERS = {41: "#da3633", 43: "#e3b341", 44: "#1f6feb"}
BOLD = 1
UNDERLINED = 4
ATTRIBUTES = {BOLD: 'font-weight="bold"', UNDERLINED: 'text-decoration="underline"'}


@dataclass(frozen=True)
class Run:
    """Letters of one style, which is a list of ANSI codes."""

    column: int
    text: str
    codes: list[int]


def transcript() -> list[str]:
    command = [os.environ.get("DNAGREP", "dnagrep"), "--color=always"]
    terminal = os.environ | {"COLUMNS": "80", "LC_ALL": "C.UTF-8"}
    lines = []
    for search in SEARCHES:
        words = command + shlex.split(search)
        output = subprocess.check_output(words, cwd=EXAMPLES, env=terminal, encoding="utf-8")
        lines += [f"\x1b[1;97m$ dnagrep {search}", *output.rstrip().splitlines(), ""]
    return lines[:-1]


def runs_of(line: str) -> Iterator[Run]:
    column = 0
    codes: list[int] = []
    for token in re.findall(r"\x1b\[[\d;]*m|\s|[^\s\x1b]+", line):
        if token.startswith("\x1b"):
            codes = [int(code) for code in re.findall(r"[1-9]\d*", token)]
        elif token.isspace():
            column += TAB - column % TAB if token == "\t" else 1
        else:
            yield Run(column, token, codes)
            column += len(token)


def draw(run: Run, row: int) -> Iterator[str]:
    left, top = MARGIN + run.column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
    width = len(run.text) * CELL_WIDTH
    style = ""
    for code in run.codes:
        if code in PAPERS:
            size = f'width="{width}" height="{CELL_HEIGHT}"'
            yield f'<rect x="{left}" y="{top}" {size} fill="{PAPERS[code]}"/>'
        else:
            style += f' fill="{INKS[code]}"' if code in INKS else f" {ATTRIBUTES[code]}"
    # Each letter is placed, so that columns line up in whatever font the reader has.
    places = " ".join(map(str, range(left, left + width, CELL_WIDTH)))
    text = escape(run.text).encode("ascii", "xmlcharrefreplace").decode()
    yield f'<text x="{places}" y="{top + BASELINE}"{style}>{text}</text>'


def main() -> None:
    rows = [list(runs_of(line)) for line in transcript()]
    columns = max(run.column + len(run.text) for runs in rows for run in runs)
    width, height = 2 * MARGIN + columns * CELL_WIDTH, 2 * MARGIN + len(rows) * CELL_HEIGHT
    size = f'width="{width}" height="{height}"'
    print(f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">')
    print(f'<rect {size} rx="8" fill="{PAPER}"/>\n<g {FONT} fill="{INK}">')
    for row, runs in enumerate(rows):
        print("".join(shape for run in runs for shape in draw(run, row)))
    print("</g>\n</svg>")


if __name__ == "__main__":
    main()
