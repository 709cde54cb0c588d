import nbformat
import pytest
from nbclient import NotebookClient

from tests.support.paths import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
# The studies average over seeds. Here all seeds give one wave, which is solved once.
ONE_SEED = """
import functools, bpc
bpc.generate = (lambda make: lambda **given: make(**given | {"seed": 2}))(bpc.generate)
bpc.solve = functools.cache(bpc.solve)
"""
STUDIES = ("3-joint-against-sequential", "4-storage-against-routing")


def pictures(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return sum(any(kind.startswith("image/") for kind in o.get("data", ())) for o in outputs)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_runs_and_is_saved_with_its_pictures(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    saved = pictures(notebook)
    if path.stem in STUDIES:
        notebook.cells.insert(0, nbformat.v4.new_code_cell(ONE_SEED))
    NotebookClient(notebook, timeout=600).execute(cwd=tmp_path)
    assert pictures(notebook) == saved > 0
    assert list(tmp_path.iterdir()) == []


def test_the_readme_lists_them_all():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [f"(notebooks/{path.name})" in readme for path in NOTEBOOKS] == [True] * 5
