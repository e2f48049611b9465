"""Seeded files in the shape of a CRISPR screen and of a pool of barcoded reads."""

import functools
import math
import random
from collections.abc import Iterator
from pathlib import Path

VECTOR = "TTGTGGAAAGGACGAAACACCG"
SCAFFOLD = "GTTTTAGAGCTAGAAATAGCAAGTTAAAATAAGGCTAGTCC"
LIBRARY_GUIDES = 77_441
SUBSTITUTIONS, INSERTIONS, DELETIONS = 0.01, 0.002, 0.002
FAULTS = SUBSTITUTIONS + INSERTIONS + DELETIONS
BASE_OF_BYTE = bytes(b"ACGT"[byte % 4] for byte in range(256))


def bases(chance: random.Random, count: int) -> str:
    return chance.randbytes(count).translate(BASE_OF_BYTE).decode()


def sequenced(chance: random.Random, molecule: str) -> str:
    """The molecule as a sequencer might read it."""
    parts = []
    while (sound := int(math.log(1 - chance.random()) / math.log(1 - FAULTS))) < len(molecule):
        base, kind = molecule[sound], chance.random() * FAULTS
        parts.append(molecule[:sound])
        if kind < SUBSTITUTIONS:
            parts.append(chance.choice([other for other in "ACGT" if other != base]))
        elif kind < SUBSTITUTIONS + INSERTIONS:
            parts.append(chance.choice("ACGT") + base)
        molecule = molecule[sound + 1 :]
    return "".join(parts) + molecule


def write_fastq(path: Path, molecules: Iterator[str], cycles: int) -> None:
    chance = random.Random(11)
    scores = "".join(chance.choices("F:,", weights=(46, 3, 1), k=100_000))
    with path.open("w") as file:
        for number, molecule in enumerate(molecules):
            read, at = sequenced(chance, molecule)[:cycles], chance.randrange(len(scores) - cycles)
            header = f"@SIM:1:FC:1:{1101 + number // 10_000}:{number}:{number % 10_000} 1:N:0:1"
            file.write(f"{header}\n{read}\n+\n{scores[at : at + len(read)]}\n")


@functools.cache
def library() -> list[str]:
    chance = random.Random(12)
    return [bases(chance, 20) for _ in range(LIBRARY_GUIDES)]


def write_library_table(path: Path) -> None:
    rows = [f"sg{number},{guide},gene{number // 4}" for number, guide in enumerate(library())]
    path.write_text("\n".join(["id,sequence,gene", *rows, ""]))


def write_library_fasta(path: Path) -> None:
    path.write_text("".join(f">sg{number}\n{guide}\n" for number, guide in enumerate(library())))


def write_screen(path: Path, reads: int) -> None:
    """A stagger of up to 8 letters, the vector, a guide and the scaffold."""
    chance = random.Random(13)
    molecules = (
        bases(chance, chance.randint(0, 8)) + VECTOR + chance.choice(library()) + SCAFFOLD
        for _ in range(reads)
    )
    write_fastq(path, molecules, 75)


def write_guides(path: Path, count: int, layout: str) -> None:
    """The layout has {} for the spacer."""
    chance = random.Random(14)
    path.write_text("".join(layout.format(bases(chance, 20)) + "\n" for _ in range(count)))


@functools.cache
def barcodes(count: int) -> list[str]:
    """Of 10 letters, at least 4 substitutions apart."""
    chance = random.Random(15)
    chosen: list[str] = []
    while len(chosen) < count:
        barcode = bases(chance, 10)
        if min((sum(map(str.__ne__, barcode, other)) for other in chosen), default=4) >= 4:
            chosen.append(barcode)
    return chosen


def write_barcodes(path: Path, count: int) -> None:
    path.write_text("".join(f">well{n}\n{barcode}\n" for n, barcode in enumerate(barcodes(count))))


def write_pool(path: Path, reads: int, wells: int) -> None:
    """One read in twenty lacks its barcode."""
    chance = random.Random(16)
    tags = (chance.choice(barcodes(wells)) if chance.randrange(20) else "" for _ in range(reads))
    write_fastq(path, (tag + bases(chance, 110) for tag in tags), 100)
