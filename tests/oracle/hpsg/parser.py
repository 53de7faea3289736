"""A chart with one edge for each tree. Nothing is packed, hidden, filtered or remembered."""

import re
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from tests.oracle.hpsg.unifier import TOP, Clash, Node, OverBudget, Unification, members


class Edge(NamedTuple):
    derivation: tuple
    """A name, a start, an end, and the derivations of the daughters."""
    structure: Node


class Parser:
    def __init__(self, grammar, most_edges=100, most_unary=8):
        self.grammar, self._most_edges, self._most_unary = grammar, most_edges, most_unary
        settings = grammar.settings
        self._phrasal, self._lexical = grammar.having("rule"), grammar.having("lex-rule")
        self._rules = {name: grammar.build(name) for name in (*self._phrasal, *self._lexical)}
        self._roots = [grammar.build(name) for name in settings["parsing-roots"]]
        self._affixing = {name for name in self._lexical if grammar.affixes[name]}
        self._affixing |= {rule for _, rule, _ in grammar.irregular}
        self._entries = {}
        for name in grammar.having("lex-entry"):
            for each in grammar.strings(name):
                self._entries.setdefault(each, []).append(name)

    def parse(self, words):
        """The edge of each reading."""
        self._edges, size, chart = 0, len(words), {}
        for width in range(1, size + 1):
            for start in range(size - width + 1):
                end = start + width
                barred = self.grammar.settings.get("spanning-only-rules", ()) if width < size else ()
                rules = [name for name in self._phrasal if name not in barred]
                edges = list(self._words(tuple(each.lower() for each in words[start:end]), start, end))
                for name in rules:
                    if (arity := self._arity(name)) > 1:
                        for row in _rows(chart, start, end, arity):
                            edges += self._apply(name, row)
                chart[start, end] = self._closed(edges, [name for name in rules if self._arity(name) == 1])
        return [each for each in chart[0, size] if each.derivation[3:] and self._fits(each.structure)]

    def _arity(self, name):
        return len(members(self._rules[name].arcs["ARGS"]))

    def _fits(self, structure):
        for root in self._roots:
            with suppress(Clash):
                work = Unification(self.grammar.types)
                work.unify(root, structure)
                return work.result(root)
        return None

    def _apply(self, name, row):
        """The mother in a list, or an empty list."""
        work, rule = Unification(self.grammar.types), self._rules[name]
        try:
            for place, edge in zip(members(rule.arcs["ARGS"]), row, strict=True):
                work.unify(place, edge.structure)
            mother = work.result(rule)
        except Clash:
            return []
        for feature in mother.arcs.keys() & self.grammar.settings.get("deleted-daughters", ()):
            mother.arcs[feature] = Node(self.grammar.types.named[TOP])
        self._edges += 1
        if self._edges > self._most_edges:
            raise OverBudget("there are too many edges")
        below = [each.derivation for each in row]
        return [Edge((name, below[0][1], below[-1][2], *below), mother)]

    def _closed(self, edges, unary):
        found = []
        for _ in range(self._most_unary):
            found += edges
            edges = [mother for edge in edges for name in unary for mother in self._apply(name, [edge])]
        if edges:
            raise OverBudget("unary rules go on and on")
        return found

    def _words(self, words, start, end):
        plain = [name for name in self._lexical if name not in self._affixing]
        for stem, chain in sorted(self._strippings(words)):
            for name in self._entries.get(stem[0], ()):
                node = entry = self.grammar.build(name)
                for feature in self.grammar.settings["orth-path"]:
                    node = node.arcs[feature]
                if tuple(each.type.lower() for each in members(node)) == stem:
                    edges = self._closed([Edge((name, start, end), entry)], plain)
                    for rule in chain:
                        edges = self._closed(
                            [new for old in edges for new in self._apply(rule, [old])], plain
                        )
                    yield from edges

    def _strippings(self, words):
        """Each stem, with the rules that lead from it to the words."""
        found = last = {(words, ())}
        for _ in range(int(self.grammar.settings.get("ortho-max-rules", [20])[0])):
            last = {(stem, (rule, *chain)) for form, chain in last for rule, stem in self._undo(form)}
            found = found | last
            if len(found) > 10 * self._most_edges:
                raise OverBudget("there are too many chains of affixes")
        return found

    def _undo(self, words):
        irregular = self.grammar.irregular
        yield from ((rule, (*words[:-1], stem)) for form, rule, stem in irregular if form == words[-1])
        for rule in self._lexical:
            is_prefix, pairs = self.grammar.affixes[rule] or (False, ())
            for old, new in (each for pair in pairs for each in self._spelt_out(*pair)):
                if is_prefix and words[0].startswith(new):
                    stem = (old + words[0].removeprefix(new), *words[1:])
                elif not is_prefix and words[-1].endswith(new):
                    stem = (*words[:-1], words[-1].removesuffix(new) + old)
                else:
                    continue
                if all(stem) and not any(row[1:] == [rule, stem[-1]] for row in irregular):
                    yield rule, stem

    def _spelt_out(self, *pair):
        """The pair with each choice of letters for its letter sets."""
        sides = [re.findall(r"\\.|!.|.", each) if each != "*" else [] for each in pair]
        names = sorted(self.grammar.letters.keys() & {*sides[0], *sides[1]})
        for letters in product(*(self.grammar.letters[name] for name in names)):
            chosen = dict(zip(names, letters, strict=True))
            yield [
                "".join(chosen.get(each, each.removeprefix("\\")) for each in side).lower() for side in sides
            ]


def _rows(chart, start, end, count):
    """All rows of so many edges that cover a span."""
    if count == 1:
        return [(each,) for each in chart[start, end]]
    return [
        (first, *rest)
        for middle in range(start + 1, end)
        for rest in _rows(chart, middle, end, count - 1)
        for first in chart[start, middle]
    ]
