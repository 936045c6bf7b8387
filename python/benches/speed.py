"""Times the package beside a NumPy loop and Numba, and prints a Markdown table. It needs `pip install numba`."""

import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

import mandel

Points = NDArray[np.complex128]
Counts = NDArray[np.int64]

VIEWS = {
    "The whole set, limit 1,000": mandel.Scene(center=-0.75, zoom=1.6, iter=1000),
    "A Julia set, limit 1,000": mandel.Scene(julia=-0.8 + 0.156j, center=0, zoom=1.8, iter=1000),
    "Seahorse valley at 4e5, limit 10,000": mandel.Scene(center="-0.743643887,0.131825904", zoom=4e5, iter=10_000),
}


def with_numpy(z: Points, c: Points, limit: int) -> Counts:
    """It drops the points that have escaped, as a careful user's loop does."""
    counts = np.full(z.size, -1)
    going = np.arange(z.size)
    for step in range(limit + 1):
        is_out = z.real**2 + z.imag**2 > 4
        if is_out.any():
            counts[going[is_out]] = step
            is_in = ~is_out
            z, c, going = z[is_in], c[is_in], going[is_in]
        z = z * z + c
    return counts


def plain_loop(starts: Points, constants: Points, limit: int) -> Counts:
    counts = np.full(starts.size, -1)
    for index in numba.prange(starts.size):
        z = starts[index]
        for step in range(limit + 1):
            if z.real**2 + z.imag**2 > 4:
                counts[index] = step
                break
            z = z * z + constants[index]
    return counts


with_numba = numba.njit(parallel=True, fastmath=True)(plain_loop)


def timed(work: Callable[..., Counts], *arguments: Any) -> tuple[float, Counts]:  # noqa: ANN401
    """The median of up to five runs, and the result."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 3:
        start = time.perf_counter()
        counts = work(*arguments)
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2], counts.ravel()


def pixel_points(scene: mandel.Scene) -> Points:
    left, right, bottom, top = scene.extent
    width, height = scene.size
    real = left + (right - left) * (np.arange(width) + 0.5) / width
    imag = top + (bottom - top) * (np.arange(height) + 0.5) / height
    return np.ravel(real + 1j * imag[:, None])


def main() -> None:
    # The time that Numba takes to compile is left out.
    with_numba(np.zeros(1, complex), np.zeros(1, complex), 1)
    print("| View | `counts()` | `counts(points)` | Numba | NumPy |\n|---|---|---|---|---|")
    for name, scene in VIEWS.items():
        points = pixel_points(scene)
        if scene.julia is None:
            starts, constants = np.zeros_like(points), points
        else:
            starts, constants = points, np.full_like(points, complex(scene.julia))
        ours, expected = timed(scene.counts)
        others = [timed(scene.counts, points)]
        others += [timed(loop, starts, constants, scene.iter) for loop in (with_numba, with_numpy)]
        # Where the count is chaotic, rounding decides it.
        if any(np.mean(counts == expected) < 0.98 for _, counts in others):
            raise RuntimeError(f"{name}: the loops do not agree")
        cells = [f"{seconds:.3g} s ({seconds / ours:.1f}×)" for seconds, _ in others]
        print(f"| {name} | {ours:.3g} s | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
