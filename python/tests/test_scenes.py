"""Keywords, numbers, files and errors."""

import doctest
import io
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import matplotlib.image
import numpy as np
import pytest

import mandel

LONG = "-0.74364388703715870475219150611477402152117"


@pytest.mark.parametrize(
    ("given", "real", "imag"),
    [
        (-0.75 + 0.1j, "-0.75", "0.1"),
        (np.complex128(1e-20j), "0", "1e-20"),
        (-1, "-1", "0"),
        (f"{LONG}+0.1i", LONG, "0.1"),
        (Decimal(LONG), LONG, "0"),
        ((Decimal(LONG), "1e-5000"), LONG, "1e-5000"),
        ([Fraction(LONG), Fraction(1, 10**5000)], LONG, "1e-5000"),
        (np.array([0.5, -0.25]), "0.5", "-0.25"),
    ],
)
def test_a_centre_loses_no_digit(given, real, imag):
    assert mandel.Scene(center=given).center == (Decimal(real), Decimal(imag))


def test_a_fraction_with_no_end_has_the_digits_for_its_zoom():
    center = mandel.Scene(center=(Fraction(1, 3), Fraction(-2, 7)), zoom=10**300).center
    assert abs(Fraction(center.real) - Fraction(1, 3)) < Fraction(1, 10**310)
    assert abs(Fraction(center.imag) + Fraction(2, 7)) < Fraction(1, 10**310)
    assert complex(mandel.Scene(center=Fraction(1, 3)).center) == 1 / 3


@pytest.mark.parametrize("zoom", ["1e5000", 10**5000, Decimal("1e5000"), Fraction(10**5000)], ids=type)
def test_a_zoom_may_be_beyond_floats(zoom):
    assert mandel.Scene(zoom=zoom).zoom == Decimal("1e5000")


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"julia": -0.8 + 0.156j, "look": "gold-leaf", "aa": 2}, "--julia -0.8,0.156 --look gold-leaf --aa 2"),
        (
            {"place": "seahorse-valley", "zoom_by": 0.5, "flip": np.True_},
            "--place seahorse-valley --zoom-by 0.5 --flip",
        ),
        ({"bounds": (-2, 1, -1, 1), "iter": 1e3, "relief": True}, "--bounds -2,1,-1,1 --iter 1000 --relief"),
        ({"palette": ["navy", (255, 200, 0), (1, 0, 0), (0, 0.2, 1, 1)]}, "--palette navy,#ffc800,red,#0033ff"),
        ({"inside": (0, 128, 128), "outline": False}, "--inside teal --outline=off"),
        (
            {"formula": "z^2 + a*c + b", "param": {"a": Fraction(1, 3), "b": 0.2j}, "start": 0.1 - 0.1j},
            "--formula z^2+a*c+b --param a=1/3 --param b=0,0.2 --start 0.1-0.1i",
        ),
        (
            {"layer": [{"stripes": 8, "blend": "soft light", "light": [30, "200:red"]}, "trap=ring"]},
            "--layer stripes=8_blend=soft-light_light=30,200:red --layer trap=ring",
        ),
        (
            {"axes": True, "mark": {0.25: "cusp", (0, 1): "a=b"}, "ray": [Fraction(1, 2), "1/7"], "orbit": (-0.1, 0.7)},
            "--axes --mark 0.25,0=cusp --mark 0,1=a=b --ray 1/2 --ray 1/7 --orbit -0.1,0.7",
        ),
    ],
)
def test_keywords_draw_what_the_flags_draw(keywords, flags):
    words = [word.replace("_", " ") for word in flags.split()]
    command = [sys.executable, "-m", "mandel", "render", *words, "--size", "96x54", "--format", "raw", "-o", "-"]
    scene = mandel.Scene(size=(96, 54), **keywords)
    assert scene.image().tobytes() == subprocess.run(command, capture_output=True, check=True).stdout
    assert mandel.Scene(**scene.settings).image().tobytes() == scene.image().tobytes()


def test_replace_leaves_the_scene_and_none_takes_a_setting_away():
    julia = mandel.Scene(julia=1j, iter=50, layer="stripes=3", mark=0)
    plain = julia.replace(julia=None, iter=None, layer=None, mark=None)
    assert (complex(julia.julia), julia.iter) == (1j, 50)
    assert plain.julia is None
    assert plain.iter > 50
    assert not {"layer", "mark"} & set(plain.settings)


def test_a_scene_is_a_value():
    scene = mandel.Scene(center=(LONG, 0), zoom="1e30", formula="c*sin(z)", look="ink", mark={0: "né"})
    assert pickle.loads(pickle.dumps(scene)) == mandel.parse(scene.to_toml()) == scene
    assert len({scene, scene.replace(), scene.replace(aa=2)}) == 2
    assert eval(repr(scene)).center == mandel.parse(scene.command).center == scene.center


def test_the_plane_is_measured_at_any_depth():
    scene = mandel.Scene(center=(0, 1), zoom="1e400", size=(200, 100))
    assert scene.pixel_size == Decimal("4e-402")
    assert Fraction(scene.bounds.im_max) == 1 + Fraction(2, 10**400)
    assert scene.point_at(100, 0).real == Decimal("2e-402")
    assert (scene.centered_extent, scene.extent_unit) == ((-4, 4, -2, 2), Decimal("1e-400"))
    with pytest.warns(mandel.MandelWarning, match="in units of 1e-400") as warnings:
        assert scene.extent == scene.centered_extent
    assert warnings[0].filename == __file__


@pytest.mark.parametrize("extension", ["png", "jpg", "webp", "tiff", "exr", "svg", "pdf", "npz", "toml"])
def test_a_saved_file_opens_again(extension, tmp_path):
    scene = mandel.Scene(center=(LONG, 0.13), zoom=30, size=(32, 18), iter=300)
    scene.save(tmp_path / f"a.{extension}")
    opened = mandel.open(tmp_path / f"a.{extension}", width=64)
    assert (opened.center, opened.size, opened.iter) == (scene.center, (64, 36), 300)


def test_numpy_reads_an_npz():
    scene = mandel.Scene(bounds=(-2, 1, -1, 1), size=(60, 40), iter=100)
    with np.load(io.BytesIO(scene.encode("npz"))) as arrays:
        assert arrays.zip.testzip() is None
        assert tuple(arrays["extent"]) == scene.extent == (-2, 1, -1, 1)
        assert mandel.parse(str(arrays["scene"])) == scene
        np.testing.assert_array_equal(arrays["counts"], scene.counts())
        np.testing.assert_array_equal(arrays["smooth"], scene.smooth())
        np.testing.assert_array_equal(arrays["distance"], scene.distances())
    np.testing.assert_array_equal(np.load(io.BytesIO(scene.encode("npy", data="smooth"))), scene.smooth())


def test_other_programs_files_open(tmp_path):
    (tmp_path / "formulas").mkdir()
    (tmp_path / "formulas" / "mine.frm").write_text("Petal { z = pixel : z = z*z + pixel, |z| < 4 }\n")
    entries = "First { }\nMine { type=formula formulafile=mine.frm formulaname=Petal center-mag=-0.745/0.113/300 }\n"
    (tmp_path / "old.par").write_text(entries)
    scene = mandel.open(tmp_path / "old.par", entry="Mine", formula_dir=tmp_path / "formulas", size=(32, 24))
    assert "Petal" in scene.formula
    assert complex(scene.center) == pytest.approx(-0.745 + 0.113j)


def test_what_is_read_from_free_text_is_said():
    with pytest.warns(mandel.MandelWarning, match="0.743643887"):
        assert mandel.parse("c = -0.743 643 887 + 0.131 825 904i, zoom 10^6").zoom == 10**6


def test_jupyter_gets_the_picture_and_a_poster_is_shown_small():
    scene = mandel.Scene(size=(64, 36))
    shown = matplotlib.image.imread(io.BytesIO(scene._repr_png_()))
    assert np.array_equal(np.round(shown * 255), scene.image())
    assert matplotlib.image.imread(io.BytesIO(scene.replace(size=(40000, 30000))._repr_png_())).shape == (720, 960, 3)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"zoom": -1}, "zoom"),
        ({"pallete": "ember"}, "did you mean 'palette'"),
        ({"center": complex("nan")}, "center"),
        ({"formula": "sin(z + c"}, "formula"),
        ({"size": (0, 10)}, "size"),
        ({"layer": {"opacity": 2}}, "opacity"),
        ({"layer": {"palette": 'red" blend="add'}}, "palette"),
        ({"mark": {0: "one\n1,1=two"}}, "one line"),
        ({"inside": (300, 0, 0)}, "inside"),
    ],
)
def test_bad_input_is_a_value_error_that_names_it(keywords, words):
    with pytest.raises(ValueError, match=words):
        mandel.Scene(**keywords)


def test_other_errors_are_pythons_own_kinds(tmp_path):
    with pytest.raises(TypeError, match="zoom"):
        mandel.Scene(zoom=object())
    for kind in (FileNotFoundError, ValueError):
        with pytest.raises(kind, match=r"none\.png: cannot be read"):
            mandel.open(tmp_path / "none.png")
    with pytest.raises(FileNotFoundError):
        mandel.Scene().save(tmp_path / "none" / "a.png")
    with pytest.raises(ValueError, match="quality"):
        mandel.Scene().save(tmp_path / "a.png", quality=80)
    with pytest.raises(MemoryError, match="use `save`"):
        mandel.Scene(size=(10**6, 10**6)).counts()
    with pytest.raises(RuntimeError, match="no minibrot"):
        mandel.Scene(center=3, zoom=100).find()
    with pytest.raises(ValueError, match="flat picture"):
        _ = mandel.Scene(projection="inverted").extent
    assert not list(tmp_path.iterdir())


def test_each_listed_name_is_taken():
    for keyword, names in [("place", mandel.places()), ("look", mandel.looks()), ("palette", mandel.palettes())]:
        assert len({mandel.Scene(**{keyword: name}) for name in names}) == len(names) > 10


@pytest.mark.parametrize("module", [mandel, sys.modules["mandel._scene"]])
def test_the_examples_in_the_docstrings_hold(module):
    failed, tried = doctest.testmod(module)
    assert (failed, tried > 0) == (0, True)
