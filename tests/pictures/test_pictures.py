import re
import shutil
import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from subg.pictures import latex
from subg.pictures.text import measure
from subg.structures.analysed import parts_of
from subg.structures.features import FeatureStructure
from subg.structures.tree import Tree

MARKUP = "</text><b>&amp;$x_1#%{\\}^~--[=]\"'"


def structure(*members, **values):
    result = FeatureStructure()
    result.arcs, result.members = values, members
    return result


def labels(svg):
    return list(ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text"))


def texts(svg):
    return [each.text for each in labels(svg)]


@pytest.fixture
def tangle():
    """A cycle through a set with attributes, and a member that two sets share."""
    member = structure(PRED=MARKUP, OK=False)
    whole = structure(SUBJ=structure(member, structure(), "atom", CONJ="and"), ADJ=structure(member))
    member.arcs["UP"] = whole
    return whole


def test_words_stand_in_order_without_touching():
    words = ["张三", "ἄνθρωπος", "WWWW", "i", MARKUP]
    tree = Tree("S", (Tree("AVeryLongCategory", (words[0],)), Tree("E", ()), Tree("VP", tuple(words[1:]))))
    drawn = [each for each in labels(tree.to_svg()) if each.text in words]
    assert [each.text for each in drawn] == words
    for left, right in pairwise(drawn):
        room = (measure(left.text) + measure(right.text)) / 2 * float(left.get("font-size"))
        assert float(right.get("x")) - float(left.get("x")) > room


def test_wide_letters_take_room_and_accents_none():
    assert measure("张三") == 2 and measure("e\u0301") == measure("é") == measure("e")


def test_a_shared_value_is_drawn_once_and_marked_everywhere(tangle):
    drawn = texts(tangle.to_svg())
    assert [drawn.count(each) for each in (MARKUP, "1", "2", "atom", "-")] == [1, 2, 2, 1, 1]
    written = tangle.to_latex()
    assert sorted(re.findall(r"\\scriptsize (\d)", written)) == ["1", "1", "2", "2"]
    assert (written.count("PRED"), written.count(r"\left\{"), written.count(r"\right\}")) == (1, 2, 2)


def test_what_xml_cannot_hold_is_replaced():
    assert texts(Tree("S", ("a\x1bb\udcff",)).to_svg()) == ["S", "a\ufffdb\ufffd"]


def test_latex_reads_no_word_as_markup():
    assert Tree("A,b=c", ("]", r"\x{%--")).to_latex().splitlines()[1] == (
        r"[{A,b=c} [{]}] [{\textbackslash{}x\{\%-\/-}]]"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tangle, write):
    if subprocess.run(["kpsewhich", "forest.sty", "standalone.cls"], capture_output=True).returncode:
        pytest.skip("the LaTeX packages forest and standalone are not installed")
    tree = Tree(MARKUP, (Tree("E", ()), MARKUP, "]"), tangle)
    path = write("a.tex", latex.document([[latex.escape("[*" + MARKUP), latex.parse_latex(parts_of(tree))]]))
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", path.name], cwd=path.parent, capture_output=True
    )
    assert done.returncode == 0 and b"(1 page" in done.stdout


def test_depth_is_no_limit():
    tree, matrix = "word", "atom"
    for _ in range(2000):
        tree, matrix = Tree("X", (tree,)), structure(X=matrix)
    for each in (tree, matrix):
        assert texts(each.to_svg()).count("X") == each.to_latex().count("{X}") == 2000


def test_a_notebook_shows_trees_matrices_and_parses(toy):
    parse = toy.parse("Kim tried to sleep").best()
    tree, matrix = texts(parse.tree._repr_svg_()), texts(parse.features._repr_svg_())
    assert "tried" in tree and "try<SUBJ,XCOMP>" in matrix
    assert texts(parse._repr_svg_()) == tree + matrix
