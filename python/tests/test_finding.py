"""`find` and `wander`, against published points and the command."""

import subprocess
import sys
from fractions import Fraction

import pytest

import mandel


def test_find_gives_the_minibrot_of_period_three():
    found = mandel.Scene(center=-1.75, zoom=40, size=(64, 36)).find()
    assert (found.period, found.preperiod, found.is_bulb) == (3, 0, False)
    # The nucleus is the real root of c³ + 2c² + c + 1.
    c = Fraction(found.point.real)
    assert abs(c**3 + 2 * c**2 + c + 1) < 1e-20
    assert float(found.size) == pytest.approx(0.019, abs=0.001)
    assert found.scene.center == found.point


def test_a_dive_can_stop_on_its_way():
    start = mandel.Scene(place="seahorse-valley", size=(160, 90))
    half, whole = start.find(way=0.5), start.find(way=1)
    assert half.point == whole.point
    assert float(half.scene.zoom) ** 2 == pytest.approx(float(start.zoom * whole.scene.zoom), rel=0.01)


def test_find_solves_for_a_misiurewicz_point_and_for_the_end_of_a_ray():
    for found in (
        mandel.Scene(center=0.001 + 1j, zoom=1000).find(misiurewicz=True),
        mandel.Scene().find(angle=Fraction(1, 6)),
    ):
        assert complex(found.point) == pytest.approx(1j, abs=1e-15)
        assert (found.preperiod, found.period, found.size) == (2, 2, None)


@pytest.mark.parametrize(
    "keywords",
    [{"period": 0}, {"period": -1}, {"way": 2}, {"at": (9999, 0)}, {"preperiod": 2}, {"angle": "1/3", "way": 1}],
)
def test_a_search_that_makes_no_sense_is_refused(keywords):
    with pytest.raises(ValueError, match=r"period|way|outside"):
        mandel.Scene().find(**keywords)


def test_wander_finds_what_the_command_finds():
    scenes = mandel.Scene(size=(64, 36)).wander(3, seed=7, max_zoom="1e9", kind=["spiral", "detail"], vary_look=True)
    flags = ["--size=64x36", "--count=3", "--seed=7", "--max-zoom=1e9", "--kind=spiral,detail", "--vary-look"]
    printed = subprocess.run(
        [sys.executable, "-m", "mandel", "wander", *flags], capture_output=True, text=True, check=True
    )
    assert [scene.command for scene in scenes] == printed.stdout.splitlines()
    assert len(set(scenes)) == 3
