"""DELPH-IN grammars, beside the times that were recorded for ACE."""

import tarfile
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.measure import python, subg
from tests.data import DATA

# CPU seconds for all readings, on a machine where the first release counts the Alvey suite in 3.7 s.
ACE = {"erg2007": 17.7, "jacy-oldlex": 11.4, "zhong": 25.4, "matrix": 76.0}

_IN_ONE_PROCESS = """
import sys, subg
for config in sys.argv[1:]:
    grammar = subg.load_grammar(config)
    for line in open(config.replace("ace/config.tdl", "suite.tsv"), encoding="utf-8"):
        count, sentence = line.rstrip("\\n").split("\\t")
        print(int(count == str(grammar.parse(sentence).count())))
"""


def _unpacked(name, folder):
    with tarfile.open(DATA / f"tdl/{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return Path(folder, name)


def _count(grammar):
    """The cold load, the warm run over the suite, and how many counts are the recorded ones."""
    rows = [line.split("\t") for line in (grammar / "suite.tsv").read_text("utf-8").splitlines()]
    flags = grammar / "ace/config.tdl", "--input", "-", "-k", 0, "--json", "--jobs", 1
    cold = subg("parse", *flags, lines=[rows[0][1]])
    warm = subg("parse", *flags, lines=[sentence for _, sentence in rows])
    right = sum(str(each["count"]) == row[0] for each, row in zip(warm.records(), rows, strict=True))
    return cold, warm, right, len(rows)


def _compile_the_kernel():
    python("-c", "from subg.formalisms.hpsg.kernels.operations import KERNEL; KERNEL.compile()")


def tdl():
    """Each large suite as a whole process, after one that compiles the grammar."""
    _compile_the_kernel()
    for name in ("erg2007", "jacy-oldlex", "zhong"):
        with tempfile.TemporaryDirectory() as folder:
            cold, warm, right, total = _count(_unpacked(name, folder))
        yield f"{name}: compiled in {cold.cpu:.1f} s, {cold.megabytes:.0f} MB; {right} of {total} counts"
        yield f"  in {warm.cpu:.1f} s, {warm.megabytes:.0f} MB; ACE's record is {ACE[name]} s"


def matrix():
    """Every tenth Grammar Matrix suite, in a process each and then all in one."""
    _compile_the_kernel()
    with tempfile.TemporaryDirectory() as folder:
        suites = sorted(_unpacked("matrix", folder).glob("*/suite.tsv"))
        sentences = sum(len(each.read_text("utf-8").splitlines()) for each in suites)
        colds, warms, rights, totals = zip(*(_count(each.parent) for each in suites[::10]), strict=True)
        together = python("-c", _IN_ONE_PROCESS, *(each.parent / "ace/config.tdl" for each in suites[::10]))
    slowest, usual = max(each.cpu for each in colds), median(each.cpu for each in colds)
    yield f"{sum(rights)} of {sum(totals)} counts; compiled in {usual:.2f} s, and at most {slowest:.2f} s"
    yield f"{len(colds)} of {len(suites)} grammars, with {sum(totals)} of {sentences} sentences"
    yield f"a process each: {sum(each.cpu for each in warms):.1f} s; one process: {together.cpu:.1f} s"
    yield f"ACE's record is {ACE['matrix']} s for all"


BENCHMARKS = [tdl, matrix]
