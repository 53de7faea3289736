import pytest

import subg
from subg import DataError, SubgError, Tree
from subg.console.views.drawings import draw_tree

PENN = "(S (NP Kim) (VP (V saw) (NP Sandy)))"
TREE = Tree("S", [Tree("NP", ["Kim"]), Tree("VP", [Tree("V", ["saw"]), Tree("NP", ["Sandy"])])])


@pytest.mark.parametrize(
    "text",
    [
        PENN,
        f"# a comment\n {PENN}\n",
        "[S [NP Kim] [VP [V saw] [NP Sandy]]]",
        r"\Tree [.S [.{NP} Kim ] [.VP [.V {saw} ] [.NP Sandy ] ].VP ]",
    ],
)
def test_notations(text):
    assert Tree.fromstring(text) == TREE


def test_brackets_and_dots_as_words():
    assert Tree.fromstring("( (-LRB- -LRB-) (X [))") == Tree("ROOT", [Tree("-LRB-", ["("]), Tree("X", ["["])])
    assert Tree.fromstring("[S [. .] [.. (] {a b}]").pos() == [(".", "."), ("(", "."), ("a", "S"), ("b", "S")]


@pytest.mark.parametrize(
    ("text", "format", "message", "place"),
    [
        ("", None, "no tree", (1, 1)),
        ("(S a)\n (S b)", None, "second tree", (2, 2)),
        ("[S [NP a]", None, "never closed", (1, 1)),
        ("[S a]]", None, "outside any tree", (1, 6)),
        ("[S [] a]", None, "no label", (1, 4)),
        ("[S a]", "penn", "outside any tree", (1, 1)),
    ],
)
def test_errors_have_a_place(text, format, message, place):
    with pytest.raises(DataError, match=message) as caught:
        Tree.fromstring(text, format)
    assert (caught.value.location.line, caught.value.location.column) == place


def test_indexing():
    assert (TREE[0], TREE[-1], TREE[:1]) == (*TREE.children, TREE.children[:1])
    assert (TREE[1, 0, 0], TREE[()], len(TREE), tuple(TREE)) == ("saw", TREE, 2, TREE.children)
    for index in (2, -3, (0, 0, 0)):
        with pytest.raises(IndexError):
            TREE[index]


def test_a_childless_tree_is_true():
    assert Tree("E", [])


@pytest.mark.parametrize(
    "call",
    [
        lambda: Tree(1, []),
        lambda: Tree("NP", "Kim"),
        lambda: Tree("S", TREE),
        lambda: Tree("S", [["a"]]),
        lambda: Tree("S", [], "x"),
        lambda: Tree.fromstring(b"(S a)"),
        lambda: Tree.from_nltk(PENN),
        lambda: TREE["NP"],
        lambda: TREE.subtrees("NP"),
        lambda: TREE.to_text("wide"),
    ],
)
def test_wrong_arguments(call):
    with pytest.raises(TypeError, match=", not "):
        call()


def test_an_unknown_format():
    with pytest.raises(SubgError, match="penn and square"):
        Tree.fromstring(PENN, "json")


def test_a_word_is_not_a_category():
    over_category, over_word = Tree.fromstring("(A (A A))").productions()
    assert (str(over_category), str(over_word)) == ("A -> A", "A -> 'A'")
    assert len({over_category, over_word, *Tree("A", ["A"]).productions()}) == 2


def test_the_console_draws_the_same_text(capsys):
    tree = subg.Tree("S", [Tree("NP", ["张三"]), Tree("V", ["睡"], parameters="[fin]")])
    tree.pretty_print()
    assert capsys.readouterr().out == "    S\n ┌──┴───┐\n NP   V[fin]\n │      │\n张三    睡\n"
    assert tree.to_text(5) == "S\n├ NP 张三\n└ V[fin] 睡"
    assert [draw_tree(tree, width).plain for width in (5, 80)] == [tree.to_text(5), tree.to_text()]
