#!/usr/bin/env python3
"""Checks that a folder of src/ includes only itself and those above it in the table of folders.

The table in docs/architecture.md is the one statement of the order, so to change the order, change
the table. Run this in the project's root. It prints each fault, and ends with 1 if there is one.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

PAGE = Path("docs/architecture.md")
SOURCES = Path("src")
ROW = re.compile(r"^\| `([\w/]+/)` \|", re.MULTILINE)
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def folder_of(path: Path, order: list[str]) -> str | None:
    """The outermost of the path's folders that has a row. The deepest row for it is taken."""
    parts = path.relative_to(SOURCES).parts
    for start in range(len(parts)):
        rows = [row for row in order if "/".join(parts[start:]).startswith(row)]
        if rows:
            return max(rows, key=len)
    return None


def header_named(name: str, source: Path) -> Path | None:
    """The project's file that an #include names, or None if it is a library's."""
    for start in [source.parent, SOURCES, *sorted(SOURCES.iterdir())]:
        header = Path(os.path.normpath(start / name))
        # A bare name such as zlib.h can only mean a file beside the source.
        if (
            header.is_file()
            and SOURCES in header.parents
            and (start == source.parent or "/" in name)
        ):
            return header
    return None


def faults_of(source: Path, order: list[str]) -> Iterator[str]:
    own = folder_of(source, order)
    if own is None:
        if source.name != "main.c":
            yield f"{source}: its folder has no row in {PAGE}"
        return
    allowed = order[: order.index(own) + 1]
    for number, line in enumerate(source.read_text("utf-8").splitlines(), 1):
        include = INCLUDE.match(line)
        header = header_named(include[1], source) if include else None
        if header is not None and folder_of(header, order) not in allowed:
            yield f"{source}:{number}: {own} includes {header}, which is not above it in {PAGE}"


def main() -> int:
    order = ROW.findall(PAGE.read_text("utf-8"))
    sources = sorted(SOURCES.rglob("*.[ch]"))
    if not order or not sources:
        sys.exit(f"found {len(order)} folders in {PAGE} and {len(sources)} files in {SOURCES}")
    used = {folder_of(source, order) for source in sources}
    faults = [f"{PAGE}: {row} holds no source" for row in order if row not in used]
    faults += [fault for source in sources for fault in faults_of(source, order)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
