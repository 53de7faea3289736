"""What the grammars of NLTK's users hold: odd names, tuples and sets, and productions that overlap."""

import copy
import json
import math
import pickle

import pytest

import subg
from tests.data import DATA, rows

FAULTS = "faults/nltk"
TREEBANK = """S -> NP-SBJ=2 S|<VP-''-.> [1.0]
S|<VP-''-.> -> VP+ADVP|PRT '' . [1.0]
NP-SBJ=2 -> PRP$ # -NONE- [0.5] | , `` [0.5]
VP+ADVP|PRT -> 'up' [1.0]
# -> '#' [1.0]
PRP$ -> 'my' [1.0]
-NONE- -> '*' [1.0]
'' -> "''" [1.0]
`` -> '``' [1.0]
, -> ',' [1.0]
. -> '.' [1.0]"""
TWICE = """% start S
S -> NP NP
NP[N=?n] -> W[N=?n]
NP[N=pl] -> W[N=pl]
W[N=pl] -> 'dogs' | 'sheep'
W[N=sg] -> 'sheep'"""


@pytest.fixture
def parsed(run, write):
    def parsed(text, *arguments, suffix=".fcfg"):
        return json.loads(run("parse", write(f"g{suffix}", text), *arguments, "--json")[1])

    return parsed


def features(text, sentence="a"):
    return subg.Grammar.fromstring(text, "fcfg").parse(sentence).best().features


@pytest.mark.parametrize("table", sorted((DATA / FAULTS).glob("*.tsv")), ids=lambda path: path.stem)
def test_the_counts_of_reported_faults(table):
    [path] = table.parent.glob(f"{table.stem}.*cfg")
    for loaded in (subg.load_grammar(path), subg.Grammar.fromstring(path.read_text("utf-8"))):
        assert all(loaded.parse(sentence).count() == int(count) for count, sentence in rows(table))


def test_the_values_of_reported_faults(data, run):
    def record(name, sentence):
        return json.loads(run("parse", data / FAULTS / name, sentence, "--json")[1])["parses"][0]

    def value(name, sentence, feature):
        return subg.load_grammar(data / FAULTS / name).parse(sentence).best().features[feature]

    query, order = ("tuple-value-a.fcfg", "details of staff"), ("structure-in-tuple-a.fcfg", "pot and bun")
    items = ["SELECT", "name, age", "FROM", "staff"]
    assert list(value(*query, "SEM").items) == record(*query)["itemized"]["SEM"]["$tuple"] == items
    items = [{"KIND": "tea", "SIZE": "big"}, {"KIND": "bun"}]
    assert list(value(*order, "ORDER").items) == record(*order)["itemized"]["ORDER"]["$tuple"] == items
    assert value("binder-without-dot-a.fcfg", "Ada mends nets", "SEM") == "mend(ada,net)"
    [warning] = subg.load_grammar(data / FAULTS / "free-variable-a.fcfg").warnings
    assert "@e" in warning.hint


@pytest.mark.parametrize("suffix", [".cfg", ".fcfg", ".txt"])
@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("S -> ชื่อ\nชื่อ -> 'a'", "a"),
        ("S -> नाम[वचन=एकवचनी]\nनाम[वचन=?वि] -> 'a'", "a"),
        (r"S -> '\n' '\\' 'a\' 'b'", r"\n \\ a\ b"),
        (r"S -> 'o\'clock' | 'it\'s'", "it's"),
        ("S -> R'!'u\"?\"\nR -> 'a'\nu -> 'b'", "a ! b ?"),
        ("S -> -NONE-\n-NONE- -> 'a'", "a"),
        ("S->A|B\nA->'a'\nB->'b'", "b"),
        ("S -> 'S:' 'a'", "S: a"),
    ],
)
def test_names_and_words(grammar, text, sentence, suffix):
    loaded = grammar(text, suffix)
    assert loaded.parse(sentence).count() == 1
    again = "\n".join(map(str, [*loaded.rules(), *loaded.entries()]))
    assert grammar(f"% start S\n{again}", suffix).parse(sentence).count() == 1


@pytest.mark.parametrize("suffix", [".pcfg", ".txt"])
def test_the_labels_of_a_treebank(grammar, suffix):
    loaded = grammar(TREEBANK, suffix)
    assert not loaded.warnings
    assert str(loaded.parse("my # * up '' .").best().tree) == (
        "(S (NP-SBJ=2 (PRP$ my) (# #) (-NONE- *)) (S|<VP-''-.> (VP+ADVP|PRT up) ('' '') (. .)))"
    )


def test_what_nltk_prints_reads_back():
    nltk = pytest.importorskip("nltk")
    tree = nltk.Tree.fromstring(r"(S (NP (# £) (CD 1\/2) (-NONE- *)) (, ,) (VP (V it's)) ('' '') (. .))")
    tree.chomsky_normal_form(vertMarkov=1)
    printed = str(nltk.induce_pcfg(nltk.Nonterminal("S"), tree.productions()))
    assert subg.Grammar.fromstring(printed).parse(tree.leaves()).best().tree == subg.Tree.from_nltk(tree)


@pytest.mark.parametrize(("line", "column"), [("S -> A, A", 7), (". -> A ;", 8), ("S -> A [0.5] A", 14)])
def test_stray_punctuation_is_an_error(grammar, line, column):
    with pytest.raises(subg.GrammarError) as caught:
        grammar(f"A -> 'a'\n{line}", ".cfg")
    assert (caught.value.location.line, caught.value.location.column) == (2, column)


@pytest.mark.parametrize(
    ("term", "shown"),
    [
        (r"\x \y.p(x,y)", r"\x y.p(x,y)"),
        ("all x exists y (p(x,y))", "all x.exists y.p(x,y)"),
        ("all x -p(x)", "all x.-p(x)"),
    ],
)
def test_a_binder_needs_no_dot(term, shown):
    assert features(f"S[F=<{term}>] -> 'a'")["F"] == shown


def test_a_tuple_is_a_string_with_items():
    written = "('a, b', 3, {y, x}, [G=(c, [H=d])])"
    found = features(f"S[F={written}] -> 'a'")
    read = subg.FeatureStructure(f"[F={written}]")
    for each in (found, read, pickle.loads(pickle.dumps(found)), copy.deepcopy(found), found.unify("[K=k]")):
        value = each["F"]
        assert value == "(a, b, 3, {x, y}, [G=(c, [H=d])])"
        assert (value.items[:2], value.items[2].items, value.items[2].ordered) == (
            ("a, b", 3),
            ("x", "y"),
            False,
        )
        assert value.items[3]["G"].items == ("c", {"H": "d"})


def test_deep_tuples_are_copied():
    value = subg.FeatureStructure(f"[F={'(' * 1100}a{')' * 1100}]")
    assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value


@pytest.mark.parametrize(("sentence", "count"), [("a a", 1), ("a b", 0), ("a c", 1)])
def test_tuples_of_structures_are_compared(sentence, count):
    text = """S -> A[F=?f] A[F=?f]
        A[F=(k, [G=?g])] -> W[G=?g]
        A[F=(k + ?h)] -> V[H=?h]
        W[G=1] -> 'a'
        W[G=2] -> 'b'
        V[H=[G=1]] -> 'c'"""
    assert subg.Grammar.fromstring(text).parse(sentence).count() == count


def test_inner_nodes_are_shown(parsed, run, write):
    text = "S -> V[+AUX]/NP 'b'\nV[T='[b]']/?x -> 'a'"
    assert parsed(text, "a b")["parses"][0]["nodes"][1] == {
        "label": "V",
        "start": 0,
        "end": 1,
        "features": {"*slash*": {"*type*": "NP"}, "AUX": True, "T": "[b]"},
    }
    assert "V[+AUX, T='[b]']/NP" in run("parse", write("g.fcfg", text), "a b")[1]
    assert "V/NP" in run("parse", write("g.fcfg", text), "a b", "--no-nodes")[1]


def test_a_tree_has_its_own_probability(parsed, run, write):
    text = "S -> 'a' S [1e-200] | 'b' [0.25]"
    [parse] = parsed(text, "b", suffix=".wcfg")["parses"]
    assert (parse["probability"], parse["weight"], parse["log_weight"]) == (1, 0.25, math.log(0.25))
    assert "weight 2.5e-401" in run("parse", write("g.wcfg", text), "a a b")[1]


def test_a_root_may_have_features():
    loaded = subg.Grammar.fromstring(TWICE + "\nW/NP -> 'gap'", "fcfg")
    roots = ("W", "W[N=sg]", "W[N=du]", "W/NP")
    assert [loaded.parse("sheep", root=each).count() for each in roots] == [2, 1, 0, 0]
    assert loaded.parse("gap", root="W/NP").count() == 1
    assert pickle.loads(pickle.dumps(loaded.parse("sheep", root="W[K=k]"))).best().features["K"] == "k"
    assert list(loaded.generate(root="NP[N=sg]")) == ["sheep"]
    with pytest.raises(subg.GrammarError, match="no category X"):
        loaded.parse("sheep", root="X[N=sg]")


def test_overlapping_productions_are_named():
    findings = subg.Grammar.fromstring(TWICE + "\nW[K=k] -> 'dogs'\nS -> NP NP").check()
    found = [(each.problem.location.line, each.is_note) for each in findings if each.kind == "overlap"]
    assert sorted(found) == [(4, False), (7, True), (8, False)]


def test_equal_parses_are_marked(parsed):
    parses = parsed(TWICE, "sheep", "--root", "NP", "-k", 5)["parses"]
    [twin] = [each for each in parses if "duplicate_of" in each]
    assert twin["features"] == parses[twin["duplicate_of"] - 1]["features"] == {"N": "pl"}


def test_equal_parses_are_added_up(parsed):
    record = parsed(TWICE, "sheep sheep", "--distinct", "-k", 9)
    assert (record["count"], record["distinct"]) == (9, "exact")
    assert [each["probability"] * 9 for each in record["parses"]] == pytest.approx([4, 2, 2, 1])
    assert parsed(TWICE, "sheep sheep", "--distinct", "--samples", 3)["status"] == "limit"


def test_sums_are_exact_where_not_all_derivations_are_listed(parsed):
    text = "S -> A [0.4] | B [0.2] | B [0.2] | B [0.2]\nA -> 'a' [1]\nB -> 'a' [1]"
    best, three = (parsed(text, "a", "--distinct", "-k", k, "--samples", 1, suffix=".pcfg") for k in (1, 3))
    assert [each["probability"] for each in best["parses"]] == pytest.approx([0.6])
    assert (best["distinct"], three["distinct"]) == ("exact", "partial")
