"""Ungrammatical marks, negative suites, and what a beginner tries at the console."""

import io
import json
import sys

import pytest

import subg
from tests.lfg.test_xle import sections

STARRED = sections(
    "OPTIMALITYORDER NOGOOD (*Clash Rare).",
    "S --> N: (^ SUBJ)=!; V.",
    """owl N * (^ NUM)=sg. owls N * (^ NUM)=pl. help N *.
    hoot V * {(^ SUBJ NUM)=pl | (^ SUBJ NUM)=c sg Clash $ o::*}.
    fly V * {Clash $ o::* | Rare $ o::*}.""",
)


@pytest.fixture
def starred(write):
    return write("starred.lfg", STARRED.replace("(^ SUBJ)=!", "(^ SUBJ)=! (^ PRED)='v<>(^ SUBJ)'"))


def test_ungrammatical_parses_are_flagged(run, starred):
    sentences = "owl hoot", "owls hoot", "owl fly"
    bad, good, mixed = map(json.loads, run("parse", starred, *sentences, "--json", "-k", 2)[1].splitlines())
    assert bad["ungrammatical"] == bad["parses"][0]["ungrammatical"] == ["Clash"]
    assert "ungrammatical" not in {*good, *good["parses"][0], *mixed}
    assert sorted(each.get("ungrammatical", []) for each in mixed["parses"]) == [[], ["Clash"]]
    assert "1 parse, ungrammatical by Clash" in run("parse", starred, "owl hoot")[1]


def test_suites_know_ungrammatical_parses(run, starred, write, tmp_path):
    lines = {
        "*owl hoot": True,
        "*1: owl hoot": True,
        "owl hoot (*1 0.01 3)": True,
        "1: owl hoot": True,
        "0: owl hoot": False,
        "*1: owls hoot": False,
        "*owls hoot": False,
    }
    assert [each.passed for each in subg.load_grammar(starred).test(list(lines))] == list(lines.values())
    suite, saved = write("suite.txt", "2: owl hoot"), tmp_path / "run.json"
    assert "*1" in run("test", starred, suite, "--save", saved)[1]
    assert json.loads(run("test", starred, suite, "--json", "--compare", saved)[1])["ungrammatical"] is True
    starred.write_text(starred.read_text().replace("*Clash", "Clash"))
    assert "1 no longer ungrammatical" in run("test", starred, suite, "--compare", saved)[1]


def test_a_negative_suite_and_jobs(run, write):
    text = "Kim sleep\nKim sleeps\n1: Kim slept\n"
    declared = run("test", "toy", write("a.txt", "# Negative\n" + text), "--json")
    assert [json.loads(each)["passed"] for each in declared[1].splitlines()] == [True, False, True]
    for jobs in (1, 2):
        assert (
            run("test", "toy", write("b.txt", "\n" + text), "--negative", "--json", "--jobs", jobs)
            == declared
        )


def test_a_path_as_a_sentence(run, write):
    assert f"--input {write('lines', 'Kim slept')}" in run("parse", "toy", write("lines", "Kim slept"))[2]


@pytest.fixture
def shell(run, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def shell(grammar, *steps):
        class Keys(io.RawIOBase):
            lines = iter(steps)

            def readline(self, _):
                while callable(step := next(self.lines, "")):
                    step()
                return f"{step}\n".encode() if step else b""

        monkeypatch.setattr(sys, "stdin", type("Pipe", (), {"buffer": Keys(), "isatty": lambda _: False})())
        return run("shell", grammar)

    return shell


def test_help_and_quit_need_no_colon_unless_they_are_words(shell, starred):
    _, out, _ = shell("toy", "help", "quit", "Kim slept")
    assert ":export FILE" in out and "1 parse" not in out
    assert ":export FILE" not in shell(starred, "help")[1]


def test_export_from_the_shell(shell, tmp_path):
    _, out, err = shell(
        "toy", ":export a.svg", "Kim saw the dog on the hill", ":next", ":export a.html", ":export a.pl"
    )
    assert "no sentence yet" in err and "Wrote a.html" in out
    assert subg.load_forest(tmp_path / "a.pl").count() == 2
    page = (tmp_path / "a.html").read_text()
    assert "Parse 2: 50.0%" in page and "Parse 1" not in page and page.count("<svg") == 2


def test_a_grammar_that_is_broken_at_the_start(shell, write):
    path = write("g.lfg", "S --> (A.\na A *.")
    status, out, err = shell(path, "a", lambda: path.write_text("S --> A+.\na A *."), "a a")
    assert status == 0 and "g.lfg:1" in err and "has not loaded yet" in err and "1 parse" in out
    path = write("g.lfg", "FILES more.lfg.\nS --> A.\nb A *.")
    assert "1 parse" in shell(path, lambda: write("more.lfg", "a A *."), "a")[1]
    assert shell(write("g.lfg", "S --> (A."), ":reload")[0] == 2


@pytest.mark.parametrize("width", [40, 80])
def test_long_trees_and_matrices_fit_and_lose_nothing(width):
    tree, structure = subg.Tree("W", ["end"]), {"LAST": "end"}
    for number in range(150):
        tree = subg.Tree("S", [f"w{number}", subg.Tree("UNARY", [tree])] if number % 50 > 20 else [tree])
        inner = subg.FeatureStructure({"COMP": structure} | ({"N": f"w{number}"} if number % 50 > 20 else {}))
        structure = subg.FeatureStructure()
        structure.members = (inner,) if number % 7 == 0 else ()
        structure = structure or inner
    for text in (tree.to_text(width), structure.to_text(width)):
        assert max(map(len, text.splitlines())) <= width
        words = [each for each in text.replace("]", " ").split() if each.startswith(("w", "end"))]
        assert sorted(each.rstrip("}") for each in words) == sorted(tree.leaves())


def test_a_long_parse_fits_the_console(run):
    lines = run("parse", "toy", "Kim saw the dog" + " on the hill" * 25)[1].splitlines()[1:]
    assert max(map(len, lines)) <= 80 and sum("hill" in each for each in lines) == 50
