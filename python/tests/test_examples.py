"""The notebook and the manual's Python run."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

PACKAGE = Path(__file__).parents[1]


def test_the_notebook_runs_and_shows_pictures(tmp_path):
    notebook = nbformat.read(PACKAGE / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 8
    assert not [output for output in outputs if "Warning" in output.get("text", "")]


@pytest.mark.parametrize("page", ["README.md", "../README.md", "../docs/python.md", "../docs/formats.md"])
def test_the_python_of_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    blocks = re.findall(r"```python\n(.*?)```", (PACKAGE / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    names = {}
    exec("import mandel; mandel.Scene(size=(64, 36)).save('set.npz')", {})
    for block in blocks:
        exec(block, names)
