"""The hardware, and the versions of what was timed."""

import hashlib
import os
import platform
import re
import subprocess
from pathlib import Path

from bench.places import DNAGREP, PYTHON_PEERS, peer_python

DEBIAN_PEERS = ["ripgrep", "ugrep", "grep", "seqkit", "emboss", "bbmap", "isal", "bowtie", "mummer"]
PEERS = [*DEBIAN_PEERS, *PYTHON_PEERS]


def answer(*words: str | Path) -> str:
    try:
        return subprocess.run(words, capture_output=True, text=True, timeout=60, check=False).stdout
    except (OSError, subprocess.SubprocessError):
        return ""


def found(expression: str, text: str) -> str:
    match = re.search(expression, text, re.MULTILINE)
    return match[1] if match else "unknown"


def instruction_set() -> str:
    return found(r"^instruction set: (\w+)", answer(DNAGREP, "--version"))


def hardware() -> str:
    model = found(r"^Model name: *(.+)", answer("env", "LC_ALL=C", "lscpu"))
    virtual = " (virtual)" if " hypervisor" in Path("/proc/cpuinfo").read_text() else ""
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / (1 << 30)
    return f"{model}, {len(os.sched_getaffinity(0))} processors{virtual}, {gibibytes:.0f} GiB"


def build() -> str:
    """The digest tells whether all sections timed the same program."""
    digest = hashlib.sha256(DNAGREP.read_bytes()).hexdigest()[:8] if DNAGREP.exists() else "unknown"
    version = found(r"^dnagrep (\S+)", answer(DNAGREP, "--version"))
    return f"{version}, {instruction_set()} kernels, SHA-256 {digest}"


def peer_versions() -> str:
    layout = "${Package} ${source:Upstream-Version}\n"
    packages = answer("dpkg-query", "-W", "-f", layout, *DEBIAN_PEERS)
    wheels = answer(peer_python(), "-m", "pip", "freeze").replace("==", " ")
    versions = [found(rf"^{name} ([\d.]*\d)", packages + wheels) for name in PEERS]
    return ", ".join(f"{name} {version}" for name, version in zip(PEERS, versions))


def describe() -> dict[str, str]:
    system = found(r'^PRETTY_NAME="(.+)"', Path("/etc/os-release").read_text())
    return {
        "Hardware": hardware(),
        "System": f"{system}, Linux {found(r'^([0-9]+[.][0-9]+)', platform.release())}",
        "dnagrep": build(),
        "Peers": peer_versions(),
    }
