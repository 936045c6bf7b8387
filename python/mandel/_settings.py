"""Keywords as the text of the flags that they stand for. The library then reads and checks each value."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from ._numbers import angle_text, point_text, real_text

Settings: TypeAlias = list[tuple[str, str | list[tuple[str, str]]]]
"""Each flag's name and text. A layer has settings of its own in place of a text."""

_OTHER_NAMES = {
    "centre": "center",
    "trap-centre": "trap-center",
    "iterations": "iter",
    "params": "param",
    "layers": "layer",
    "lights": "light",
    "marks": "mark",
    "rays": "ray",
    "equipotentials": "equipotential",
    "orbits": "orbit",
}

# What `None` stands for: the word that takes a setting away again.
_NOTHING = {
    **dict.fromkeys(["julia", "layer", "mark", "ray", "equipotential", "orbit"], "none"),
    **dict.fromkeys(["iter", "cycle", "curve", "start"], "auto"),
    **dict.fromkeys(["relief", "outline", "light"], "off"),
}


def _plain_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, tuple | list):
        return ",".join(map(real_text, value))
    return real_text(value)


def _size_text(size: object) -> str:
    return "x".join(map(real_text, size)) if isinstance(size, tuple | list) else real_text(size)


def _color_text(color: object) -> str:
    if not isinstance(color, tuple | list):
        return _plain_text(color)
    # As in Matplotlib, (1, 0, 0) is red.
    if len(color) in (3, 4) and all(isinstance(part, int | float) and 0 <= part <= 1 for part in color):
        return f"#{bytes(round(255 * part) for part in color).hex()}"
    if len(color) in (3, 4) and all(isinstance(part, int) and 0 <= part <= 255 for part in color):
        return f"#{bytes(color).hex()}"
    raise ValueError(f"{color!r} is not a colour; give its three or four parts, from 0 to 1 or as ints up to 255")


def _palette_text(palette: object) -> str:
    return ",".join(map(_color_text, palette)) if isinstance(palette, tuple | list) else _plain_text(palette)


def _constant_text(value: object) -> str:
    """That of a formula's parameter, which may be real, complex, or the name of a function."""
    return point_text(value) if isinstance(value, complex | tuple | list) else real_text(value)


def _start_text(start: object) -> str:
    """An expression in c."""
    if not isinstance(start, complex | tuple | list):
        return real_text(start)
    real, imag = point_text(start).split(",")
    return f"({real}) + ({imag})*i"


def _bailout_text(radius: object) -> str:
    return "none" if radius == float("inf") else real_text(radius)


_TEXTS: dict[str, Callable[[object], str]] = {
    **dict.fromkeys(["center", "julia", "trap-center", "mark", "orbit"], point_text),
    "size": _size_text,
    "inside": _color_text,
    "palette": _palette_text,
    "start": _start_text,
    "bailout": _bailout_text,
    "ray": angle_text,
}

# The flags that may be repeated take a list. Some take a dict too: `KEY=VALUE` for each item, with these texts.
_REPEATED = {"param", "fractint", "layer", "light", "mark", "ray", "equipotential", "orbit", "formula-dir"}
_PAIRS: dict[str, tuple[Callable[[object], str], Callable[[object], str]]] = {
    "param": (str, _constant_text),
    "fractint": (str, _plain_text),
    "mark": (point_text, str),
    "orbit": (point_text, real_text),
}


def _from_numpy(value: object) -> object:
    """An array as a list, and NumPy's bool as Python's. Other scalars are numbers already."""
    is_a_bool = getattr(getattr(value, "dtype", None), "kind", None) == "b"
    if hasattr(value, "tolist") and (is_a_bool or getattr(value, "ndim", 0) > 0):
        return value.tolist()
    return value


def _texts(name: str, value: object) -> list[str]:
    """One for each time that the flag would be given."""
    text = _TEXTS.get(name, _plain_text)
    if name in _PAIRS and isinstance(value, Mapping):
        key_text, value_text = _PAIRS[name]
        pairs = [f"{key_text(key)}={value_text(item)}" for key, item in value.items()]
        # A second line would be read as another item.
        if any("\n" in pair for pair in pairs):
            raise ValueError("a label is one line of text")
        return pairs
    is_one_point = text is point_text and isinstance(value, tuple)
    if name in _REPEATED and isinstance(value, Iterable) and not isinstance(value, str) and not is_one_point:
        return [text(item) for item in value]
    return [text(value)]


def _layer(layer: object) -> str | list[tuple[str, str]]:
    if isinstance(layer, str):
        return layer
    if not isinstance(layer, Mapping):
        raise TypeError(f"{layer!r} is not a layer; give a dict of its settings, or text as for --layer")
    texts: dict[str, list[str]] = {}
    for name, text in settings_from(layer, is_a_change=False):
        texts.setdefault(name, []).append(str(text))
    return [(name, ";".join(items)) for name, items in texts.items()]


def settings_from(keywords: Mapping[str, object], *, is_a_change: bool) -> Settings:
    """`is_a_change` says that they are applied to a scene, whose own value `None` would have to take away."""
    settings: Settings = []
    for keyword, given in keywords.items():
        name = keyword.replace("_", "-")
        name = _OTHER_NAMES.get(name, name)
        value = _from_numpy(given)
        try:
            if value is None and is_a_change:
                if name not in _NOTHING:
                    raise ValueError("None cannot take this setting away; give a value")
                settings.append((name, _NOTHING[name]))
            elif name == "layer" and value is not None:
                layers = value if isinstance(value, tuple | list) else [value]
                settings.extend((name, _layer(layer)) for layer in layers)
            elif value is not None:
                settings.extend((name, text) for text in _texts(name, value))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{keyword}: {error}") from None
    return settings
