import io
import json
import sys

import pytest

import subg
from subg.formalisms.dop import chart
from subg.grammar.sources import grammar_path
from tests.dop.test_induction import CORPUS


@pytest.fixture
def treebank(write):
    return write("trees.mrg", "\n".join(CORPUS))


def test_induce_and_parse(run, treebank, tmp_path):
    target = tmp_path / "g.stsg.gz"
    status, out, _ = run("induce", treebank, "-o", target, "--json")
    assert (status, json.loads(out)["sentences"], json.loads(out)["subtrees"]) == (0, 5, "recurring")
    first = target.read_bytes()
    assert "elementary trees" in run("induce", treebank, "-o", target)[1]
    assert target.read_bytes() == first
    status, out, _ = run("parse", target, "dogs/NP saw/V Lee/NP", "saw/V", "--tagged", "--json")
    whole, pieces = map(json.loads, out.splitlines())
    assert (status, whole["decoder"], whole["pruned"], pieces["status"]) == (
        1,
        "minimum-risk",
        False,
        "fragments",
    )
    assert whole["parses"][0]["tree"] == "(S (NP dogs) (VP (V saw) (NP Lee)))"


def test_a_pruned_result_says_so(run, treebank, tmp_path, monkeypatch):
    monkeypatch.setattr(chart, "_FEW_EDGES", 10)
    run("induce", treebank, "--kind", "pcfg", "-o", target := tmp_path / "g.stsg")
    arguments = "parse", target, "Kim saw dogs with hats", "--pruning"
    assert "after pruning" in run(*arguments, 0.9)[1]
    assert [json.loads(run(*arguments, each, "--json")[1])["pruned"] for each in (0.9, 0)] == [True, False]


def test_monte_carlo_reports_its_error_and_repeats_by_seed(run):
    def found(seed):
        return json.loads(
            run("parse", "abcd", "a b c d", "--decoder", "monte-carlo", "--seed", seed, "--json")[1]
        )["parses"][0]

    assert found(1) == found(1) != found(2)
    assert abs(found(1)["probability"] - 0.6) < 4 * found(1)["standard_error"] < 0.25
    assert "±" in run("parse", "abcd", "a b c d", "--decoder", "monte-carlo")[1]


def test_eval_compares_the_best_derivation_with_the_best_parse(run, write):
    text = grammar_path("abcd").read_text() + "(S (E e) (E e)) 0.001"
    gold = write("gold.mrg", "(S (C a (D b c)) d)\n(S (E e) (E e))\n(S (E x) (E y))")
    grammar = write("g.stsg", text)
    report = json.loads(run("eval", gold, "--grammar", grammar, "--json")[1])
    assert (report["agreement"], report["outcomes"]) == (0.5, {"ok": 2, "unknown-word": 1})
    assert report["decoders"]["derivation"] == pytest.approx(
        {"exact": 1 / 3, "precision": 1, "recall": 0.5, "f1": 2 / 3}
    )
    assert report["decoders"]["best-parse"]["exact"] == pytest.approx(2 / 3)
    assert "best parse in 50.0%" in run("eval", grammar, gold)[1]


def test_the_other_commands_take_the_bundled_grammar(run, monkeypatch, tmp_path):
    assert [run(each, "abcd")[::2] for each in ("test", "check")] == [(0, "")] * 2
    assert run("generate", "abcd", "-n", 1)[1] == "a b c d\n"
    monkeypatch.chdir(tmp_path)
    script = b"a b c d\n:next\n:packed\n:chart\n:discriminants\n:accept 1\na b c\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(script)))
    _, out, err = run("shell", "abcd")
    assert ("of 4 parses left" in out, "[C a b c]" in out, err) == (True, True, "")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--subtrees", "some"], "recurring or all or a whole number from 1"),
        (["--subtrees", 0], "cannot be 0"),
        (["--kind", "pcfg", "--subtrees", 3], "depth of 1"),
        (["--horizontal", "-1"], "horizontal cannot be"),
        (["-o", "grammar.txt"], "must end in .stsg"),
    ],
)
def test_induce_refuses_bad_choices(run, treebank, tmp_path, flags, message):
    status, _, err = run("induce", treebank, "-o", tmp_path / "g.stsg", *flags)
    assert (status, message in err) == (2, True)


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("(S a) 1\n(S (A b) 1", "never closed", 2),
        ("(S a))", "closes nothing", 1),
        ("(S a) 0,5", "not a weight", 1),
        ("(S a) -1", "not a weight", 1),
        ("(S a) 1/0", "divides by zero", 1),
        ("(S a) 1e999", "too large", 1),
        ("(S a)\n0.5 (S b)", "outside any tree", 2),
        ("(S a)\n(S)", "needs a daughter", 2),
        ("( (S a))", "no category", 1),
        ("(S a)\n\n(S  a)", "already on line 1", 3),
        ("% start T\n(S a)", "start category T", 1),
        ("% begin S\n(S a)", "only directive", 1),
        ("(S a)\n(S (X (A)))\n(A (S))", "S -> A -> S", 2),
    ],
)
def test_a_mistake_in_a_grammar_is_located(grammar, text, message, line):
    with pytest.raises(subg.GrammarError, match=message) as caught:
        grammar(text, ".stsg")
    assert caught.value.location.line == line


def test_the_notation(grammar):
    text = "# Nouns\n(N dog) [0.5] # one\n(N -unknown)\t1/2\n%start S\n(S (N )\n  (V # -LRB-)) 1e0\n"
    loaded = grammar(text.replace("\n", "\r\n").encode("utf-16"), ".stsg")
    assert not loaded.warnings
    assert str(loaded.parse("cat # (").best().tree) == "(S (N cat) (V # -LRB-))"
    assert loaded.parse("dog # (").count() == 1
    doubts = [each.message for each in grammar("(S (A) (B)) 0.5\n(A a)", ".stsg").warnings]
    assert doubts == [
        "no tree has B at its root, so this one is never used",
        "the weights of S sum to 0.5, not 1",
        "a tree of A has no weight",
    ]


def test_monte_carlo_says_when_it_stops_at_its_cap(run, write):
    forest = subg.load_grammar("abcd").parse("a b c d")
    with pytest.warns(UserWarning, match="cap of 20 samples"):
        assert forest.decode("monte-carlo", samples=20)[0].capped
    # The last batch may be the one that settles it.
    enough = forest.decode("monte-carlo")[0].samples
    gold = write("gold.mrg", "(S (C a (D b c)) d)\n" * 2)
    for flags, capped in (([20], True), ([enough], False), ([20, "--error", 0], False)):
        flags = "--decoder", "monte-carlo", "--samples", *flags
        status, out, err = run("parse", "abcd", "a b c d", *flags, "--json", "-j2")
        assert (status, json.loads(out)["parses"][0]["capped"], err.count("cap")) == (0, capped, capped)
        assert ("short of --error" in run("parse", "abcd", "a b c d", *flags)[2]) == capped
        _, out, err = run("eval", gold, "--grammar", "abcd", *flags, "--json")
        assert json.loads(out)["capped"] == ({"monte-carlo": 2} if capped else {})
        assert ("for 2 sentences" in err) == capped
