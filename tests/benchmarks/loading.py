"""Loading grammars, with an empty cache and then again. Run as a module, it measures one load."""

import json
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import cpu_time, python
from tests.data import DATA

_GRAMMARS = {
    "toy": "Kim slept",
    "german": "der Mann schläft",
    "english": "Kim/NNP slept/VBD ./.",
    DATA / "xle/fracas": "An Italian became the greatest tenor.",
    DATA / "xle/malagasy": "mamaky",
    DATA / "xle/sinhala": "x",
}


def loading():
    """A load and one short sentence in a new process, apart from imports and transducers. The least of three."""
    for grammar, sentence in _GRAMMARS.items():
        runs = []
        for _ in range(3):
            with tempfile.TemporaryDirectory() as folder:
                runs.append(_loads(folder, grammar, 2, sentence))
        cold, warm = map(min, zip(*runs, strict=True))
        yield f"{Path(grammar).name}: cold {cold:.2f} s, warm {warm:.2f} s: {cold / warm:.1f} times as fast"


def templates():
    """Loading 1,000 entries whose template has 60 disjuncts, beside one that has a single disjunct."""
    times = []
    entries = "".join(f"w{n} V * @(ROOT g{n}).\n" for n in range(1000))
    for size in (60, 1):
        frames = " | ".join(f"(^ PRED)='%stem<(^ SUBJ)>' (^ CHECK FRAME)=f{n}" for n in range(size))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "frames.lfg")
            path.write_text(f"S --> V.\nROOT(G) = (^ GLOSS)=G {{ {frames} }}.\n{entries}", "utf-8")
            times += _loads(folder, path, 1, "x")
    yield f"{times[0]:.2f} s and {times[1]:.2f} s: {times[0] / times[1]:.2f} times as long"


def _loads(folder, grammar, count, sentence):
    """The seconds of each, with a cache that at first holds the notation's tables alone."""
    options = {"environment": {"SUBG_CACHE": folder}}
    python("-m", __name__, "toy", "Kim", **options)
    return [python("-m", __name__, grammar, sentence, **options).records()[0] for _ in range(count)]


def _measure(grammar, sentence):
    import subg.formalisms.lfg.xle.reader
    from subg.formalisms.lfg.parser import Transducers

    load, apart = Transducers.load, []

    def timed_load(*arguments):
        seconds, result = cpu_time(lambda: load(*arguments))
        apart.append(seconds)
        return result

    Transducers.load, load_grammar = timed_load, subg.load_grammar
    seconds, _ = cpu_time(lambda: load_grammar(grammar).parse(sentence, tagged="/" in sentence).count())
    print(json.dumps(seconds - sum(apart)))


BENCHMARKS = [loading, templates]

if __name__ == "__main__":
    _measure(*sys.argv[1:])
