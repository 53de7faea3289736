"""A forest with the same parses, whose fragments include the facts to be written."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from subg.forest.conditions import TRUE
from subg.forest.graph import Alternative, Context, Graph
from subg.forest.parts import Content
from subg.formats.prolog.constraints import Stated, constraints_of, marks_of, semforms
from subg.formats.prolog.facts import Name, Statement
from subg.formats.prolog.steps import Step, Steps, open_slots
from subg.formats.prolog.subtrees import Built, Subtrees, Target
from subg.formats.prolog.variables import Variables
from subg.support.limits import Limits, check_time, enforce
from subg.support.recursion import Recursive, run


class _Use(NamedTuple):
    """A node, with what its facts need to know of the parse above it. A parse decides that, so none is added."""

    node: int
    target: Target | None
    contents: tuple[Content, ...]
    """Of its open slots."""


class Stating:
    def __init__(self, graph: Graph, steps: Steps, subtrees: Subtrees, limits: Limits) -> None:
        self.graph = Graph(fragments=list(graph.fragments), variables=graph.variables)
        self.places: dict[Statement, int] = {}
        """Where each fact is among the fragments."""
        self._source = graph
        self._steps = steps
        self._subtrees = subtrees
        self._limits = limits
        self._variables = Variables(steps)
        self._open = open_slots(steps)
        self._copies: dict[_Use, int] = {}
        self._size = 0
        run(self._copy(_Use(len(graph.nodes) - 1, Target(None), ())))

    def _copy(self, use: _Use) -> Recursive[int]:
        alternatives = []
        for step in self._steps[use.node]:
            for alternative, uses in self._stated(use, step):
                children = []
                for each in uses:
                    children.append(self._copies[each] if each in self._copies else (yield self._copy(each)))
                alternatives.append(alternative._replace(children=tuple(children)))
        number = self._copies[use] = len(self.graph.nodes)
        self.graph.nodes.append(alternatives)
        if use.node in self._source.shared:
            self.graph.shared[number] = self._source.shared[use.node]
        return number

    def _stated(self, use: _Use, step: Step) -> Iterator[tuple[Alternative, list[_Use]]]:
        """One alternative for each way in which the step may fill the open slots of its children."""
        check_time()
        part, (_, fragments, given, *_) = step.part, step.alternative
        context = given or Context()
        slots = zip(self._open[use.node], use.contents, strict=True)
        decided = {part.slots[slot]: content for slot, content in slots}
        names = self._variables.of(use.node, step)
        built = self._subtrees.build(step, use.target, None if part.own is None else names[part.own][0])
        stated = [
            (self._place(fact), condition)
            for fact, condition in self._facts(use.node, step, names, decided, built)
        ]
        fragments += tuple(place for place, condition in stated if condition == TRUE)
        conditional = (*context.fragments, *(each for each in stated if each[1] != TRUE))

        asked = [[places[slot] for slot in self._open[child]] for child, places in step.below()]
        for condition, contents in step.cases((place for each in asked for place in each), decided):
            self._size += 1
            enforce(self._limits, "chart", self._size, "the forest to be written")
            no_goods = context.no_goods if condition == TRUE else (*context.no_goods, ~condition)
            whole = Context(context.variables, no_goods, conditional)
            uses = [
                _Use(child, target, tuple(contents[place] for place in places))
                for child, target, places in zip(step.alternative.children, built.below, asked, strict=True)
            ]
            yield Alternative((), fragments, whole if any(whole) else None), uses

    def _facts(
        self, node: int, step: Step, names: list[list[Name]], decided: dict[int, Content], built: Built
    ) -> Stated:
        yield from constraints_of(step, names, decided)
        yield from marks_of(self._source, node, step, built.node)
        yield from ((fact, TRUE) for fact in built.facts)
        if built.within and (word := built.within.word):
            terms = [each for form in step.part.forms for each in semforms(step, form, names, decided)]
            stretch = self._subtrees.stretch(word.start, word.end)
            # Readers take the first form of a word for its predicate.
            for term, condition in sorted(terms, key=lambda each: each[0][1] != word.predicate):
                yield ("semform_data", term[2], built.within.node, *stretch), condition

    def _place(self, fact: Statement) -> int:
        if (place := self.places.get(fact)) is None:
            place = self.places[fact] = self.graph.add_fragment(fact)
        return place
