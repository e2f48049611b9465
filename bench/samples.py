"""Seeded patterns and reads, drawn from real sequence."""

import random
from collections.abc import Iterator, Sequence

from bench.sequences import Record, reverse_complement

WIDER_CODES = {ord("A"): b"RWMN", ord("C"): b"YSMN", ord("G"): b"RSKN", ord("T"): b"YWKN"}


def stretch(chance: random.Random, text: bytes, length: int) -> bytes:
    """A stretch of the text that holds only A, C, G and T."""
    while True:
        start = chance.randrange(len(text) - length)
        letters = text[start : start + length]
        if not letters.strip(b"ACGT"):
            return letters


def patterns(
    texts: Sequence[bytes], count: int, lengths: tuple[int, int], codes: int
) -> Iterator[Record]:
    """Stretches of each text in turn, with `codes` letters widened to ambiguity codes."""
    places, widening = random.Random(1), random.Random(2)
    for number in range(count):
        letters = bytearray(stretch(places, texts[number % len(texts)], places.randint(*lengths)))
        for place in widening.sample(range(len(letters)), codes):
            letters[place] = widening.choice(WIDER_CODES[letters[place]])
        yield f"p{number + 1}", bytes(letters)


def reads(text: bytes, count: int, length: int, mismatches: int) -> Iterator[Record]:
    """Reads from either strand, each with up to so many substitutions."""
    chance = random.Random(3)
    for number in range(count):
        letters = bytearray(stretch(chance, text, length))
        for place in chance.sample(range(length), chance.randint(0, mismatches)):
            letters[place] = chance.choice([base for base in b"ACGT" if base != letters[place]])
        read = bytes(letters)
        yield f"r{number + 1}", reverse_complement(read) if chance.random() < 0.5 else read


def planted_reads(text: bytes, pattern: bytes, count: int, percent: int) -> Iterator[Record]:
    """Reads of 150 letters. That share of them hold the pattern, with up to three edits."""
    chance = random.Random(4)
    for number in range(count):
        read = stretch(chance, text, 150)
        if number % 100 < percent:
            site = bytearray(pattern)
            for _ in range(chance.randint(0, 3)):
                place = chance.randrange(len(site))
                lost, added = chance.choice([(1, 1), (1, 0), (0, 1)])
                site[place : place + lost] = bytes(chance.choices(b"ACGT", k=added))
            start = chance.randrange(len(read) - len(site))
            read = read[:start] + site + read[start + len(site) :]
        yield f"r{number + 1}", reverse_complement(read) if chance.random() < 0.5 else read
