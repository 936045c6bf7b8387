"""Counts for the points that a user brings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._numbers import Point, point_text

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from . import _native
    from ._progress import Report


def _with_points_as_text(points: object) -> object:
    """NumPy would take a `Point` for a row of two numbers."""
    if isinstance(points, Point):
        return str(points)
    if isinstance(points, list | tuple):
        return [_with_points_as_text(item) for item in points]
    return points


def counts_at(
    scene: _native.Scene, points: object, report: Report | None
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The whole counts and the smooth ones, each in the shape of `points`."""
    # NumPy is imported late, so that the command starts without it.
    import numpy as np

    array = np.asarray(_with_points_as_text(points))
    if np.can_cast(array.dtype, np.complex128):
        whole, smooth = scene.counts_at(np.require(array.ravel(), np.complex128, ["C", "A"]), report)
    else:
        whole, smooth = scene.counts_at_exactly([point_text(point) for point in array.flat], report)
    return whole.reshape(array.shape), smooth.reshape(array.shape)
