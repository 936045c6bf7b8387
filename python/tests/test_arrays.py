"""The arrays, against plain loops in Python."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mandel


def pixel_points(scene):
    left, right, bottom, top = scene.extent
    width, height = scene.size
    real = left + (right - left) * (np.arange(width) + 0.5) / width
    imag = top + (bottom - top) * (np.arange(height) + 0.5) / height
    return real + 1j * imag[:, None]


def textbook(step, start, c, limit, radius=2):
    """The count and the last z of each point."""
    z = np.array(start + 0 * c, complex)
    c = c + 0 * z
    counts = np.where(abs(z) > radius, 0, -1)
    for n in range(1, limit + 1):
        going = counts < 0
        z[going] = step(z[going], c[going])
        counts[going & (abs(z) > radius)] = n
    return counts, z


def square(z, c):
    return z * z + c


def exact_count(real, imag, limit):
    """With 600 bits after the point."""
    one = 1 << 600
    a, b = int(Fraction(real) * one), int(Fraction(imag) * one)
    x = y = 0
    for n in range(1, limit + 1):
        x, y = (x * x - y * y) // one + a, 2 * x * y // one + b
        if x * x + y * y > 4 * one * one:
            return n
    return -1


@pytest.mark.parametrize("flip", [False, True])
def test_the_extent_places_each_count_at_its_point(flip):
    scene = mandel.Scene(center=-0.6 + 0.3j, zoom=2.5, size=(90, 50), iter=30, flip=flip)
    assert np.array_equal(scene.counts(), textbook(square, 0, pixel_points(scene), 30)[0])


def test_the_arrays_have_rows_first_and_mark_the_inside():
    scene = mandel.Scene(size=(48, 27), iter=100)
    counts, smooth, distances, image = scene.counts(), scene.smooth(), scene.distances(), scene.image()
    assert [array.dtype for array in (counts, smooth, distances, image)] == ["int64", "float64", "float64", "uint8"]
    assert counts.shape == smooth.shape == distances.shape == image.shape[:2] == (27, 48)
    assert np.array_equal(np.isnan(smooth), counts == -1)
    assert np.array_equal(np.isnan(distances), counts == -1)
    assert image.shape[2] == 3
    assert not image[counts == -1].any()


def test_a_transparent_inside_gives_a_fourth_channel():
    scene = mandel.Scene(size=(48, 27), inside="transparent")
    assert np.array_equal(scene.image()[..., 3] == 0, scene.counts() == -1)


def test_an_array_is_the_memory_that_the_library_filled():
    counts = mandel.Scene(size=(48, 27)).counts()
    assert not counts.base.flags.owndata
    assert counts.flags.writeable
    assert counts.flags.c_contiguous


@pytest.mark.parametrize(("center", "period"), [(0, 1), (-1, 2), (-0.1226 + 0.7449j, 3), (-1.3107, 4), (1, 0)])
def test_periods_are_those_of_the_bulbs(center, period):
    assert (mandel.Scene(center=center, zoom=1000, size=(4, 4), iter=2000).periods() == period).all()


def test_the_period_of_a_deep_minibrot_is_the_one_that_find_gives():
    found = mandel.Scene(center=(0, 1), zoom="1e20", size=(9, 9)).find()
    assert found.scene.periods()[4, 4] == found.period


@pytest.mark.parametrize(
    ("settings", "step"),
    [
        ({}, square),
        ({"formula": "burning-ship"}, lambda z, c: (abs(z.real) + 1j * abs(z.imag)) ** 2 + c),
        (
            {"formula": "z^3 + a*z + c", "param": {"a": 0.25j}, "start": 0, "bailout": 2},
            lambda z, c: z**3 + 0.25j * z + c,
        ),
    ],
)
def test_final_values_are_where_each_orbit_ends(settings, step):
    scene = mandel.Scene(center=-0.3 + 0.1j, zoom=1.5, size=(40, 30), iter=12, **settings)
    np.testing.assert_allclose(scene.final_values(), textbook(step, 0, pixel_points(scene), 12)[1], atol=1e-7)


@pytest.mark.parametrize("formula", ["z^2 + c", "z^2 + c + 0*sin(z)", "z^2 + c + prev/4"])
def test_final_values_hold_where_an_orbit_lands_exactly_on_the_escape_radius(formula):
    scene = mandel.Scene(formula=formula, start=0, bailout=2, bounds=(-2.5, 2.5, -2.5, 2.5), size=(5, 5), iter=9)
    expected = [[scene.orbit(scene.point_at(x, y))[-1] for x in range(5)] for y in range(5)]
    np.testing.assert_allclose(scene.final_values(), expected, atol=1e-9)


def test_deep_final_values_are_those_of_the_orbits():
    scene = mandel.Scene(center=(0, 1), zoom="1e40", size=(6, 4))
    values = scene.final_values()
    for x, y in [(0, 0), (5, 1), (2, 3)]:
        assert values[y, x] == pytest.approx(scene.orbit(scene.point_at(x, y), 1000)[-1], rel=1e-3)


def test_the_final_value_after_an_overflow_is_infinite():
    scene = mandel.Scene(formula="exp(z) + c", start=0, bailout=float("inf"), center=30, size=(1, 1))
    assert scene.final_values()[0, 0] == scene.orbit(30)[-1] == np.inf


def test_the_final_values_of_newtons_method_are_the_roots():
    scene = mandel.Scene(formula="newton(z^3 - 1)", size=(40, 30))
    np.testing.assert_allclose(scene.final_values()[scene.counts() >= 0] ** 3, 1, atol=1e-9)


@pytest.mark.parametrize("julia", [None, -0.8 + 0.156j])
def test_any_points_have_the_counts_of_a_plain_loop(julia):
    random = np.random.default_rng(1)
    points = random.uniform(-2, 2, (5, 70, 60)) + 1j * random.uniform(-2, 2, (5, 70, 60))
    points[0, 0, :3] = [1e30, -500j, 17]
    expected, _ = textbook(square, 0, points, 60) if julia is None else textbook(square, points, julia, 60)
    scene = mandel.Scene(julia=julia, iter=60)
    assert np.array_equal(scene.counts(points), expected)
    assert np.array_equal(scene.counts(points[::2, :, ::-3].T), expected[::2, :, ::-3].T)
    assert np.array_equal(np.isnan(scene.smooth(points)), expected == -1)


def test_points_take_any_formula():
    points = np.random.default_rng(2).uniform(-3, 3, (2000, 2)) @ [1, 1j]
    scene = mandel.Scene(formula="c*sin(z)", start=1, bailout=50, iter=8)
    assert np.array_equal(scene.counts(points), textbook(lambda z, c: c * np.sin(z), 1, points, 8, 50)[0])


def test_points_that_are_too_close_for_a_loop_in_floats_are_still_exact():
    points = 1j + np.arange(1, 40) * (1e-30 + 0j)
    assert mandel.Scene(iter=500).counts(points).tolist() == [exact_count(p.real, p.imag, 500) for p in points]


def test_exact_points_keep_every_digit():
    tiny = Fraction(1, 10**80)
    points = [mandel.Point(Decimal("1e-80"), Decimal(1)), "0,1", f"0+1.{'0' * 59}1i", Fraction(1, 2), Decimal("0.3")]
    expected = [exact_count(tiny, 1, 900), -1, exact_count(0, 1 + tiny * 10**20, 900), 5, 12]
    assert mandel.Scene(iter=900).counts(points).tolist() == expected


def test_points_may_be_one_or_none():
    scene = mandel.Scene(iter=50)
    assert scene.counts(1 - 1j).shape == ()
    assert [scene.counts(point) for point in (1 - 1j, 0, -2, 3)] == [2, -1, -1, 1]
    assert scene.counts(np.zeros((0, 3))).shape == (0, 3)


@pytest.mark.parametrize("point", [np.nan, complex(0, np.inf), 1e300, "left"])
def test_a_point_that_is_no_number_in_reach_is_refused(point):
    with pytest.raises(ValueError, match=r"finite|beyond|left"):
        mandel.Scene(iter=50).counts([point])


def test_an_orbit_ends_where_it_escapes_or_at_its_limit():
    assert mandel.Scene().orbit(1j, 5).tolist() == [0, 1j, -1 + 1j, -1j, -1 + 1j, -1j]
    assert mandel.Scene().orbit("1-1i").tolist() == [0, 1 - 1j, 1 - 3j]
    assert mandel.Scene(julia=-1, iter=3).orbit(0).tolist() == [0, -1, 0, -1]
    assert len(mandel.Scene().orbit(("1e-80", 1), 900)) == 1 + exact_count(Fraction(1, 10**80), 1, 900)
