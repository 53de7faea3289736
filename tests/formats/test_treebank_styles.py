"""Treebanks in other styles than Penn's."""

import json

import pytest

import subg
from subg import dop
from subg.formalisms.dop.annotation import cleaned
from subg.formats.labels import cut_label
from subg.learning.labels import tidy
from subg_plugins.tagging.spans import sentence_of

pytestmark = pytest.mark.filterwarnings("error")


def sentences(path):
    """The words of each tree, on which training, induction and the tagger must agree."""
    found = []
    for tree in subg.read_trees(path):
        words = tidy(tree, ()).leaves()
        assert words == cleaned(tree, frozenset()).leaves() == list(sentence_of(tree).words)
        assert tidy(tree, ()).pos() == list(zip(words, sentence_of(tree).tags, strict=True))
        found.append(" ".join(words))
    return found


@pytest.fixture
def faults(data):
    return data / "faults/treebanks"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("corpus-id-a.psd", ["the miller slept .", "the reeve sang ."]),
        ("bare-trace-a.psd", ["saw bread that he baked"]),
        ("text-between-trees-a.fid", ["猫 睡觉 。", "狗 跑 。"]),
        ("text-between-trees-c.mrg", ["rain fell", "snow fell"]),
        ("paren-tag-a.mrg", ['Uta lacht " .']),
    ],
)
def test_the_words_of_known_faults(faults, name, expected):
    assert sentences(faults / name) == expected


def test_known_faults_of_leaves_and_labels(faults):
    def tagged(name):
        return next(subg.read_trees(faults / name)).pos()

    assert tagged("escaped-bracket-a.mrg")[0] == ("file(s)", "NN")
    assert tagged("space-in-leaf-a.mrg")[0] == ("2 1/2", "CD")
    assert tagged("label-cut-a.mrg")[0] == ("le", "DET")
    assert tagged("paren-tag-a.mrg")[2] == ('"', "$(")


def test_known_faults_that_need_a_message(faults):
    with pytest.warns(UserWarning, match="brackets of their own"):
        assert sentences(faults / "lost-words-a.mrg") == ["Dia makan nasi goreng ."]
    with pytest.warns(UserWarning, match=r"(?s)empty parse.*:2:1"):
        assert len(sentences(faults / "failed-parse-a.mrg")) == 2
    with pytest.raises(subg.DataError, match="discontinuous"):
        sentences(faults / "discontinuous-a.mrg")


def test_a_hyphen_can_be_part_of_a_category(faults, run, tmp_path):
    bank, path = faults / "label-cut-b.mrg", tmp_path / "g.stsg"
    assert run("induce", bank, "--function-marks", ":", "-o", path)[0] == 0
    assert {"R-SIMPX", "NX"} <= subg.load_grammar(path).parser.definition.categories
    report = json.loads(run("eval", path, bank, "--decoder", "derivation", "--json")[1])
    assert report["decoders"]["derivation"]["exact"] == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("( (CODE <P_2>))\n( (IP-MAT (CODE {COM:a_b}) (NP-SBJ *) (VB go) (NUM 0)) (ID A,1))", ["go 0"]),
        ("( (FRAG (NP-SBJ;{X} *speaker+hearer*) (PP (N 雨) (P *を*)) (PU *)) (ID 1_a;JP))", ["雨 *"]),
        ("/*\n(a\n*/\n/~*\nwe go (A,1)\n*~/\n// c\n(S (N we) (V go))", ["we go"]),
        ("<S ID=1> (S (N a)) </S>\n<DATE>1 (May)</DATE>\n<S>(S (N b))</S>", ["a", "b"]),
        ("s1\t-3.5\t(S (N a))\n2 (S (N b))", ["a", "b"]),
        ("(S ($( () (NE-SB##lem=a|n=s## a) ($( )) ($(-PUNC -))", ["( a ) -"]),
        (r"(S (-LRB- \() (N a) (-RRB- \)))", ["( a )"]),
        (r"(S (N a) (-RRB- \)))", ["a )"]),
        (r"(S (N a\) (SYM \))", ["a\\ \\"]),
        ("(S (NP-SBJ *pro*) (CD 2\u00a01/2))", ["2 1/2"]),
        ("( (VERSION (FORMAT dash)))\n( (ID A,1) (FRAG (N a) (LB |)))", ["a"]),
        ("(IP (LB 被) (CP-REL (VV 打)))", ["被 打"]),
        ("( (ID x) (OP +) (ID y))", ["x + y"]),
        ("(S (N##lem=a b|n=s## a_b) (P##lem=(## -LRB-) ($(##lem=--## )) (P##lem=### #))", ["a_b ( ) #"]),
        # None of these is a note or a trace outside the historical corpora.
        ("(E (ID x) (OP *) (N 0) (RB *very*) (CODE 7) (N 0=x) (ID y))", ["x * 0 *very* 7 0=x y"]),
    ],
)
def test_styles(write, text, expected):
    assert sentences(write("bank", text)) == expected


def test_a_trace_that_may_be_a_word_is_named(write):
    text = "( (IP-MAT (NP *speaker*) (NP *exp*) (NP (-NONE- *x*)) (ADV *very*) (VB go)) (ID A,1))"
    with pytest.warns(UserWarning, match=r"^\*very\* is taken for a trace, and so for no word\n"):
        assert sentences(write("bank", text)) == ["go"]


def test_trees_from_a_program_are_read_alike(tmp_path):
    tree = subg.Tree.fromstring("( (IP-MAT (NP-SBJ *con*) (VBD left)) (ID A,1))")
    assert dop.induce([tree], tmp_path / "g.stsg")["words"] == 1


@pytest.mark.parametrize("failure", ["(())", "( )", "(ROOT)", "(TOP ())", "SENTENCE_SKIPPED_OR_UNPARSABLE"])
def test_failed_parses(write, failure):
    with pytest.warns(UserWarning, match="2 such"):
        assert sentences(write("bank", f"{failure}\n(S (N a))\n{failure}")) == ["a"]


def test_a_node_without_a_word_is_named(write):
    with pytest.warns(UserWarning, match=r"(?s)\(rain\).*bank:2"):
        list(subg.read_trees(write("bank", "(S (N a) (V b))\n(S (N (rain)) (V fell))")))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(S (V 1=a) (N 0=b))", "discontinuous"),
        ("(S (V 1) (N 0))\tb a", "discontinuous"),
        ('<corpus>\n<terminals>\n<t word="a"/>\n</terminals></corpus>', "TIGER-XML"),
        ("#BOS 1\na\tNN\t--\t--\t0\n#EOS 1", "NEGRA"),
        ("#1:1.[0] S(theme:NP(Head:Nab:a))#", "Sinica"),
        ("(<T S 0 1> (<L N NN NN a N>) )", "CCGbank"),
        ("1\ta\ta\tN\tN\t_\t0\troot\t_\t_", "CoNLL"),
        ("[S [N a]]", "square brackets"),
        ("<S>stray (S (N a))</S>", "outside any tree"),
        ("(S (N a))\nstray (S (N b))", "outside any tree"),
    ],
)
def test_other_formats_are_named(write, text, name):
    with pytest.raises(subg.DataError, match=name):
        sentences(write("bank", text))


def test_the_longest_known_category_is_kept():
    assert cut_label("R-SIMPX-MOD", {"R", "R-SIMPX"}) == ("R-SIMPX", "-MOD")
    assert [cut_label(each)[0] for each in ("NP-SBJ=1", "-LRB-", "NX:ON", "A-")] == [
        "NP",
        "-LRB-",
        "NX:ON",
        "A-",
    ]
