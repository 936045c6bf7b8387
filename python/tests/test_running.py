"""Threads, progress, Ctrl-C, and the command in the wheel."""

import multiprocessing
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading

import numpy as np
import pytest

import mandel

# Each sample takes the whole limit, since no cycle attracts the orbits on this line.
ENDLESS = {"center": -1.9, "zoom": 100, "size": (64, 1), "iter": 10**15, "julia": -2}
COMMAND = shutil.which("mandel", path=sysconfig.get_path("scripts"))
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="it needs Unix's signals or fork")


def test_progress_comes_on_the_callers_thread_and_ends_at_one():
    reports = []
    mandel.Scene(size=(320, 180)).image(progress=lambda *report: reports.append((*report, threading.get_ident())))
    assert reports[-1][:2] == ("rendering", 1.0)
    assert {thread for *_, thread in reports} == {threading.get_ident()}


def test_the_line_of_progress_is_shown_only_when_it_is_wanted(capsys):
    scene = mandel.Scene(size=(32, 18))
    scene.counts()
    assert capsys.readouterr() == ("", "")
    scene.counts(progress=True)
    assert "rendering: 100%" in capsys.readouterr().err


def test_an_exception_from_progress_stops_the_work_and_leaves_no_file(tmp_path):
    def give_up(stage, done):
        raise TimeoutError(stage)

    with pytest.raises(TimeoutError):
        mandel.Scene(size=(200_000, 200_000)).save(tmp_path / "a.png", progress=give_up)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "work",
    [
        lambda: mandel.Scene(**ENDLESS).counts(),
        lambda: mandel.Scene(**ENDLESS).final_values(),
        lambda: mandel.Scene(**ENDLESS).counts(np.linspace(-1.9, 1.9, 64)),
        lambda: mandel.Scene().orbit(-1, 10**9),
        lambda: mandel.Scene().wander(10_000),
    ],
)
def test_ctrl_c_stops_long_work_while_other_threads_run(work):
    # The timer's thread gets to send the signal only if the GIL is free.
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        work()
    timer.join()
    assert mandel.Scene(center=1 - 1j, size=(1, 1)).counts() == 2


def test_the_threads_change_nothing():
    scene = mandel.Scene(place="seahorse-valley", size=(160, 90), aa=2)
    usual = scene.image()
    try:
        mandel.set_threads(1)
        assert np.array_equal(scene.image(), usual)
    finally:
        mandel.set_threads(None)
    with pytest.raises(ValueError, match="threads"):
        mandel.set_threads(0)


@on_unix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_render_after_its_parent_has():
    scene = mandel.Scene(size=(64, 36))
    counts = scene.counts()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(mandel.Scene.counts, [scene]).get(timeout=60), counts)


def test_the_wheel_has_the_command_with_its_exit_codes(tmp_path):
    def run(*words):
        return subprocess.run([COMMAND, *words], cwd=tmp_path, capture_output=True, text=True)

    assert run("--version").stdout == f"mandel {mandel.__version__}\n"
    assert run("render", "--size", "32x18", "-o", "né.png").returncode == 0
    assert mandel.open(tmp_path / "né.png").size == (32, 18)
    refused = run("render", "--zoom", "-1")
    assert (refused.returncode, refused.stderr.startswith("error: --zoom")) == (2, True)


@on_unix
def test_the_command_ends_cleanly_on_ctrl_c(tmp_path):
    words = [COMMAND, "render", "--size", "200000x200000", "--progress", "-o", "a.png"]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith("interrupted\n")
    assert process.returncode == 130
    assert not list(tmp_path.iterdir())


def test_the_command_starts_without_numpy():
    subprocess.run([sys.executable, "-c", "import sys, mandel.__main__; assert 'numpy' not in sys.modules"], check=True)
