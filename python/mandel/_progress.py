"""Showing how far long work is."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Report: TypeAlias = Callable[[str, float], object]
"""It is given the name of the stage, such as `rendering`, and the share of that which is done."""

Progress: TypeAlias = Report | bool | None
"""A function to call, or whether to show a line on standard error. `None` shows it where someone is watching."""

# Work that is done within so many seconds shows no line, unless it is asked to.
_QUIET_SECONDS = 1.0


class _Line:
    """One line of standard error, which is written over and over."""

    def __init__(self, delay: float) -> None:
        self._start = time.monotonic() + delay
        self._shown = ""

    def __call__(self, stage: str, done: float) -> None:
        if time.monotonic() >= self._start:
            self.show(f"{stage}: {done:.0%}")

    def show(self, text: str) -> None:
        if text != self._shown:
            print(f"\r{text.ljust(len(self._shown))}", end="" if text else "\r", file=sys.stderr, flush=True)
            self._shown = text


def _is_watched() -> bool:
    is_a_notebook = "ipykernel" in sys.modules
    return is_a_notebook or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def reporting(progress: Progress) -> Iterator[Report | None]:
    """The function for the native part to call, if any. A line of our own is wiped at the end."""
    if callable(progress):
        yield progress
    elif progress is False or (progress is None and not _is_watched()):
        yield None
    else:
        line = _Line(delay=0.0 if progress else _QUIET_SECONDS)
        try:
            yield line
        finally:
            line.show("")
