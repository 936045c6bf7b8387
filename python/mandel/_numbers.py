"""Python's numbers as the text that mandel reads, with no digit lost; and the exact numbers that come back."""

from __future__ import annotations

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

Real: TypeAlias = int | float | str | Decimal | Fraction
"""A float stands for the decimal that Python prints for it, so `0.1` is a tenth."""

PointLike: TypeAlias = complex | Real | tuple[Real, Real]
"""A number, a pair of real and imaginary part, or text such as `"-0.75+0.1i"`."""


class Point(NamedTuple):
    """A point of the plane, with all its digits. `complex(point)` rounds it."""

    real: Decimal
    imag: Decimal

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __str__(self) -> str:
        return f"{self.real},{self.imag}"


class Bounds(NamedTuple):
    """The smallest upright rectangle around a picture, in the order that `bounds=` takes."""

    re_min: Decimal
    re_max: Decimal
    im_min: Decimal
    im_max: Decimal


def point_from(parts: tuple[str, str]) -> Point:
    return Point(Decimal(parts[0]), Decimal(parts[1]))


def _whole_text(number: int) -> str:
    # `str` refuses a whole number of more than 4,300 digits.
    return str(Decimal(number))


def _fraction_text(fraction: Fraction) -> str:
    """All its digits, if they end. Otherwise it stays a quotient, which mandel works out to suit the zoom."""
    # A denominator of 2^a·5^b divides 10^places for any places from max(a, b), and it has more bits than that.
    places = fraction.denominator.bit_length()
    digits, remainder = divmod(fraction.numerator * 10**places, fraction.denominator)
    if remainder == 0:
        return f"{_whole_text(digits)}e-{places}"
    return f"{_whole_text(fraction.numerator)}/{_whole_text(fraction.denominator)}"


def real_text(number: object) -> str:
    if isinstance(number, str | Decimal):
        return str(number)
    if isinstance(number, numbers.Integral):
        return _whole_text(int(number))
    if isinstance(number, numbers.Rational):
        return _fraction_text(Fraction(int(number.numerator), int(number.denominator)))
    if isinstance(number, numbers.Real):
        # That keeps the digits of NumPy's long double and of mpmath's numbers, which `float` would drop.
        return str(number)
    raise TypeError(f"{number!r} is not a real number; give an int, a float, a str, a Decimal or a Fraction")


def point_text(point: object) -> str:
    if isinstance(point, str):
        return point
    if isinstance(point, Decimal):
        return f"{point},0"
    if isinstance(point, numbers.Complex):
        return f"{real_text(point.real)},{real_text(point.imag)}"
    if isinstance(point, tuple | list) and len(point) == 2:
        return f"{real_text(point[0])},{real_text(point[1])}"
    raise TypeError(f"{point!r} is not a point; give a complex, a str, or a pair of real numbers")


def angle_text(angle: object) -> str:
    """A fraction of a turn."""
    return str(angle) if isinstance(angle, Fraction) else real_text(angle)


def whole(name: str, number: float, least: int, most: int) -> int:
    """`number`, once it is known to fit what the native part takes."""
    is_a_whole_float = isinstance(number, float) and number.is_integer()
    if not isinstance(number, numbers.Integral) and not is_a_whole_float:
        raise TypeError(f"{name}: {number!r} is not a whole number")
    if not least <= int(number) <= most:
        raise ValueError(f"{name}: {number} is not from {least} to {most}")
    return int(number)
