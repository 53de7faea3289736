"""Parsing speed, beside NLTK."""

from statistics import median

from subg import load_grammar
from tests.benchmarks.measure import cpu_time, python, subg
from tests.data import DATA, rows


def _count_all(grammar, table, step=1):
    expected, sentences = zip(*rows(table)[::step], strict=True)
    run = subg("parse", DATA / grammar, "--input", "-", "-k", 0, "--json", "--jobs", 1, lines=sentences)
    assert [str(record["count"]) for record in run.records()] == list(expected)
    return run


def _in_turns(peer, sentences, ours):
    """NLTK's total time, and the median of five of ours. They take turns, because a machine's speed drifts."""
    theirs, times = 0.0, []
    for turn in range(5):
        for words in sentences[turn::5]:
            theirs += cpu_time(lambda words=words: sum(1 for _ in peer.parse(words)))[0]
        times.append(ours())
    return theirs, median(times)


def alvey():
    """Whole processes: on the 20 sentences that NLTK parses, and on all 229 with NLTK's time scaled up."""
    import nltk

    table = rows("nltk/alvey.tsv")
    text = (DATA / "nltk/alvey.fcfg").read_text()
    loading, grammar = cpu_time(lambda: nltk.grammar.FeatureGrammar.fromstring(text))
    parser = nltk.FeatureChartParser(grammar, max_time=None)
    sample = [sentence.split() for _, sentence in table[::12]]
    same = []

    def count_all():
        same.append(_count_all("nltk/alvey.fcfg", "nltk/alvey.tsv", 12).cpu)
        return _count_all("nltk/alvey.fcfg", "nltk/alvey.tsv").cpu

    parsing, ours = _in_turns(parser, sample, count_all)
    peer = loading + parsing * len(table) / len(sample)
    for name, theirs, own in (("the same", loading + parsing, median(same)), ("all", peer, ours)):
        yield f"{name}: NLTK {theirs:.0f} s, subg {own:.2f} s: {theirs / own:.0f} times as fast"


def atis():
    """All 98 counts, start-up aside. NLTK has to list the trees to count them."""
    import nltk

    table = rows("nltk/atis.tsv")
    text = (DATA / "nltk/atis.cfg").read_text("latin-1")
    peer = nltk.LeftCornerChartParser(nltk.CFG.fromstring(text), max_time=None)
    sentences = [sentence.split() for _, sentence in table]
    known = {word for rule in peer.grammar().productions() for word in rule.rhs()}

    def count_all():
        grammar = load_grammar(DATA / "nltk/atis.cfg")
        grammar.parse("show").count()
        seconds, counts = cpu_time(lambda: [grammar.parse(each).count() for each in sentences])
        assert list(map(str, counts)) == [expected for expected, _ in table]
        return seconds

    theirs, ours = _in_turns(peer, [each for each in sentences if known >= set(each)], count_all)
    yield f"NLTK {theirs:.1f} s, subg {ours:.2f} s: {theirs / ours:.0f} times as fast"


def start():
    """One short parse in a new process, beside importing numpy, lark and rich. Median wall time of forty."""
    pairs = [
        (subg("parse", "toy", "Kim saw the dog").wall, python("-c", "import numpy, lark, rich").wall)
        for _ in range(40)
    ]
    ours, peer = map(median, zip(*pairs, strict=True))
    yield f"subg {ours:.2f} s, the imports {peer:.2f} s: {ours / peer:.2f} times as long"


def packing():
    """Every count of packing.tsv, in one process."""
    run = _count_all("packing/packing.lfg", "packing/packing.tsv")
    yield f"subg {run.cpu:.2f} s, {run.megabytes:.0f} MB"


BENCHMARKS = [alvey, atis, start, packing]
