"""Where things are, and the installing of what is missing.

The benchmark works inside the cache, so every file of the corpus is known by its plain name.
"""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "dnagrep-bench"
DNAGREP = Path(os.environ.get("DNAGREP") or PROJECT / "dnagrep").resolve()
PYTHON_PEERS = ("sassy-rs", "edlib", "rapidgzip", "cutadapt", "pandas")
RELEASES = {"0.1.0": "1f3c78b", "0.2.0": "e7a8014"}


class BenchError(Exception):
    """A fault that one line explains."""


def enter_cache() -> None:
    CACHE.mkdir(parents=True, exist_ok=True)
    os.chdir(CACHE)


def prepare(*words: str | Path, output: Path | None = None) -> None:
    """Runs a step that is not timed."""
    try:
        with open(output or os.devnull, "wb") as sink:
            subprocess.run(words, stdout=sink, check=True, timeout=1800)
    except (OSError, subprocess.SubprocessError) as error:
        raise BenchError(str(error)) from error


def install_packages() -> None:
    print("Installing the benchmark's Debian packages", file=sys.stderr)
    prepare(PROJECT / "tools/install-packages", "bench")


def packaged(name: str) -> Path:
    """A file of a Debian package."""
    if not Path(name).exists():
        install_packages()
    if not Path(name).exists():
        raise BenchError(f"{name} is missing: does dpkg's path-exclude drop /usr/share/doc?")
    return Path(name)


def program(name: str) -> str:
    """The full path of a program."""
    if not shutil.which(name) and "/" not in name:
        install_packages()
    path = shutil.which(name)
    if not path:
        raise BenchError(f"there is no program {name}")
    return path


def peer_python() -> str:
    """A Python that has the peers from PyPI."""
    python, ready = CACHE / "venv/bin/python", CACHE / "venv/ready"
    if not ready.exists() or ready.read_text().split() != list(PYTHON_PEERS):
        install_packages()
        prepare(sys.executable, "-m", "venv", CACHE / "venv")
        prepare(python, "-m", "pip", "install", "--quiet", *PYTHON_PEERS)
        ready.write_text(" ".join(PYTHON_PEERS))
    return str(python)


@functools.cache
def static_dnagrep() -> str:
    """The file of `make static`, built from the project as it is now."""
    prepare("env", "-u", "MAKEFLAGS", "make", "-C", PROJECT, "deps", "static")
    return str(PROJECT / "build/static/dnagrep")


def module_site(goal: str, folder: str) -> Path:
    """The folder that holds the Python package, which that goal builds from the project."""
    prepare("env", "-u", "MAKEFLAGS", "make", "-C", PROJECT, f"-j{os.cpu_count()}", goal)
    return PROJECT / "build" / folder


def released_dnagrep(version: str) -> str:
    """A release, built from the project's history."""
    commit = RELEASES[version]
    folder = CACHE / f"release-{commit}"
    if not (folder / "dnagrep").exists():
        folder.mkdir(exist_ok=True)
        prepare("git", "-C", PROJECT, "archive", commit, output=folder / "source.tar")
        prepare("tar", "-C", folder, "-xf", folder / "source.tar")
        prepare("env", "-u", "MAKEFLAGS", "make", "-C", folder, f"-j{os.cpu_count()}")
    return str(folder / "dnagrep")
