"""A search keeps the bytes of its pattern files, and compiles from those when it is unpickled.

So it finds the same in a process that has another folder, or after the file has changed or gone.
"""

import contextlib
import os
import stat
import tempfile
from typing import Iterator, List, NamedTuple, Optional, Sequence, Tuple

from ._errors import Error, file_error

Stamp = Tuple[int, int, int]


class PatternFile(NamedTuple):
    path: bytes
    content: bytes
    # How the file stood when it was read. None if reading the path again may give something else.
    stamp: Optional[Stamp]


def stamp_of(status: os.stat_result) -> Stamp:
    return status.st_ino, status.st_size, status.st_mtime_ns


def read(path: bytes) -> PatternFile:
    is_input = path == b"-"
    try:
        with open(0 if is_input else path, "rb", closefd=not is_input) as file:
            status = os.fstat(file.fileno())
            # A name such as /dev/stdin may share its place in the file with the descriptor.
            lasts = stat.S_ISREG(status.st_mode) and not (is_input or path.startswith(b"/dev/"))
            return PatternFile(path, file.read(), stamp_of(status) if lasts else None)
    except OSError as error:
        name = os.fsdecode(path)
        raise file_error(f"{name}: {error.strerror}", error.errno, name) from None


def write_copy(file: PatternFile, folder: str) -> bytes:
    copy = os.path.join(os.fsencode(folder), os.path.basename(file.path))
    with open(copy, "wb") as output:
        output.write(file.content)
    return copy


def is_unchanged(file: PatternFile) -> bool:
    try:
        return stamp_of(os.stat(file.path)) == file.stamp
    except OSError:
        return False


@contextlib.contextmanager
def on_disk(files: Sequence[PatternFile]) -> Iterator[List[bytes]]:
    """Gives paths at which the library can read the contents: the files' own, or copies."""
    with contextlib.ExitStack() as folders:
        yield [
            file.path
            if file.stamp
            else write_copy(file, folders.enter_context(tempfile.TemporaryDirectory()))
            for file in files
        ]
    for file in files:
        if file.stamp and not is_unchanged(file):
            name = os.fsdecode(file.path)
            raise Error(f"{name} changed while its patterns were being read; try again")
