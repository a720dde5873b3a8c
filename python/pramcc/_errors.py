"""The library's errors and warnings, in the words of the Python call."""

import contextlib
import inspect
import os
import re
import warnings
from collections.abc import Iterable, Iterator

PACKAGE = os.path.dirname(__file__) + os.sep


class MemoryLimitError(MemoryError, ValueError):
    """Too little memory. It is also a ValueError, as every other limit is."""


# The library's remedies name command-line options.
WITHOUT_VALUE = {
    "header": "File(header=True)",
    "no-header": "File(header=False)",
    "comments": "File(comments=True)",
    "no-comments": "File(comments=False)",
    "no-quotes": "File(quotes=False)",
    "uuids": "File(uuids=True)",
    "separator": "File(separator=)",
    "threshold": "thresholds=",
    "state": "an Incremental",
}
SEPARATORS = {"tab": "\\t", "space": " "}
QUOTED = r'"(?:\\.|[^"\\])*"'
# Users' text is in quotes, and is passed over. A word of the sentence is no value.
OPTION = re.compile(
    rf"{QUOTED}|(?<=[ ])--(?P<name>{'|'.join(WITHOUT_VALUE)}|columns|source|target|weight|distance"
    rf"|missing|format|ids|algorithm)\b(?: (?!(?:or|and|as|by|if|to|the)\b)"
    rf"(?P<value>{QUOTED}|[\w.]+(?:,[\w.]+)*|[,;|](?=$| )))?"
)


def in_python_words(message: str, ends: tuple[str, str] = ("source", "target")) -> str:
    """`message` with arguments for options. `ends` are the call's names for its two columns."""

    def argument(match: re.Match[str]) -> str:
        name, value = match["name"], match["value"]
        if name is None:
            return match[0]
        if value is None:
            both = f"{ends[0]}= and {ends[1]}="
            return both if name == "columns" else WITHOUT_VALUE.get(name, f"{name}=")
        if name == "columns":
            pairs = zip(ends, value.split(","), strict=False)
            return ", ".join(f'{end}="{column}"' for end, column in pairs)
        if name in ("source", "target"):
            return f"{name}={value.split(',')}".replace("'", '"')
        if name == "missing":
            return f"missing=[{value}]"
        if name in ("format", "ids", "separator"):
            return f'File({name}="{SEPARATORS.get(value, value)}")'
        return f'{name}="{value}"'

    return OPTION.sub(argument, message)


@contextlib.contextmanager
def reworded(ends: tuple[str, str] = ("source", "target")) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        if type(error) in (ValueError, TypeError, MemoryLimitError) and len(error.args) == 1:
            error.args = (in_python_words(str(error), ends),)
        raise


def warn(doubts: Iterable[str]) -> None:
    """Warns at the user's own line."""
    for doubt in doubts:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_code.co_filename.startswith(PACKAGE):
            frame, level = frame.f_back, level + 1
        warnings.warn(in_python_words(doubt), stacklevel=level)
