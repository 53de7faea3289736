"""The notebook runs in a real kernel, and prints what it has stored.

Run this file as a script to store the outputs afresh. Pictures are left out, to keep the notebook small.
"""

import os
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from nbclient import NotebookClient

from subg.support.compiling import NOTE

NOTEBOOK = Path(__file__).parents[1] / "docs/nltk-book.ipynb"


class OwnKernel(AsyncKernelManager):
    """This very Python, whatever kernels are installed."""

    @property
    def kernel_spec(self):
        return KernelSpec(argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"])


def execute():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    # A socket's path must be short, and those of pytest's folders are not.
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as private:
        address = {"ip": "127.0.0.1"} if os.name == "nt" else {"transport": "ipc", "ip": f"{private}/kernel"}
        kernel = OwnKernel(connection_file=f"{private}/kernel.json", **address)
        client = NotebookClient(
            notebook, kernel, timeout=600, startup_timeout=600, record_timing=False, coalesce_streams=True
        )
        client.execute(cwd=folder, env={**os.environ, "IPYTHONDIR": private}, cleanup_kc=True)
        assert os.listdir(folder) == []
    for cell in code_cells(notebook):  # Only a first run compiles.
        cell.outputs = [each for each in cell.outputs if each.get("text") != f"{NOTE}\n"]
    return notebook


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def texts(cell):
    return [(each.get("name"), each.get("text") or each.data["text/plain"]) for each in cell.outputs]


@pytest.fixture(scope="module")
def executed():
    return code_cells(execute())


@pytest.fixture
def stored():
    return code_cells(nbformat.read(NOTEBOOK, as_version=4))


def test_the_outputs_are_those_stored(executed, stored):
    for now, then in zip(executed, stored, strict=True):
        assert texts(now) == texts(then), now.source


@pytest.mark.parametrize(("kind", "word"), [("Tree", "brush"), ("FeatureStructure", "they")])
def test_structures_are_drawn(executed, kind, word):
    shown = (each.data for cell in executed for each in cell.outputs if "data" in each)
    first = next(data for data in shown if data["text/plain"].startswith(f"<{kind} "))
    picture = ElementTree.fromstring(first["image/svg+xml"])
    assert picture.tag == "{http://www.w3.org/2000/svg}svg"
    assert word in "".join(picture.itertext())


def test_only_plain_text_is_stored(stored):
    for output in (each for cell in stored for each in cell.outputs):
        assert output.get("name") == "stdout" or list(output.data) == ["text/plain"]


if __name__ == "__main__":
    fresh = execute()
    fresh.metadata.language_info = {"name": "python"}
    for output in (each for cell in code_cells(fresh) for each in cell.outputs if "data" in each):
        output.data = {"text/plain": output.data["text/plain"]}
    nbformat.write(fresh, NOTEBOOK)
