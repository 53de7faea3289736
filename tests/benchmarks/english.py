"""The English grammar on the Wall Street Journal."""

import tempfile
from itertools import product
from pathlib import Path

from subg.formats.treebank import parse_trees
from subg.learning.brackets import Reference
from subg.learning.labels import tagged_tokens, tidy
from subg.support.files import files_in, read_source
from tests.benchmarks.measure import subg
from tests.data import DATA


def _parse(trees, model, jobs):
    lines = [" ".join(f"{token.text}/{token.tag}" for token in tagged_tokens(tree)) for tree in trees]
    flags = "--tagged", "--model", model, "--input", "-", "--json", "--jobs", jobs
    run = subg("parse", "english", *flags, lines=lines)
    matched = total = full = 0
    with tempfile.TemporaryDirectory() as folder:
        for tree, record in zip(trees, run.records(), strict=True):
            reference, path = Reference(tree), Path(folder, "parse.mrg")
            path.write_text(record["parses"][0]["tree"], "utf-8")
            found = reference.brackets_of(next(iter(parse_trees(read_source(path))))[0])
            matched += (found & reference.brackets).total()
            total += found.total() + reference.brackets.total()
            full += record["status"] == "ok"
    return (
        f"{len(trees)} sentences, {full} full parses, F1 {200 * matched / total:.1f}; "
        f"{run.wall / len(trees):.3f} s a sentence, {run.megabytes:.0f} MB"
    )


def english():
    """Training on all cores without the cache; then parsing, loading included. Wall time."""
    paths = files_in([DATA / "wsj/dev"])
    trees = [tidy(tree, ["ROOT"]) for path in paths for tree, _ in parse_trees(read_source(path))]
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.json")
        flags = "--grammar", "english", "--labels", "partial", "--max-words", 25, "--no-cache"
        run = subg("train", DATA / "wsj/train", *flags, "-o", model)
        yield f"training: {run.wall:.0f} s ({run.cpu:.0f} s of CPU), {run.megabytes:.0f} MB in the largest process"
        for most, jobs in product((25, 40), (1, 2)):
            short = [each for each in trees if len(each.leaves()) <= most]
            yield f"up to {most} words, --jobs {jobs}: {_parse(short, model, jobs)}"


BENCHMARKS = [english]
