"""Picks the build of the extension that suits this Python, or says why none does.

The wheel installs under any Python 3, for the command's sake. So this file must parse under any,
while the rest of the package needs 3.6.
"""

import os
import sys
from typing import MutableSequence

EXTENSION = "_native.abi3.so"


def has_glibc() -> bool:
    try:
        return bool(os.confstr("CS_GNU_LIBC_VERSION"))
    except (ValueError, OSError):
        return False


def has_stable_abi() -> bool:
    is_free_threaded = "t" in sys.abiflags
    return (
        sys.implementation.name == "cpython"
        and sys.hexversion >= 0x03060000
        and not is_free_threaded
    )


def prepare(package_path: "MutableSequence[str]") -> None:
    folder = package_path[0]
    if not has_stable_abi():
        raise ImportError(
            "the dnagrep module needs CPython 3.6 or later, in a build that is not free-threaded. "
            "The dnagrep command works all the same."
        )
    if not os.path.exists(os.path.join(folder, EXTENSION)):
        raise ImportError(
            "this dnagrep was built without Python's headers, so it is the command alone. Install "
            "them (on Debian, python3-dev), and run pip again with --force-reinstall --no-cache-dir."
        )
    # Only the wheel for every Linux has this folder.
    for_musl = os.path.join(folder, "musl")
    if not has_glibc() and os.path.isdir(for_musl):
        package_path.insert(0, for_musl)
