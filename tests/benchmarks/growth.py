"""How LFG parsing grows with the length of a sentence, and what uncertain paths cost."""

import math
import re
import shutil
import tempfile
from pathlib import Path
from statistics import linear_regression

from subg import load_grammar
from subg.grammar.sources import grammar_path
from tests.benchmarks.english import line_of, trees_in
from tests.benchmarks.measure import cpu_time, subg
from tests.data import DATA, rows

_FOLDER = DATA / "faults/growth"
_SIZES = 6, 9, 12, 16, 20, 24
_SENTENCES = {
    "blowup-across-the-board": lambda n: "Lee Kim sees" + " and sees" * n,
    "blowup-clause-chain": lambda n: "Kim said to Kim " * n + "Kim left",
    "blowup-stranding": lambda n: "Kim saw dogs" + " near dogs" * n,
    "slow-inside-out-a": lambda n: "owls hunt mice" + " near barns" * n,
}


def _seconds(text, sentence, runs=3):
    """The least of some runs, each with a fresh grammar, which remembers nothing of other sentences."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "grammar.lfg")).write_text(text, "utf-8")
        grammars = [load_grammar(path) for _ in range(runs)]
    times, counts = zip(*(cpu_time(lambda g=g: g.parse(sentence).count()) for g in grammars), strict=True)
    assert counts[0] > 0
    return min(times)


def _optional_arguments(size):
    functions = [f"OBL-A{number}" for number in range(size)]
    places = " | ".join(f"(^ {each})=! (! CASE)={each}" for each in functions)
    frame = "".join(f"(^ {each})" for each in functions)
    dropped = " ".join(f"{{ (^ {each} PRED)='pro' }}" for each in functions)
    nouns = "".join(f"n{n} NP * (^ PRED)='n' (^ CASE)={functions[n]}.\n" for n in range(2))
    return f"S --> NP*: {{ {places} }}; V.\n{nouns}v V * (^ PRED)='v<{frame}>' {dropped}."


def _text(name):
    return (_FOLDER / f"{name}.lfg").read_text("utf-8")


def growth():
    """The power with which time grows, fitted by least squares from 6 to 24 repetitions."""
    cases = {name: [(_text(name), make(n)) for n in _SIZES] for name, make in _SENTENCES.items()}
    cases["optional arguments"] = [(_optional_arguments(n), "n1 n0 v") for n in _SIZES]
    for name, inputs in cases.items():
        times = [_seconds(*each, runs=1 if "slow" in name else 3) for each in inputs]
        power = linear_regression(list(map(math.log, _SIZES)), list(map(math.log, times))).slope
        yield f"{name}: power {power:.1f}, from {times[0]:.3f} s to {times[-1]:.3f} s"


def unused_uncertainty():
    """Sentences without a gap, with and without the daughter that has the uncertain path."""
    for name in ("blowup-clause-chain", "blowup-stranding"):
        sentence, text = _SENTENCES[name](_SIZES[-1]), _text(name)
        without, removed = re.subn(r"\(WH: .*?=!\) (?=NP)", "", text)
        assert removed == 1
        yield f"{name}: {_seconds(text, sentence, 7) / _seconds(without, sentence, 7):.2f} times as long"


def wide_gap():
    """Counting the parses of the development sentences of up to 25 words, with a wide gap path and a narrow one."""
    lines = [line_of(tree, tagged=True) for tree in trees_in("wsj/dev") if len(tree.leaves()) <= 25]
    flags = "--tagged", "--input", "-", "-k", 0, "--json", "--jobs", 1, "--model", "none"
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(grammar_path("english").parent, folder, dirs_exist_ok=True)
        clauses = Path(folder, "clauses.lfg")
        text = clauses.read_text("utf-8")
        assert "{XCOMP|COMP}*" in text
        clauses.write_text(text.replace("{XCOMP|COMP}*", "(XCOMP)"), "utf-8")
        wide, narrow = (
            subg("parse", each, *flags, lines=lines) for each in ("english", Path(folder, "grammar.lfg"))
        )
    refused = sum(record["status"] == "limit" for record in wide.records())
    yield f"{len(lines)} sentences: {narrow.cpu:.1f} s, and with the wide path {wide.cpu:.1f} s with {refused} refused"
    yield f"{wide.cpu / narrow.cpu:.1f} times as long"


def fracas():
    """The FraCaS grammar with a warm cache: as a whole process, and less one that parses nothing."""
    sentences = [sentence for _, sentence in rows("xle/fracas/recorded.tsv")]
    flags = DATA / "xle/fracas/grammar.lfg", "--input", "-", "-k", 0, "--json", "--jobs", 1
    runs = [(subg("parse", *flags, lines=sentences), subg("parse", *flags)) for _ in range(4)][1:]
    whole, start = (sorted(each.cpu for each in own)[1] for own in zip(*runs, strict=True))
    yield f"{len(sentences)} sentences: {whole:.1f} s, {runs[0][0].megabytes:.0f} MB"
    yield f"start-up aside {whole - start:.1f} s; XLE's record is 0.23 s"


BENCHMARKS = [growth, unused_uncertainty, wide_gap, fracas]
