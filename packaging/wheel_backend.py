"""Packs the command as a wheel, so that pip and uv can install it without root.

pip calls build_wheel to build a checkout against this machine's libraries. `make wheel` runs this
file to pack the static build: wheel_backend.py ROOT NOTICES PROCESSOR. Either way, the wheel holds
a tree that `make install` has filled, the notices of the libraries in it, and no Python code.
"""

from __future__ import annotations

import base64
import csv
import hashlib
import io
import os
import platform
import re
import stat
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


def release() -> str:
    """The name and version, as in dnagrep-0.2.0."""
    makefile = (PROJECT / "Makefile").read_text("utf-8")
    versions = re.findall(r"^VERSION = (.+)$", makefile, re.MULTILINE)
    return f"dnagrep-{versions[0]}"


def metadata() -> bytes:
    name, version = release().split("-")
    fields = (
        f"Metadata-Version: 2.2\nName: {name}\nVersion: {version}\n"
        "Summary: grep for sequence data\nDescription-Content-Type: text/markdown\n\n"
    )
    return fields.encode() + (PROJECT / "README.md").read_bytes()


def wheel_file(platforms: list[str]) -> bytes:
    tags = "".join(f"Tag: py3-none-{each}\n" for each in platforms)
    return f"Wheel-Version: 1.0\nGenerator: dnagrep\nRoot-Is-Purelib: false\n{tags}".encode()


def record_file(contents: dict[str, bytes], own_name: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for name, data in contents.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        writer.writerow([name, f"sha256={digest}", len(data)])
    writer.writerow([own_name, "", ""])
    return text.getvalue().encode()


def name_in_wheel(path: Path) -> str:
    """Installers put `scripts` on the PATH, and `data` under the environment's prefix."""
    inside = f"scripts/{path.name}" if path.parts[0] == "bin" else f"data/{path.as_posix()}"
    return f"{release()}.data/{inside}"


def pack(root: Path, platforms: list[str], folder: Path, notices: Path) -> str:
    """Writes the wheel into the folder, and returns its name. The same tree gives the same bytes."""
    paths = sorted(path for path in root.rglob("*") if path.is_file())
    files = {name_in_wheel(path.relative_to(root)): path for path in paths}
    info = f"{release()}.dist-info"
    files[f"{info}/licenses/{notices.name}"] = notices
    contents = {name: path.read_bytes() for name, path in files.items()}
    contents[f"{info}/METADATA"] = metadata()
    contents[f"{info}/WHEEL"] = wheel_file(platforms)
    contents[f"{info}/RECORD"] = record_file(contents, f"{info}/RECORD")

    wheel_name = f"{release()}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(folder / wheel_name, "w") as wheel:
        for name, data in contents.items():
            runs = name in files and files[name].stat().st_mode & stat.S_IXUSR
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if runs else 0o644)) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel_name


def make(*arguments: str) -> None:
    """A failure ends with make's own message, which a traceback would bury."""
    command = ["make", "-s", f"-j{min(os.cpu_count() or 1, 8)}", *arguments]
    try:
        status = subprocess.run(command, cwd=PROJECT, check=False).returncode
    except FileNotFoundError:
        sys.exit("cannot find make. Building dnagrep needs GNU make and a C compiler.")
    if status != 0:
        sys.exit(status)


def this_platform() -> str:
    # A universal Python names both processors, but the compiler builds for one.
    name = sysconfig.get_platform().replace("universal2", platform.machine())
    if sys.platform == "darwin":
        name = f"macosx_11_0_{name.rsplit('-', 1)[1]}"
    return re.sub(r"[-.]", "_", name)


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """pip hides the output of a build that succeeds, so a missing library has to stop it."""
    with tempfile.TemporaryDirectory() as root:
        notices = "build/pip/THIRD-PARTY-NOTICES"
        make("install", notices, "COMPLETE=yes", "BUILD=build/pip", "PREFIX=", f"DESTDIR={root}")
        return pack(Path(root), [this_platform()], Path(wheel_directory), PROJECT / notices)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    make("dist-tree", "BUILD=build/pip")
    tree = PROJECT / "build/pip/dist" / release()
    (tree / "PKG-INFO").write_bytes(metadata())
    name = f"{release()}.tar.gz"
    with tarfile.open(Path(sdist_directory) / name, "w:gz") as sdist:
        sdist.add(tree, release())
    return name


def main() -> None:
    root, notices, processor = sys.argv[1:]
    # The file uses no C library of the system's, so it suits glibc and musl alike.
    families = ["manylinux2014", "manylinux_2_17", "musllinux_1_1"]
    print(pack(Path(root), [f"{each}_{processor}" for each in families], Path(), Path(notices)))


if __name__ == "__main__":
    main()
