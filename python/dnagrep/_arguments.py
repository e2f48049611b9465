"""Turns Python's values into the text that the library takes, which then checks their meaning."""

import operator
import os
from typing import Iterable, List, Mapping, Optional, Tuple

from ._errors import Error

# A pattern's name and text, or an option's name and value.
Pair = Tuple[Optional[bytes], bytes]

SEPARATORS = {"window": ":", "costs": ",", "amplicon": "-"}
REPEATED = {"pattern", "pattern_column"}
MOST_THREADS = 2**32 - 1


def wrong_type(keyword: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{keyword} takes {wanted}, not {value!r:.80}")


def c_string(keyword: str, text: object) -> bytes:
    if isinstance(text, str):
        text = text.encode("utf-8", "surrogateescape")
    if not isinstance(text, bytes):
        raise wrong_type(keyword, "a str", text)
    if b"\0" in text:
        raise Error(f"{keyword} cannot hold a NUL character, as {text!r:.80} does")
    return text


def whole_number(keyword: str, wanted: str, value: object) -> int:
    """Takes numpy's integers too, but neither True nor 2.0."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise wrong_type(keyword, wanted, value)
    return operator.index(value)


def each_of(value: object) -> List[object]:
    """The values of a keyword that may be given one or several."""
    if value is None or value is False:
        return []
    is_one = isinstance(value, (str, bytes, os.PathLike))
    return list(value) if isinstance(value, Iterable) and not is_one else [value]


def path(keyword: str, value: object) -> bytes:
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise wrong_type(keyword, "a path", value)
    return c_string(keyword, os.fsencode(value))


def paths(first: object, mate: object) -> Tuple[bytes, ...]:
    return (path("path", first),) + (() if mate is None else (path("mate_path", mate),))


def threads(value: object) -> int:
    """To the library, 0 is as many as the command would use."""
    if value is None:
        return 0
    count = whole_number("threads", "an int or None", value)
    if count < 1:
        raise Error(f"threads takes a number from 1 up, or None for every processor, not {count}")
    return min(count, MOST_THREADS)


def patterns(given: object) -> Tuple[Pair, ...]:
    if isinstance(given, os.PathLike):
        raise TypeError(f"a path is not a pattern; use file={given!r}")
    if isinstance(given, Mapping):
        return tuple(
            (c_string("a pattern's name", name), c_string("a pattern", text))
            for name, text in given.items()
        )
    return tuple((None, c_string("a pattern", text)) for text in each_of(given))


def value_text(keyword: str, value: object) -> bytes:
    if isinstance(value, str):
        return c_string(keyword, value)
    if keyword in SEPARATORS and isinstance(value, (tuple, list)):
        if len(value) != 2:
            raise wrong_type(keyword, "two ints", value)
        numbers = (str(whole_number(keyword, "two ints", each)) for each in value)
        return SEPARATORS[keyword].join(numbers).encode()
    return b"%d" % whole_number(keyword, "a str or an int", value)


def option(keyword: str, value: object, is_switch: bool) -> List[Pair]:
    """None and False leave any option out."""
    if value is None or value is False:
        return []
    if is_switch:
        if value not in (True, False):
            raise wrong_type(keyword, "True or False", value)
        return [(keyword.encode(), b"True")] if value else []
    values = each_of(value) if keyword in REPEATED else [value]
    return [(keyword.encode(), value_text(keyword, each)) for each in values]
