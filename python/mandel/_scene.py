"""The description of one picture, and all that can be asked of it."""

from __future__ import annotations

import os
import random
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from . import _native
from ._errors import warn
from ._numbers import Bounds, Point, PointLike, Real, angle_text, point_from, point_text, real_text, whole
from ._points import counts_at
from ._progress import Progress, Report, reporting
from ._settings import settings_from

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    _Element = TypeVar("_Element", bound=np.generic)

Edges = tuple[float, float, float, float]
Data = Literal["counts", "smooth", "distance"]

_MOST_STEPS = 10**15
# An orbit has so many steps if neither the call nor the scene gives a limit.
_USUAL_STEPS = 100
# A notebook shows a larger scene at this width or height.
_LARGEST_SHOWN = 960


class Scene:
    """Everything that decides a picture. It never changes; `replace` makes another.

    Each View, Look and Figure flag of `mandel render` is a keyword, with `_` for `-`. A number may be an `int`, a
    `float`, a `complex`, a `str`, a `Decimal` or a `Fraction`. Bad input raises `ValueError`.

    >>> Scene(julia=-0.8 + 0.156j, size=(64, 36), look="gold-leaf").image().shape
    (36, 64, 3)

    The arrays have a row for each row of the picture, from the top.

    Every method that takes `progress` releases the GIL and stops on Ctrl-C. `progress` may be a function of the
    stage's name and the share that is done, or `False` for silence.
    """

    __slots__ = ("_native",)
    _native: _native.Scene

    def __init__(self, **settings: object) -> None:
        self._native = _native.Scene.build(None, settings_from(settings, is_a_change=False))
        _warn_of_news(self._native, None)

    def replace(self, **settings: object) -> Scene:
        """This scene with other settings, as flags change a file. Layers and what a figure shows are added to its own.

        `None` takes away a Julia constant, a limit, a relief, the layers and the like.

        >>> Scene(zoom="1e400").replace(zoom_by=10).zoom
        Decimal('1E+401')
        """
        changed = _native.Scene.build(self._native, settings_from(settings, is_a_change=True))
        _warn_of_news(changed, self._native)
        return _wrapped(changed)

    # What it is.

    @property
    def center(self) -> Point:
        """The middle of the picture."""
        return point_from(self._native.center())

    @property
    def zoom(self) -> Decimal:
        """The magnification: the picture is 4/zoom high on the plane."""
        return Decimal(self._native.zoom())

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height in pixels. An array's shape has them the other way round."""
        return self._native.size()

    @property
    def julia(self) -> Point | None:
        """The constant, if it is of a Julia set."""
        parts = self._native.julia()
        return None if parts is None else point_from(parts)

    @property
    def formula(self) -> str:
        """A name, or the step as it was typed."""
        return self._native.formula()

    @property
    def iter(self) -> int:
        """The iteration limit. If none was given, it is the one that is found for this view."""
        return self._native.limit(None)

    @property
    def settings(self) -> dict[str, str]:
        """Keywords that give this scene again, as text."""
        return {name.replace("-", "_"): text for name, text in self._native.settings()}

    @property
    def command(self) -> str:
        """The shell command that renders it."""
        return self._native.command()

    def to_toml(self) -> str:
        """The text of a scene file. `mandel.parse` reads it."""
        return self._native.toml()

    # Where it is. A scene with a `projection` refuses these.

    @property
    def extent(self) -> Edges:
        """The left, right, bottom and top edges, for `imshow(array, extent=scene.extent)`.

        A picture that is turned, skewed or too deep for floats has none. It gives its `centered_extent`, and warns.
        """
        edges, is_centered, unit = self._native.extent(False)
        if is_centered:
            in_units = "" if unit == "1" else f", in units of {unit}"
            warn(
                "this picture is turned, skewed or too deep for floats, "
                f"so its extent is measured from its centre{in_units}; use centered_extent to ask for that"
            )
        return _as_edges(edges)

    @property
    def centered_extent(self) -> Edges:
        """The same edges, measured from the centre along the picture's own axes, in `extent_unit`s."""
        return _as_edges(self._native.extent(True)[0])

    @property
    def extent_unit(self) -> Decimal:
        """It is 1 up to a zoom of about 1e250. Deeper, it is the power of ten that lets the extent fit in floats."""
        return Decimal(self._native.extent(True)[2])

    @property
    def bounds(self) -> Bounds:
        """The least and the greatest real and imaginary parts, at any depth."""
        return Bounds(*map(Decimal, self._native.bounds()))

    @property
    def pixel_size(self) -> Decimal:
        """The height of a pixel on the plane."""
        return Decimal(self._native.pixel_size())

    def point_at(self, x: float, y: float) -> Point:
        """The point that pixel `x`, `y` is sampled at. That pixel is `array[y, x]`."""
        return point_from(self._native.point_at(x + 0.5, y + 0.5))

    # Arrays.

    def counts(self, points: object = None, *, progress: Progress = None) -> NDArray[np.int64]:
        """Each pixel's count: the step at which its orbit escapes or converges, or −1 for the inside.

        With `points`, it is the counts of those, in their shape, with this scene's formula and limit. An array of
        floats or complex numbers is about as fast as pixels are. Text, `Decimal`s and `Point`s keep every digit, and
        are far slower.

        >>> Scene(iter=100).counts([1 - 1j, 0, 0.5]).tolist()
        [2, -1, 5]
        """
        if points is None:
            return self._array(self._native.counts, progress)
        with reporting(progress) as report:
            return counts_at(self._native, points, report)[0]

    def smooth(self, points: object = None, *, progress: Progress = None) -> NDArray[np.float64]:
        """The counts made continuous, with NaN for the inside. It takes `points` as `counts` does."""
        if points is None:
            return self._array(self._native.smooth, progress)
        with reporting(progress) as report:
            return counts_at(self._native, points, report)[1]

    def distances(self, *, progress: Progress = None) -> NDArray[np.float64]:
        """Each pixel's estimated distance from the set, in pixels, with NaN for the inside."""
        return self._array(self._native.distances, progress)

    def periods(self, *, progress: Progress = None) -> NDArray[np.int64]:
        """The period of the cycle that each pixel falls into. It is 0 outside, and where none was found."""
        return self._array(self._native.periods, progress)

    def final_values(self, *, progress: Progress = None) -> NDArray[np.complex128]:
        """Each pixel's last z: the one that its count is of, or for the inside, the one at the limit."""
        return self._array(self._native.final_values, progress)

    def image(self, *, progress: Progress = None) -> NDArray[np.uint8]:
        """The picture in sRGB, with three channels; or with four, if the inside is transparent."""
        width, height = self.size
        with reporting(progress) as report:
            return self._native.image(report).reshape(height, width, -1)

    def orbit(self, point: PointLike, steps: int | None = None, *, progress: Progress = None) -> NDArray[np.complex128]:
        """z(0), z(1) and so on of one point, until the orbit ends or has taken so many `steps`.

        Without `steps` it goes to the limit that the scene was given, or else to 100.

        >>> Scene().orbit(1).real.tolist()
        [0.0, 1.0, 2.0, 5.0]
        """
        if steps is None:
            steps = self._native.iterations() or _USUAL_STEPS
        with reporting(progress) as report:
            return self._native.orbit(point_text(point), whole("steps", steps, 0, _MOST_STEPS), report)

    def _array(self, compute: Callable[[Report | None], NDArray[_Element]], progress: Progress) -> NDArray[_Element]:
        width, height = self.size
        with reporting(progress) as report:
            return compute(report).reshape(height, width)

    # Files.

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        bits: int | None = None,
        quality: int | None = None,
        data: Data | None = None,
        planar: bool = False,
        progress: Progress = None,
    ) -> None:
        """Renders to a file of any format that `mandel render -o` writes. The file appears whole or not at all."""
        with reporting(progress) as report:
            self._native.save(path, _choices(bits, quality, data, planar), report)

    def encode(
        self,
        extension: str = "png",
        *,
        bits: int | None = None,
        quality: int | None = None,
        data: Data | None = None,
        planar: bool = False,
        progress: Progress = None,
    ) -> bytes:
        """The bytes of such a file."""
        with reporting(progress) as report:
            return self._native.encode(extension.lstrip("."), _choices(bits, quality, data, planar), report)

    # Other places.

    def find(
        self,
        *,
        period: int | None = None,
        way: float | None = None,
        at: tuple[float, float] | None = None,
        misiurewicz: bool = False,
        preperiod: int | None = None,
        angle: Real | None = None,
        progress: Progress = None,
    ) -> Found:
        """Finds the minibrot of lowest period in the view, or else what these flags of `mandel find` ask for.

        It raises `RuntimeError` if there is nothing to find.

        >>> Scene(center=-1.75, zoom=40).find().period
        3
        """
        if misiurewicz and angle is not None:
            raise ValueError("misiurewicz and angle cannot be used together; give one of them")
        sought: _native.Sought = {
            "period": None if period is None else whole("period", period, 1, _MOST_STEPS),
            "preperiod": None if preperiod is None else whole("preperiod", preperiod, 1, _MOST_STEPS),
            "way": None if way is None else float(way),
            "at": None if at is None else (float(at[0]), float(at[1])),
            "misiurewicz": bool(misiurewicz),
            "angle": None if angle is None else angle_text(angle),
        }
        with reporting(progress) as report:
            found = _native.find(self._native, sought, report)
        return Found(
            point=point_from(found["point"]),
            period=found["period"],
            preperiod=found["preperiod"],
            size=None if found["size"] is None else Decimal(found["size"]),
            is_bulb=found["is_bulb"],
            scene=_wrapped(found["scene"]),
        )

    def wander(
        self,
        count: int = 12,
        *,
        seed: int | None = None,
        min_zoom: Real | None = None,
        max_zoom: Real | None = None,
        kind: str | Sequence[str] = (),
        vary_look: bool = False,
        progress: Progress = None,
    ) -> list[Scene]:
        """Finds good views within this one. The keywords are the flags of `mandel wander`."""
        criteria: _native.Criteria = {
            "seed": random.getrandbits(64) if seed is None else whole("seed", seed, 0, 2**64 - 1),
            "count": whole("count", count, 1, 10_000),
            "min_zoom": None if min_zoom is None else real_text(min_zoom),
            "max_zoom": None if max_zoom is None else real_text(max_zoom),
            "kinds": kind.split(",") if isinstance(kind, str) else list(kind),
            "vary_look": bool(vary_look),
        }
        with reporting(progress) as report:
            scenes = [_wrapped(scene) for scene in _native.wander(self._native, criteria, report)]
        if len(scenes) < count:
            warn(f"only {len(scenes)} of {count} good views were found; widen the view, or raise max_zoom")
        return scenes

    # Python's own ways.

    def __eq__(self, other: object) -> bool:
        return self.to_toml() == other.to_toml() if isinstance(other, Scene) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_toml())

    def __reduce__(self) -> tuple[Callable[[str], Scene], tuple[str]]:
        return _unpickled, (self.to_toml(),)

    def __repr__(self) -> str:
        keywords = ", ".join(f"{name}={text!r}" for name, text in self.settings.items())
        return f"mandel.Scene({keywords})"

    def _repr_png_(self) -> bytes:
        """What Jupyter shows. A poster is drawn at a size for the screen."""
        share = _LARGEST_SHOWN / max(self.size)
        if share >= 1:
            return self.encode()
        size = [max(1, round(share * side)) for side in self.size]
        return _wrapped(_native.Scene.build(self._native, settings_from({"size": size}, is_a_change=True))).encode()


class Found(NamedTuple):
    """What `Scene.find` has found."""

    point: Point
    """The nucleus of a minibrot, the Misiurewicz point, or the end of the ray."""
    period: int
    preperiod: int
    """The steps before the point's orbit is on its cycle."""
    size: Decimal | None
    """That of a minibrot, as a share of the whole set's."""
    is_bulb: bool
    """Whether a minibrot was sought, and the view has only a bulb on something larger."""
    scene: Scene
    """The scene that was searched, moved to show it."""

    def _repr_png_(self) -> bytes:
        return self.scene._repr_png_()


def open(path: str | os.PathLike[str], *, entry: str | None = None, **settings: object) -> Scene:
    """The scene in any file that `mandel render` opens, changed by the `settings`. `entry` is for a `.par`."""
    return _after_its_warning(*_native.Scene.open(path, entry, settings_from(settings, is_a_change=True)))


def parse(text: str) -> Scene:
    """The scene in the text of such a file, in a pasted location, or in a `mandel` command. It opens no other file."""
    return _after_its_warning(*_native.Scene.parse(text))


def _wrapped(native: _native.Scene) -> Scene:
    scene = object.__new__(Scene)
    scene._native = native
    return scene


def _unpickled(text: str) -> Scene:
    return _wrapped(_native.Scene.parse(text)[0])


def _warn_of_news(scene: _native.Scene, earlier: _native.Scene | None) -> None:
    """Gives the warnings of `scene` that were not given for the one that it was made from."""
    for warning in scene.warnings():
        if earlier is None or warning not in earlier.warnings():
            warn(warning)


def _after_its_warning(scene: _native.Scene, warning: str | None) -> Scene:
    if warning is not None:
        warn(warning)
    _warn_of_news(scene, None)
    return _wrapped(scene)


def _as_edges(edges: Sequence[float]) -> Edges:
    left, right, bottom, top = edges
    return left, right, bottom, top


def _choices(bits: int | None, quality: int | None, data: Data | None, planar: bool) -> _native.Choices:
    return {
        "bits": None if bits is None else whole("bits", bits, 8, 16),
        "quality": None if quality is None else whole("quality", quality, 1, 100),
        "data": data,
        "planar": bool(planar),
    }
