"""Other people's grammars, against the counts that XLE and NLTK gave."""

import pytest

import subg
from tests.data import rows

LARGE = ("sinhala",)
"""Its 23,000 entries take longer to check than all the other grammars together."""


@pytest.mark.parametrize(
    ("grammar", "table", "step"),
    [
        ("nltk/alvey.fcfg", "nltk/alvey.tsv", 6),
        ("nltk/atis.cfg", "nltk/atis.tsv", 2),
        ("packing/packing.lfg", "packing/packing.tsv", 1),
        ("xle/fracas/grammar.lfg", "xle/fracas/recorded.tsv", 1),
        *(
            (f"xle/{name}/grammar.lfg", f"xle/{name}/recorded.tsv", 1)
            for name in (
                "french-l3",
                "french-l4",
                "turkish",
                "russian-li",
                "greek-rel",
                "malayalam",
                "portuguese",
            )
        ),
    ],
)
def test_counts(data, grammar, table, step):
    loaded = subg.load_grammar(data / grammar)
    for expected, sentence in rows(table)[::step]:
        forest = loaded.parse(sentence)
        assert f"{forest.count()}+{forest.count_suboptimal()}".removesuffix("+0") == expected, sentence


def test_every_small_grammar_loads(data):
    paths = [*data.glob("xle/*/grammar.lfg"), *data.glob("nltk/*/*cfg")]
    assert all(subg.load_grammar(path).root for path in paths if path.parent.name not in LARGE)
