"""Other people's grammars: the oracle, subg and the recorded counts agree on a sample of short sentences."""

import os
import tarfile

import subg
from subg.formalisms.hpsg.kernels.operations import KERNEL
from tests.oracle.hpsg.comparison import Comparison

STRIDE = int(os.environ.get("SUBG_STRIDE", "150"))
"""One in so many of the Matrix grammars is tried."""


def unpack(archive, folder, is_wanted=lambda name: True):
    with tarfile.open(archive, "r|xz") as members:
        for each in members:
            if (
                each.isfile()
                and is_wanted(each.name)
                and (folder / each.name).resolve().is_relative_to(folder)
            ):
                (folder / each.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / each.name).write_bytes(members.extractfile(each).read())


def compare(folder, most_words, most_sentences):
    """Gives the number of readings. Both parsers get the tokens that subg's preprocessor makes."""
    KERNEL.compile()
    comparison = Comparison(folder / "ace/config.tdl", subg.Limits(), 10**6, most_edges=5000, most_unary=30)
    rows = [line.split("\t") for line in (folder / "suite.tsv").read_text("utf-8").splitlines()]
    rows = [(int(count), text) for count, text in rows if len(text.split()) <= most_words]
    readings = 0
    for count, text in rows[:: len(rows) // most_sentences + 1]:
        arcs = comparison.grammar.parser.vocabulary.split(text, False).arcs
        assert comparison.check([token.text for each in arcs for token, _ in each]) == count, (folder, text)
        readings += count
    return readings


def test_matrix(data, tmp_path):
    names = {}

    def is_wanted(path):
        name = path.split("/")[1]
        return name in ("_common", "neg-comp-comp") or names.setdefault(name, len(names)) % STRIDE == 1

    unpack(data / "tdl/matrix.tar.xz", tmp_path, is_wanted)
    assert sum(compare(each.parent, 4, 6) for each in sorted(tmp_path.glob("matrix/*/suite.tsv"))) > 5


def test_erg(data, tmp_path):
    unpack(data / "tdl/erg2007.tar.xz", tmp_path)
    assert compare(tmp_path / "erg2007", 2, int(os.environ.get("SUBG_EXAMPLES", "100")) // 50) > 0
