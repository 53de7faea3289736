"""What worked in the release still works.

`released/` has the Python examples of the release's manual, with the files and commands that they need, and a
listing of its interface. They are the release's bytes: when a test here fails, mend subg and leave them alone.
"""

import importlib
import pkgutil
from pathlib import Path

import pytest

from tests.manual import run_examples
from tests.released.interface import commands, members, parameters

RELEASED = Path(__file__).with_name("released")
LISTING = [line.split() for line in (RELEASED / "interface.txt").read_text("utf-8").splitlines()]
# The release's manual got these from functions alone, and their constructors took internal objects.
CHANGED_CONSTRUCTORS = {
    "subg.Forest",
    "subg.Grammar",
    "subg.Parse",
    "subg.SentenceForest",
    "subg.Signature",
    "subg.dop.DerivationForest",
    "subg.dop.TreeGrammar",
}


def listed(kind):
    found = {name: details for each, name, *details in LISTING if each == kind}
    assert found
    return found.items()


def resolve(path):
    package = next(each for each in ("subg.dop", "subg.testing", "subg") if path.startswith(f"{each}."))
    return pkgutil.resolve_name(f"{package}:{path.removeprefix(f'{package}.')}")


@pytest.mark.parametrize("page", sorted(RELEASED.glob("*.md.txt")), ids=lambda page: page.stem)
def test_examples(page, tmp_path, monkeypatch):
    run_examples(page, tmp_path, monkeypatch)


def test_names_import_from_their_packages_and_their_modules():
    lost = []
    for path, [home] in listed("name"):
        package, _, name = path.rpartition(".")
        assert name in importlib.import_module(package).__all__
        try:
            assert pkgutil.resolve_name(f"{home}:{name}") is resolve(path)
        except (ImportError, AttributeError):
            lost.append(f"{home}.{name}")
    assert lost == []


def test_classes_keep_their_members():
    lost = []
    for path, names in listed("members"):
        now = {*members(cls := resolve(path)), *dir(cls)}
        lost += [f"{path}.{name}" for name in names if name not in now]
    assert lost == []


def broken_calls(old, new):
    """How a call that fitted the old parameters can fail to fit the new."""
    for place, name in enumerate(old):
        is_positional = not any(each.startswith("*") for each in old[: place + 1])
        candidates = new[place : place + 1] if is_positional else new
        if name != "*" and name not in candidates and f"{name}=" not in candidates:
            yield f"{name} is gone, has moved or has lost its default"
        elif is_positional and any(each.startswith("*") for each in new[:place]):
            yield f"{name} must now be a keyword"
    yield from (f"{name} is required" for name in new if name.isidentifier() and name not in old)


def test_functions_keep_their_parameters():
    faults = {path: list(broken_calls(old, parameters(resolve(path)))) for path, old in listed("call")}
    assert {path: each for path, each in faults.items() if each and path not in CHANGED_CONSTRUCTORS} == {}
    assert all(faults[path] for path in CHANGED_CONSTRUCTORS)


@pytest.mark.parametrize("new", ["a", "b= a", "a b", "a * b=", "a c= b=", "a b= * c"])
def test_a_changed_signature_is_noticed(new):
    assert list(broken_calls(["a", "b="], new.split()))


def test_commands_keep_their_flags():
    now = commands()
    assert [path for path, _ in listed("command") if path not in now] == []
    assert [
        (path, flag) for path, flags in listed("command") for flag in flags if flag not in now[path]
    ] == []
