"""Just enough FASTA and FASTQ for the benchmark's own clean files."""

from collections.abc import Iterable
from pathlib import Path

Record = tuple[str, bytes]


def read_records(path: Path) -> list[Record]:
    """Each record's ID, and its letters in capitals."""
    data = path.read_bytes()
    if data.startswith(b"@"):
        lines = data.splitlines()
        pairs = [(header[1:], letters) for header, letters in zip(lines[::4], lines[1::4])]
    else:
        pairs = [entry.partition(b"\n")[::2] for entry in data[1:].split(b"\n>")]
    return [(head.split()[0].decode(), body.replace(b"\n", b"").upper()) for head, body in pairs]


def write_fasta(path: Path, records: Iterable[Record], width: int | None = None) -> None:
    with path.open("wb") as file:
        for name, letters in records:
            step = width or len(letters)
            lines = [letters[start : start + step] for start in range(0, len(letters), step)]
            file.write(b">%s\n%s\n" % (name.encode(), b"\n".join(lines)))


def reverse_complement(letters: bytes) -> bytes:
    return letters[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))
