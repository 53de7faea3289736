"""Local plugins, and what becomes of faulty ones."""

import json
import subprocess
import sys

import pytest

from subg.components import Choice, split_choices
from tests.learning.helpers import CORPUS

GOOD = '''from __future__ import annotations
import dataclasses
import subg

@dataclasses.dataclass
class Unused:
    name: str

def length(fragment, *, most: int = 4):
    """Phrase lengths."""
    if isinstance(fragment, subg.Phrase):
        yield f"{fragment.category} {min(most, fragment.end - fragment.start)}"

@subg.hookimpl
def register_feature_templates(register):
    register("length", length)
'''


def test_a_local_plugin_trains_and_its_model_needs_it(run, write, tmp_path):
    plugin, model = write("json.py", GOOD), tmp_path / "model"
    assert (
        run("train", CORPUS, "-g", "toy", "--plugin", plugin, "--features", "length:most=3", "-o", model)[0]
        == 0
    )
    assert run("parse", "toy", "Kim slept", "-m", model, "--plugin", plugin, "--plugin", plugin)[::2] == (
        0,
        "",
    )
    status, _, err = run("parse", "toy", "Kim slept", "-m", model)
    assert status == 2 and "no feature template named length" in err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\nimport no_such_module", "bad.py:2"),
        ("def f(:", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        (GOOD.replace("_templates", "_template"), "did you mean register_feature_templates"),
        (GOOD.replace("@subg.hookimpl", ""), "implements no hook"),
        (GOOD.replace('"length"', '"rule"'), "reuses the name rule"),
        (GOOD.replace('"length"', '"a b"'), "without colons"),
    ],
)
def test_a_faulty_plugin_is_named_and_the_rest_works(run, write, source, message):
    bad, good = write("bad.py", source), write("good.py", GOOD)
    status, out, err = run("plugins", "--json", "--plugin", bad, "--plugin", good)
    origins = {each["name"]: each["origin"] for each in map(json.loads, out.splitlines())}
    assert (status, origins["length"], origins["rule"]) == (0, str(good), "subg")
    assert err.count(f"warning: the plugin {bad}") == 1 and message in err
    assert run("parse", "toy", "Kim slept", "--plugin", bad)[::2] == (0, err)


def test_a_missing_file_stops_the_command(run):
    status, _, err = run("plugins", "--plugin", "absent.py")
    assert status == 2 and "there is no file absent.py" in err


def test_a_plain_parse_loads_no_plugin():
    script = "import sys, atexit; atexit.register(lambda: print('subg_plugins' in sys.modules))\n"
    script += "from subg.console.main import main; main(['parse', 'toy', 'Kim saw the dog on the hill'])"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[-1]) == (0, "False")


def test_values_may_hold_colons_and_commas():
    choice = Choice("parallelism", {"punctuation": ", :", "conjunctions": r"C:\heads"})
    assert [Choice.read(each) for each in split_choices(f"rule, {choice},span,")] == [
        Choice("rule"),
        choice,
        Choice("span"),
    ]
