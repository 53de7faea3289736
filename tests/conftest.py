import itertools
import math
import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

import subg
from subg.console.main import main
from subg.support.native import Kernel
from subg.workers import batches
from tests.data import DATA, MISSING

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("SUBG_EXAMPLES", "100")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

_cache = tempfile.TemporaryDirectory()
os.environ["SUBG_CACHE"] = _cache.name
os.environ["COLUMNS"] = "80"


@pytest.fixture(scope="session", autouse=True)
def no_workers_by_default():
    """Workers do not see what a test patches, so a busy machine must not decide whether there are any."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "_SECONDS_ALONE", math.inf)
        yield


@pytest.fixture(scope="session", autouse=True)
def machine_code_for_the_run(tmp_path_factory):
    """The processes of `pytest -n` each have a cache, but they share the machine code, which is slow to make."""
    own, compile = tmp_path_factory.getbasetemp(), Kernel.compile
    shared = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "machine-code"

    def compile_once(kernel):
        with pytest.MonkeyPatch.context() as patch:
            if os.environ.get("SUBG_CACHE") == _cache.name:  # A test may have a cache of its own to look at.
                patch.setenv("SUBG_CACHE", str(shared))
            compile(kernel)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Kernel, "compile", compile_once)
        yield


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip(MISSING)
    return DATA


@pytest.fixture(scope="session")
def toy():
    return subg.load_grammar("toy")


@pytest.fixture
def write(tmp_path):
    """Write a file in the test's folder, and return its path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def grammar(write):
    """Load a grammar from its text."""
    numbers = itertools.count()

    def grammar(text, suffix=".lfg", **options):
        return subg.load_grammar(write(f"grammar{next(numbers)}{suffix}", text), **options)

    return grammar


@pytest.fixture
def run(capsys):
    """Run a command in this process, and return its status, output and errors."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return run
