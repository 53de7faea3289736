"""Treebank grammars: PCFG parsing beside NLTK, and the cost and accuracy of data-oriented parsing."""

import math
import tempfile
from itertools import islice
from pathlib import Path

import subg as library
from subg import dop
from subg.formalisms.dop.tables import LEXICAL, UNARY
from subg.learning.brackets import Reference
from subg.learning.labels import tagged_tokens, tidy
from tests.benchmarks.measure import cpu_time, subg
from tests.data import DATA
from tests.dop.listing import read

TRAIN, DEV = DATA / "wsj/train", DATA / "wsj/dev"


def _dev(least, most):
    trees = (tidy(tree, ()) for tree in library.read_trees(DEV))
    return [tree for tree in trees if least <= len(tree.leaves()) <= most]


def _for_nltk(grammar, tags):
    """The same phrase rules. Its words are the tags, which spares NLTK the lexicon."""
    import nltk

    tables = grammar.parser.tables
    names = [nltk.Nonterminal(symbol.name) for symbol in tables.symbols]
    rules = [nltk.ProbabilisticProduction(nltk.Nonterminal(tag), [tag], prob=1.0) for tag in tags]
    for (production, _, _), score in zip(tables.nodes.tolist(), tables.scores.tolist(), strict=True):
        mother, first, second = tables.productions[production].tolist()
        if second != LEXICAL:
            daughters = [names[first]] if second == UNARY else [names[first], names[second]]
            rules.append(nltk.ProbabilisticProduction(names[mother], daughters, prob=math.exp(score)))
    return nltk.ViterbiParser(nltk.PCFG(names[tables.start], rules), max_time=None)


def _lexical_score(grammar, tokens):
    readings = grammar.parser.readings(grammar.parser.lexicon, tokens, False)
    scores = dict(
        zip(grammar.parser.tables.nodes[:, 0].tolist(), grammar.parser.tables.scores.tolist(), strict=True)
    )
    return sum(scores[production] + bonus for each in readings for production, bonus in each.items())


def pcfg_speed():
    """The best parses of ten tagged sentences of 10 to 20 words, by one PCFG. Loading is not timed."""
    with tempfile.TemporaryDirectory() as scratch:
        dop.induce(TRAIN, path := Path(scratch, "pcfg.stsg"), kind="pcfg")
        grammar = library.load_grammar(path)
    *sentences, warm_up = map(tagged_tokens, _dev(10, 20)[:11])

    def best(tokens):
        parse = grammar.parse(list(map(str, tokens)), tagged=True).best()
        return str(parse.tree), parse.score

    best(warm_up)
    peer = _for_nltk(grammar, sorted({token.tag for tokens in sentences for token in tokens}))
    theirs, trees = cpu_time(
        lambda: [next(peer.parse([each.tag for each in tokens])) for tokens in sentences]
    )
    ours, found = sorted(cpu_time(lambda: list(map(best, sentences))) for _ in range(5))[2]
    for tokens, tree, (_, score) in zip(sentences, trees, found, strict=True):
        assert math.isclose(score - _lexical_score(grammar, tokens), math.log(tree.prob()), abs_tol=1e-6)
    yield f"NLTK {theirs:.1f} s; subg {ours:.4f} s, the median of five: {theirs / ours:,.0f} times as fast"
    yield "the best parses have the same probabilities"


def dop_cost():
    """Induction, and parsing the tagged sentences of up to 40 words, as whole processes on one core."""
    gold = _dev(1, 40)
    lines = [" ".join(map(str, tagged_tokens(tree))) for tree in gold]
    with tempfile.TemporaryDirectory() as scratch:
        path, fresh = Path(scratch, "dop.stsg"), {"NUMBA_CACHE_DIR": scratch}
        for title in ("first run, which compiles", "later runs"):
            inducing = subg("induce", TRAIN, "-o", path, environment=fresh)
            flags = "--input", "-", "--tagged", "--json", "--jobs", 1
            parsing = subg("parse", path, *flags, lines=lines, environment=fresh)
            peak = max(inducing.megabytes, parsing.megabytes)
            yield f"{title}: {inducing.cpu:.1f} s to induce, {parsing.cpu:.1f} s to parse, {peak:.0f} MB"
    right = total = 0
    for tree, record in zip(gold, parsing.records(), strict=True):
        reference = Reference(tree)
        found = reference.brackets_of(read(record["parses"][0]["tree"]))
        right += (found & reference.brackets).total()
        total += found.total() + reference.brackets.total()
    yield f"F1 {200 * right / total:.2f} on {len(gold)} sentences"


def induction_growth():
    """A DOP grammar from the first trees of MASC, as whole processes. The first run may compile, and is not shown."""
    trees = list(map(str, islice(library.read_trees(DATA / "masc/train"), 20_000)))
    with tempfile.TemporaryDirectory() as scratch:
        bank, grammar = Path(scratch, "trees.mrg"), Path(scratch, "dop.stsg")
        for size in (500, 2_000, 5_000, 10_000, 20_000):
            bank.write_text("\n".join(trees[:size]), "utf-8")
            run = subg("induce", bank, "-o", grammar, "--json")
            nodes, found = sum(each.count("(") for each in trees[:size]), run.records()[0]["elementary_trees"]
            if size > 500:
                yield f"{size:,} trees, {nodes:,} nodes: {run.cpu:.1f} s, {run.megabytes:.0f} MB, {found:,} subtrees"


BENCHMARKS = [pcfg_speed, dop_cost, induction_growth]
