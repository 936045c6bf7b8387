"""A fast Mandelbrot and Julia renderer that is exact at any depth.

Describe a picture as a `Scene`, whose keywords are the flags of `mandel render`. Then ask it for arrays, or save it:

>>> import mandel
>>> scene = mandel.Scene(center=-0.75 + 0.1j, zoom=50, size=(64, 36), iter=500)
>>> scene.counts().shape
(36, 64)
"""

from __future__ import annotations

from . import _native
from ._errors import MandelWarning
from ._numbers import Bounds, Point
from ._scene import Found, Scene, open, parse

__all__ = [
    "Bounds",
    "Found",
    "MandelWarning",
    "Point",
    "Scene",
    "looks",
    "open",
    "palettes",
    "parse",
    "places",
    "set_threads",
]
__version__: str = _native.VERSION


def places() -> dict[str, str]:
    """The names that `place=` takes, each with a line on what it shows."""
    return dict(_native.places())


def looks() -> dict[str, str]:
    """The names that `look=` takes, each with a line on what it is like."""
    return dict(_native.looks())


def palettes() -> dict[str, str]:
    """The names that `palette=` takes, each with a line on what it is like."""
    return dict(_native.palettes())


def set_threads(count: int | None) -> None:
    """Has later work use so many threads. `None` is the default, one for each core."""
    _native.set_threads(count)
