"""Listing the trees of a sentence."""

from functools import cache
from typing import NamedTuple

from tests.oracle.lfg.notation import Anchor, Relation, parts, spaced

HEAD = Relation("=", Anchor("^"), Anchor("!"))


class Tree(NamedTuple):
    category: str
    start: int
    end: int
    word: str | None
    schemata: tuple
    """Those of the word."""
    daughters: tuple
    """Each tree with its schemata."""

    def __str__(self):
        return f"({self.category} {self.word or spaced(tree for tree, _ in self.daughters)})"


def trees(grammar, words, spend):
    """`spend` is called for each phrase that is built."""

    def ways(number, position, start, end):
        """Each way to share the span among the daughters of a rule, from this position on."""
        daughters = grammar.rules[number].daughters
        if position == len(daughters):
            yield from [()] * (start == end)
            return
        daughter = daughters[position]
        if daughter.repeat in ("?", "*"):
            yield from ways(number, position + 1, start, end)
        # Only a written annotation tells two daughters of one category apart.
        place = (number, position) if daughter.schemata else None
        for stop in range(start + 1, end + 1):
            rests = list(ways(number, position + 1, stop, end))
            if daughter.repeat in ("*", "+"):
                rests += ways(number, position, stop, end)
            yield from (((daughter.category, start, stop, place), *rest) for rest in dict.fromkeys(rests))

    @cache
    def annotation(place):
        written = grammar.rules[place[0]].daughters[place[1]].schemata if place else ()
        return written if Anchor("!") in parts(written) else (HEAD, *written)

    @cache
    def phrases(category, start, end, chain):
        if category in chain:
            return []
        found = [
            Tree(category, start, end, entry.word, entry.schemata, ())
            for entry in grammar.entries
            if (entry.word, entry.category, end) == (words[start], category, start + 1)
        ]
        numbers = [number for number, rule in enumerate(grammar.rules) if rule.mother == category]
        for way in dict.fromkeys(way for number in numbers for way in ways(number, 0, start, end)):
            above = () if way[1:] else (*chain, category)
            rows = [()]
            for name, first, last, place in way:
                below = phrases(name, first, last, above) if rows else ()
                rows = [(*row, (tree, annotation(place))) for row in rows for tree in below]
            for row in rows:
                spend()
                found.append(Tree(category, start, end, None, (), row))
        return found

    return phrases("S", 0, len(words), ())
