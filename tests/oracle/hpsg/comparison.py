"""Holding subg against the oracle: the count, and the bag of derivations with the structures of their roots."""

from collections import Counter
from functools import cache

import subg
from subg.support.errors import CycleError
from tests.oracle.hpsg.parser import Parser
from tests.oracle.hpsg.reader import Grammar
from tests.oracle.hpsg.unifier import OverBudget

LIMITS = subg.Limits(edges=120, chart=50_000)


class Mismatch(AssertionError):
    pass


def rows(root, type_of):
    """Equal just for isomorphic structures: the type and the arcs of each node, numbered as they are met."""
    numbers, nodes = {id(root): 0}, [root]
    found = []
    for node in nodes:
        arcs = sorted(node.arcs.items())
        for _, value in arcs:
            if numbers.setdefault(id(value), len(nodes)) == len(nodes):
                nodes.append(value)
        found.append((type_of(node.type), *((feature, numbers[id(value)]) for feature, value in arcs)))
    return tuple(found)


def derivation_of(parse):
    built = []
    for node in parse.features.analysis.nodes:
        built.append((node.name, node.start, node.end, *(built[each] for each in node.daughters)))
    return built[-1]


class Comparison:
    def __init__(self, config, limits=LIMITS, most_steps=2000, **budget):
        self.oracle = Parser(Grammar(config, most_steps), **budget)
        self.grammar = subg.load_grammar(config, limits=limits)
        self._type = cache(self._subtypes)

    def _subtypes(self, name):
        """One of subg's types as the oracle has it."""
        if name.startswith('"'):
            return name[1:-1].replace('\\"', '"').replace("\\\\", "\\")
        named, compiled = self.oracle.grammar.types.named, self.grammar.parser.grammar
        numbers = compiled.type_numbers
        return named.get(name) or frozenset(
            each for each in named if compiled.tables.subsumes(numbers[name], numbers[each])
        )

    def check(self, words):
        """Gives the number of readings. It raises OverBudget if the oracle cannot say."""
        edges = self.oracle.parse(words)
        forest = self.grammar.parse(words)
        if forest.count() != len(edges):
            raise Mismatch(f"{words} has {len(edges)} readings, and subg counts {forest.count()}")
        expected = {each.derivation: rows(each.structure, lambda type: type) for each in edges}
        parses = [(derivation_of(each), each.features) for each in forest]
        if Counter(each for each, _ in parses) != Counter(each.derivation for each in edges):
            raise Mismatch(
                f"{words} has the derivations {list(expected)}, and not {[each for each, _ in parses]}"
            )
        for derivation, structure in parses:
            if rows(structure, self._type) != expected[derivation]:
                raise Mismatch(f"{words} has another structure for {derivation}")
        return len(edges)


def outcomes(case, folder):
    """What each sentence turned out to be. One grammar parses them all, since it remembers what it has done."""
    comparison, found = Comparison(case.save(folder)), []
    for sentence in case.sentences:
        try:
            found.append(["no parse", "one parse", "ambiguous"][min(comparison.check(sentence.split()), 2)])
        except OverBudget:
            found.append("too much for the oracle")
            if found.count(found[-1]) == 2:
                break
        except subg.LimitError as error:
            if isinstance(error, CycleError):
                raise
            found.append("refused")
    return found
