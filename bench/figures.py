"""How numbers are written."""

MEBIBYTE = 1 << 20


def rounded(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def duration(seconds: float) -> str:
    return f"{rounded(seconds)} s" if seconds >= 1 else f"{rounded(seconds * 1000)} ms"


def memory(size: int) -> str:
    return f"{size / MEBIBYTE:,.{0 if size >= 10 * MEBIBYTE else 1}f} MiB"
