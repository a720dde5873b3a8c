"""A progress bar for long calls."""

import sys
import time

# Shorter calls show none.
PATIENCE_SECONDS = 1.0
WIDTH = 30


class Progress:
    """Draws on standard error: always, never, or with None, on a terminal or in a notebook."""

    def __init__(self, wanted: bool | None) -> None:
        if wanted is None:
            is_watched = sys.stderr is not None and sys.stderr.isatty()
            self._start = time.monotonic() + PATIENCE_SECONDS
            self._is_shown = is_watched or "ipykernel" in sys.modules
        else:
            self._start, self._is_shown = 0.0, wanted
        self._drawn = ""

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            print("\r" + " " * len(self._drawn) + "\r", end="", file=sys.stderr, flush=True)

    def show(self, done: int, total: int | None, unit: str = "bytes") -> None:
        if not self._is_shown or time.monotonic() < self._start:
            return
        text = f"pramcc: {done:,} {unit}"
        if total:
            share = min(done / total, 1)
            text = (
                f"pramcc: [{'#' * round(WIDTH * share):{WIDTH}}] {share:4.0%} of {total:,} {unit}"
            )
        if text != self._drawn:
            print("\r" + text.ljust(len(self._drawn)), end="", file=sys.stderr, flush=True)
            self._drawn = text
