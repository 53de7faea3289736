"""The wheel holds everything, and runs outside the checkout."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]
SCRIPT = """
import sys, subg, subg_plugins
from subg.console.main import main
assert subg.__file__.startswith(sys.argv[1]) and subg_plugins.__file__.startswith(sys.argv[1])
try:
    main(["parse", "toy", "the sheep slept", "--json"])
finally:
    assert "numba" not in sys.modules
"""


def test_the_wheel_parses_with_a_bundled_grammar_and_without_numba(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert sorted(each.name for each in site.iterdir() if "dist-info" not in each.name) == [
        "subg",
        "subg_plugins",
    ]
    for folder, packed in (("core/subg", "subg"), ("plugins", "."), ("grammars", "subg/bundled")):
        files = (each.relative_to(ROOT / folder) for each in (ROOT / folder).rglob("*") if each.is_file())
        wanted = (each for each in files if "__pycache__" not in each.parts and each.name[0] != ".")
        assert [each for each in wanted if not (site / packed / each).is_file()] == []
    done = subprocess.run([sys.executable, "-c", SCRIPT, str(site)], cwd=site, capture_output=True, text=True)
    assert (done.returncode, done.stderr, json.loads(done.stdout)["count"]) == (0, "", 2)
