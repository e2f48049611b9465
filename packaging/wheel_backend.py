"""Packs the command and the Python package as a wheel, which pip and uv install without root.

pip calls build_wheel to build a checkout against this machine's libraries. `make wheel` runs this
file to pack the static build: wheel_backend.py PROCESSOR ROOT SITE NOTICES. Either way, the wheel
holds a tree that `make install` has filled, the package, and the notices of the libraries in them.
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
# The command needs no Python, so any may install the wheel. The module needs the stable ABI of
# CPython 3.6, and says so when it is imported without.
PYTHON_TAGS = "py3-none"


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
    tags = "".join(f"Tag: {PYTHON_TAGS}-{each}\n" for each in platforms)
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


def files_under(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def pack(root: Path, site: Path, notices: Path, platforms: list[str], folder: Path) -> str:
    """Writes the wheel into the folder, and returns its name. The same tree gives the same bytes."""
    files = {path.relative_to(site).as_posix(): path for path in files_under(site)}
    files.update({name_in_wheel(path.relative_to(root)): path for path in files_under(root)})
    info = f"{release()}.dist-info"
    files[f"{info}/licenses/{notices.name}"] = notices
    contents = {name: path.read_bytes() for name, path in files.items()}
    contents[f"{info}/METADATA"] = metadata()
    contents[f"{info}/WHEEL"] = wheel_file(platforms)
    contents[f"{info}/RECORD"] = record_file(contents, f"{info}/RECORD")

    wheel_name = f"{release()}-{PYTHON_TAGS}-{'.'.join(platforms)}.whl"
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


def python_headers() -> Path | None:
    """None if this Python cannot have the module. It gets the command, and importing says why."""
    folder = Path(sysconfig.get_path("include"))
    has_stable_abi = sys.implementation.name == "cpython" and "t" not in sys.abiflags
    return folder if has_stable_abi and (folder / "Python.h").exists() else None


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """pip hides the output of a build that succeeds, so a missing library has to stop it."""
    notices, site = "build/pip/THIRD-PARTY-NOTICES", PROJECT / "build/pip/site"
    headers = python_headers()
    package = ["module", f"PYTHON_INCLUDE={headers}"] if headers else ["package-files"]
    with tempfile.TemporaryDirectory() as root:
        settings = ["COMPLETE=yes", "BUILD=build/pip", "LIBRARY=", "PREFIX=", f"DESTDIR={root}"]
        make("install", notices, *package, *settings)
        return pack(Path(root), site, PROJECT / notices, [this_platform()], Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    make("dist-tree", "BUILD=build/pip")
    tree = PROJECT / "build/pip/dist" / release()
    (tree / "PKG-INFO").write_bytes(metadata())
    name = f"{release()}.tar.gz"
    with tarfile.open(Path(sdist_directory) / name, "w:gz") as sdist:
        sdist.add(tree, release())
    return name


def main() -> None:
    processor = sys.argv[1]
    root, site, notices = map(Path, sys.argv[2:])
    # The command uses no C library of the system's, and the extension is there for each of them.
    families = ["manylinux2014", "manylinux_2_17", "musllinux_1_1"]
    print(pack(root, site, notices, [f"{each}_{processor}" for each in families], Path()))


if __name__ == "__main__":
    main()
