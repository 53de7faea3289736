"""`subg new-plugin`."""

import json
import os
import runpy
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from subg.plugins import HOOKS
from tests.learning.helpers import CORPUS


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("kind", HOOKS)
def test_each_kind_passes_its_own_test(run, kind, tmp_path, monkeypatch):
    assert run("new-plugin", f"my-{kind}", "--kind", kind)[0] == 0
    monkeypatch.syspath_prepend(f"subg-my-{kind}")
    test = runpy.run_path(f"subg-my-{kind}/tests/test_my_{kind}.py")["test_it_keeps_the_contract"]
    test(*[tmp_path][: test.__code__.co_argcount])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mine", "will not write over"),
        ("../up", "small letters"),
        ("rule", "already has"),
        ("plugins", "built-in"),
    ],
)
def test_names_that_are_refused(run, write, tmp_path, name, message):
    kept = write("subg-mine/README.md", "Mine")
    status, _, err = run("new-plugin", name)
    assert (status, kept.read_text()) == (2, "Mine") and message in err
    assert sorted(tmp_path.rglob("*")) == [kept.parent, kept]


def test_it_installs_into_a_fresh_environment(run, tmp_path):
    assert run("new-plugin", "lengths")[0] == 0
    venv.create("env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": tmp_path / "env", "platbase": tmp_path / "env"})
    # The new environment sees this one's packages, so nothing is downloaded.
    lines = (f"import site; site.addsitedir({each!r})\n" for each in site.getsitepackages())
    Path(paths["purelib"], "outer.pth").write_text("".join(lines))

    def module(*arguments, python=Path(paths["scripts"], "python")):
        done = subprocess.run([python, "-m", *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    offline = "--no-deps", "--no-build-isolation", "--no-index", "--disable-pip-version-check"
    module("pip", "install", *offline, "./subg-lengths")
    assert "1 passed" in module("pytest", "-q", "subg-lengths")
    listed = {
        each["name"]: each for each in map(json.loads, module("subg", "plugins", "--json").splitlines())
    }
    assert (listed["lengths"]["origin"], listed["lengths"]["options"]) == ("subg-lengths", {"longest": 8})
    module("subg", "train", CORPUS, "-g", "toy", "--features", "lengths:longest=6", "-o", "model")
    assert "lengths NP of 5" in json.loads(Path("model").read_text())["weights"]
    assert "lengths" not in module("subg", "plugins", "--json", python=sys.executable).split('"')
