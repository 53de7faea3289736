"""Which brackets count, and scoring without a model."""

import json

import pytest

import subg
from subg.formats.evalb import read_parameters

GOLD = "(S (NP-SBJ (N a)) (VP (V b) (PRT (R c)) (PU .)))\n(S (NP (N d)) (VP (V e)))\n"
PARSES = "(S1 (S (NP (N a)) (VP (V b) (ADVP (A c))) (PU .)))\n(())\n"


@pytest.fixture
def score(run):
    def score(*arguments):
        status, output, errors = run("eval", *arguments, "--json")
        assert status == 0, errors
        return json.loads(output)

    return score


@pytest.mark.parametrize(
    ("name", "suffix", "flags", "f1"),
    [
        ("punct-tags-a", "stsg", (), 2 / 3),
        ("punct-tags-a", "stsg", ("--punctuation", "PU"), 1),
        ("wrapper-label-a", "stsg", (), 0),
        ("eval-pcfg-a", "pcfg", (), 1),
    ],
)
def test_known_faults(data, score, name, suffix, flags, f1):
    stem = data / "faults/treebanks" / name
    report = score(f"{stem}.mrg", "--grammar", f"{stem}.{suffix}", "--decoder", "derivation", *flags)
    assert report["decoders"]["derivation"]["f1"] == pytest.approx(f1)


def test_a_pcfg_is_scored_by_its_best_parse(write, score):
    grammar = write("g.pcfg", "S -> X N [0.9] | N Y [0.1]\nX -> N N [1]\nY -> N N [1]\nN -> 'a' [1]")
    gold = write("gold", "(S (X (N a) (N a)) (N a))\n(S (N a) (Y (N a) (N a)))\n(S (N a))")
    scores = score(grammar, gold)["decoders"]["derivation"]
    assert (scores["precision"], scores["recall"]) == (3 / 4, 3 / 5)


def test_one_file_against_another(write, score):
    files = write("gold", GOLD), "--parses", write("parses", PARSES)
    assert score(*files)["precision"] == 3 / 4
    report = score(*files, "--punctuation", "PU")
    assert [report[key] for key in ("unparsed", "exact", "precision", "recall")] == [1, 1 / 2, 1, 4 / 7]
    assert report["tagging"] == 2 / 5
    assert score(*files, "--punctuation", "PU", "--wrappers", "S NP")["recall"] == 2 / 3


def test_a_parameter_file(write, score):
    files = write("gold", GOLD), "--parses", write("parses", PARSES), "--evalb"
    text = "# Mine\nDEBUG 0\nCUTOFF_LEN 2\nDELETE_LABEL PU  # a stop\n"
    report = score(*files, write("a.prm", text))
    assert (report["precision"], report["short"]["sentences"]) == (3 / 4, 1)
    assert score(*files, write("b.prm", text + "LABELED 0"))["precision"] == 1
    assert score(*files, write("c.prm", text + "EQ_LABEL PRT X\nEQ_LABEL X ADVP"))["precision"] == 1
    assert read_parameters(write("d.prm", "DELETE_LABEL #")).punctuation == ("#",)


@pytest.mark.parametrize(
    "line", ["DELETE_LABLE X", "LABELED 2", "EQ_LABEL A", "CUTOFF_LEN x", "DELETE_LABEL A B"]
)
def test_a_bad_parameter(write, line):
    with pytest.raises(subg.DataError) as caught:
        read_parameters(write("bad.prm", f"DEBUG 0\n{line}"))
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    ("parses", "flags", "message"),
    [
        (PARSES.replace("(V b)", "(V x)"), (), "has 'x' where"),
        (PARSES + "(())", (), "no partner"),
        (PARSES, ("--folds", 2), "--folds does not go with --parses"),
    ],
)
def test_files_that_do_not_pair(write, run, parses, flags, message):
    status, _, errors = run("eval", write("gold", GOLD), "--parses", write("parses", parses), *flags)
    assert status == 2 and message in errors


def test_a_model_is_scored_anew_under_other_conventions(grammar, write):
    own = grammar("S -> N VP PU\nVP -> V N\nN -> 'a'\nV -> 'b'\nPU -> '.'", ".cfg")
    gold = write("gold", "(SENT (S (N a) (VP (V b) (N a) (PU .))))")

    def f1(**choices):
        return subg.evaluate(subg.Model({}, []), gold, grammar=own, **choices)["brackets"]["model"]["f1"]

    assert [f1(), f1(wrappers="SENT"), f1(wrappers=["SENT"], punctuation="PU")] == [2 / 5, 1 / 2, 1]


@pytest.mark.parametrize("mothers", [0, 1])
@pytest.mark.parametrize("joins", [False, True])
def test_what_nltk_does_to_a_tree_is_undone(run, write, mothers, joins):
    nltk = pytest.importorskip("nltk")
    text = "(TOP (S (NP-SBJ (D a) (A b) (N c)) (VP (V d) (S (VP (V e) (P+D f) (N g)))) (. .)))"
    tree, gold = nltk.Tree.fromstring(text), write("gold.mrg", text)
    if joins:
        tree.collapse_unary()
    tree.chomsky_normal_form(vertMarkov=mothers)
    induced = write("a.pcfg", str(nltk.induce_pcfg(nltk.Nonterminal("TOP"), tree.productions())))
    report = json.loads(run("eval", induced, gold, "--json")[1])
    assert report["decoders"]["derivation"] == {"exact": 1, "precision": 1, "recall": 1, "f1": 1}
    if not joins:
        assert json.loads(run("eval", gold, "--parses", write("a.mrg", str(tree)), "--json")[1])["f1"] == 1
