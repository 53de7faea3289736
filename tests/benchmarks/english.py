"""The English grammar on the Wall Street Journal, and as it comes on MASC."""

import tempfile
from itertools import product
from pathlib import Path

from subg.formats.treebank import parse_trees
from subg.learning.brackets import Reference
from subg.learning.labels import tagged_tokens, tidy
from subg.support.files import files_in, read_source
from tests.benchmarks.measure import subg
from tests.data import DATA


def trees_in(folder):
    paths = files_in([DATA / folder])
    return [tidy(tree, ["ROOT"]) for path in paths for tree, _ in parse_trees(read_source(path))]


def line_of(tree, *, tagged):
    return " ".join(f"{token.text}/{token.tag}" if tagged else token.text for token in tagged_tokens(tree))


def _parse(trees, *flags):
    lines = [line_of(tree, tagged="--tagged" in flags) for tree in trees]
    run = subg("parse", "english", *flags, "--input", "-", "--json", lines=lines)
    matched = total = full = treeless = 0
    with tempfile.TemporaryDirectory() as folder:
        for tree, record in zip(trees, run.records(), strict=True):
            reference, path = Reference(tree), Path(folder, "parse.mrg")
            total += reference.brackets.total()
            if not record["parses"]:
                treeless += 1
                continue
            path.write_text(record["parses"][0]["tree"], "utf-8")
            found = reference.brackets_of(next(iter(parse_trees(read_source(path))))[0])
            matched += (found & reference.brackets).total()
            total += found.total()
            full += record["status"] == "ok"
    return (
        f"{len(trees)} sentences, {full} full parses, {treeless} without a tree, F1 {200 * matched / total:.1f}; "
        f"{len(trees) / run.wall:.1f} sentences a second, {run.megabytes:.0f} MB"
    )


def english():
    """Training on all cores without the cache; then parsing, loading included. Wall time."""
    trees = trees_in("wsj/dev")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.json")
        flags = "--grammar", "english", "--labels", "partial", "--max-words", 25, "--no-cache"
        run = subg("train", DATA / "wsj/train", *flags, "-o", model)
        yield f"training: {run.wall:.0f} s ({run.cpu:.0f} s of CPU), {run.megabytes:.0f} MB in the largest process"
        for most, jobs in product((25, 40), (1, 2)):
            short = [each for each in trees if len(each.leaves()) <= most]
            result = _parse(short, "--tagged", "--model", model, "--jobs", jobs)
            yield f"up to {most} words, --jobs {jobs}: {result}"


def masc():
    """Untagged words, with the bundled tagger and model, on one core. Wall time, loading included."""
    trees = trees_in("masc/dev")
    short = [each for each in trees if len(each.leaves()) <= 25]
    yield f"all: {_parse(trees, '--tokenized', '--jobs', 1)}"
    yield f"up to 25 words: {_parse(short, '--tokenized', '--jobs', 1)}"


def first_sentence():
    """One short sentence in a new process with a warm cache, beside the toy grammar. The least of nine."""
    sentences = {"english": "The cat sat on the mat.", "toy": "Kim sleeps"}
    runs = [[subg("parse", *each).cpu for each in sentences.items()] for _ in range(9)]
    broad, toy = map(min, zip(*runs, strict=True))
    yield f"english {broad:.2f} s, toy {toy:.2f} s: {broad / toy:.1f} times as long"


BENCHMARKS = [english, masc, first_sentence]
