"""The kinds of error and warning that Python lacks. Catch the errors by their bases."""

import sys
import warnings
from types import FrameType


class UnusableFileError(OSError, ValueError):
    """A file that cannot be read or written is bad input too."""


class MissingFileError(FileNotFoundError, ValueError):
    """So is a file or a folder that is not there."""


class MandelWarning(UserWarning):
    """Something was guessed or left out, so the result may not be what was meant."""


def warn(message: str) -> None:
    """Warns in the name of the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, MandelWarning, stacklevel=level)
