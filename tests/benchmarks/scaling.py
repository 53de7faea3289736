"""How time and memory grow, each against the same work at a smaller size."""

import math
import tempfile
from itertools import cycle, islice, product
from pathlib import Path

from subg import load_grammar
from subg.grammar.sources import grammar_path
from tests.benchmarks.measure import cpu_time, subg

_NOUNS = "dog", "cat", "sheep", "telescope"


def chains():
    """Parsing and counting chains of prepositional phrases with the toy grammar."""
    grammar, times = load_grammar("toy"), {}
    for length in (10, 25, 50, 100):
        sentence = "Kim saw the dog" + " near the cat" * length
        times[length] = min(cpu_time(lambda text=sentence: grammar.parse(text).count())[0] for _ in range(2))
    yield ", ".join(f"{length} phrases {seconds:.2f} s" for length, seconds in times.items())
    yield f"from 25 to 100 phrases, time grows with the power {math.log(times[100] / times[25], 4):.2f}"


def _growth(runs, unit):
    for size, run in runs.items():
        yield f"{size:,} {unit}: {run.cpu:.1f} s, {run.megabytes:.0f} MB"
    *_, small, large = runs.values()
    time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
    yield f"ten times as many take {time:.1f} times as long, in {memory:.1f} times the memory"


def _sentences(count):
    texts = (f"the {a} saw the {b} near the {c}" for a, b, c in product(_NOUNS, repeat=3))
    return list(islice(cycle(texts), count))


def batch():
    """One process counts the parses of a stream of sentences."""
    flags = "--input", "-", "-k", 0, "--json", "--jobs", 1
    yield from _growth(
        {size: subg("parse", "toy", *flags, lines=_sentences(size)) for size in (10_000, 100_000)},
        "sentences",
    )


def corpus():
    """Training on the toy corpus, repeated."""
    lines = grammar_path("toy").with_name("corpus.mrg").read_text("utf-8").splitlines()
    trees, runs = [line for line in lines if line.startswith("(")], {}
    with tempfile.TemporaryDirectory() as folder:
        for size in (2_000, 20_000):
            path = Path(folder, "corpus.mrg")
            path.write_text("\n".join(islice(cycle(trees), size)), "utf-8")
            runs[size] = subg(
                "train", path, "-g", "toy", "-o", Path(folder, "model"), "--jobs", 1, "--no-cache"
            )
    yield from _growth(runs, "trees")


def lexicon():
    """Loading a lexicon whose entries all differ, with an empty cache and then again."""
    cold, warm = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        for size in (10_000, 100_000):
            entries = "".join(f"w{n} N * @(NOUN w{n}).\n" for n in range(size))
            path = Path(folder, "large.lfg")
            path.write_text(f"S --> N.\nNOUN(P) = (^ PRED)='P' (^ NUM)=sg.\n{entries}", "utf-8")
            for runs in (cold, warm):
                runs[size] = subg("parse", path, "w7", "--json", environment={"SUBG_CACHE": folder})
    yield from _growth(cold, "entries")
    yield f"from the cache, {warm[100_000].cpu:.1f} s"


BENCHMARKS = [chains, batch, corpus, lexicon]
