"""Parsing speed, beside NLTK."""

from tests.benchmarks.measure import cpu_time, subg
from tests.data import DATA, rows


def _count_all(grammar, table):
    expected, sentences = zip(*rows(table), strict=True)
    run = subg("parse", DATA / grammar, "--input", "-", "-k", 0, "--json", lines=sentences)
    assert [str(record["count"]) for record in run.records()] == list(expected)
    return run


def alvey():
    """The whole process on all 229 sentences. NLTK parses every twelfth, and is scaled up."""
    import nltk

    table = rows("nltk/alvey.tsv")
    text = (DATA / "nltk/alvey.fcfg").read_text()
    loading, grammar = cpu_time(lambda: nltk.grammar.FeatureGrammar.fromstring(text))
    parser = nltk.FeatureChartParser(grammar, max_time=None)
    sample = [sentence.split() for _, sentence in table[::12]]
    parsing, _ = cpu_time(lambda: [sum(1 for _ in parser.parse(words)) for words in sample])
    peer = loading + parsing * len(table) / len(sample)
    ours = min(_count_all("nltk/alvey.fcfg", "nltk/alvey.tsv").cpu for _ in range(3))
    yield f"NLTK {parsing:.0f} s for {len(sample)} sentences, so {peer:.0f} s for all"
    yield f"subg {ours:.2f} s: {peer / ours:.0f} times as fast"


def packing():
    """Every count of packing.tsv, in one process."""
    run = _count_all("packing/packing.lfg", "packing/packing.tsv")
    yield f"subg {run.cpu:.2f} s, {run.megabytes:.0f} MB"


BENCHMARKS = [alvey, packing]
