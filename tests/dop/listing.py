"""Tree-substitution grammars done the slow and obvious way. A tree is a word, or a tuple of a label and trees."""

import functools
import itertools
import math
from collections import Counter, defaultdict

from subg.formats.treebank import parse_trees
from subg.support.files import Source


def show(tree):
    return tree if isinstance(tree, str) else f"({' '.join(map(show, tree))})"


def read(text):
    [(tree, _)] = parse_trees(Source("tree", text))
    return tree


def nested(tree):
    return tree if isinstance(tree, str) else (tree.label, *map(nested, tree.children))


def derivations(grammar, root, words):
    """The tree and the weight of each derivation. The grammar maps elementary trees to weights."""

    @functools.cache
    def fillings(tree, words):
        if isinstance(tree, str):
            return [(tree, 1.0)] if words == (tree,) else []
        if len(tree) == 1:
            return [
                (whole, weight * rest)
                for each, weight in grammar.items()
                if each[0] == tree[0]
                for whole, rest in fillings(each, words)
            ]
        found = []
        for cuts in itertools.combinations(range(1, len(words)), len(tree) - 2):
            spans = itertools.pairwise((0, *cuts, len(words)))
            options = [fillings(each, words[a:b]) for each, (a, b) in zip(tree[1:], spans, strict=True)]
            for parts in itertools.product(*options):
                found.append(((tree[0], *(each for each, _ in parts)), math.prod(each for _, each in parts)))
        return found

    return [(show(tree), weight) for tree, weight in fillings((root,), tuple(words))]


def by_tree(pairs):
    totals = defaultdict(float)
    for tree, weight in pairs:
        totals[tree] += weight
    return dict(totals)


def nodes(tree):
    return [] if isinstance(tree, str) else [tree, *(node for each in tree[1:] for node in nodes(each))]


def subtrees(node, depth):
    """Those that have this node as their root."""
    options = [
        [each] if isinstance(each, str) else [each[:1], *(subtrees(each, depth - 1) if depth > 1 else ())]
        for each in node[1:]
    ]
    return [(node[0], *daughters) for daughters in itertools.product(*options)]


def common(one, other):
    """The largest subtree that two nodes have in common at their roots, which may be a mere site."""
    if isinstance(one, str):
        return one
    return (one[0], *map(common, one[1:], other[1:])) if subtrees(one, 1) == subtrees(other, 1) else one[:1]


def recurring(trees):
    """Pairs of nodes count unless they are the same daughter of two nodes with the same production."""
    places = [(tree, object()) for tree in trees] + [
        (each, (subtrees(node, 1), place))
        for tree in trees
        for node in nodes(tree)
        for place, each in enumerate(node[1:])
        if not isinstance(each, str)
    ]
    shared = {common(a, b) for (a, here), (b, there) in itertools.combinations(places, 2) if here != there}
    return {each for each in shared if len(each) > 1} | {subtrees(node, 1)[0] for node, _ in places}


def estimate(trees, depth=99, equal_weights=False, among=None):
    counts = Counter()
    for node in (node for tree in trees for node in nodes(tree)):
        here = [each for each in subtrees(node, depth) if among is None or each in among]
        for each in here:
            counts[each] += 1 / len(here) if equal_weights else 1
    totals = by_tree((tree[0], count) for tree, count in counts.items())
    return {tree: count / totals[tree[0]] for tree, count in counts.items()}
