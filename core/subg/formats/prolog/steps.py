"""The alternatives that a forest's optimal parses use, each with its part of the f-structure."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from subg.forest.conditions import Condition, Variable, all_of
from subg.forest.fragments import TreeFragment
from subg.forest.graph import Alternative
from subg.forest.parts import Cases, Content, Describing, Part, Sort
from subg.inference.packed import Packed
from subg.support.limits import check_time


class Step(NamedTuple):
    alternative: Alternative
    in_tree: TreeFragment | None
    part: Part
    variables: Sequence[Variable]

    def below(self) -> Iterator[tuple[int, Sequence[int]]]:
        """Each child, with the places of its slots."""
        children = self.alternative.children
        return zip(children, self.part.below or [()] * len(children), strict=True)

    def may_hold(self, place: int) -> set[Content]:
        content = self.part.contents[place]
        return set(content.contents.values()) if isinstance(content, Cases) else {content}

    def cases(
        self, places: Iterable[int], decided: dict[int, Content]
    ) -> Iterator[tuple[Condition, dict[int, Content]]]:
        """Each way in which these places can be filled. `decided` has what the open ones hold."""

        def closed(place: int, content: Content) -> Content:
            return decided[place] if content is Sort.OPEN else content

        certain: dict[int, Content] = {}
        varying: dict[int, dict[int, dict[int, Content]]] = {}
        for place in places:
            if isinstance(content := self.part.contents[place], Cases):
                for value, each in content.contents.items():
                    varying.setdefault(content.variable, {}).setdefault(value, {})[place] = closed(
                        place, each
                    )
            else:
                certain[place] = closed(place, content)
        options = []
        for variable, by_value in varying.items():
            alike: dict[tuple[tuple[int, Content], ...], list[int]] = {}
            for value, contents in by_value.items():
                alike.setdefault(tuple(contents.items()), []).append(value)
            options.append([(self.variables[variable].equals(*each), row) for row, each in alike.items()])
        for picked in product(*options):
            check_time()
            filled = certain | {place: content for _, row in picked for place, content in row}
            yield all_of(condition for condition, _ in picked), filled


Steps = dict[int, list[Step]]
"""By forest node, from the bottom up."""


def steps_of(packed: Packed, describer: Describing | None) -> Steps:
    graph, circuit = packed.graph, packed.circuit.pruned()
    labels = (circuit.labels[each] for each in set(circuit.label))
    steps: Steps = {}
    for node, choice in sorted((each.subject, each.choice) for each in labels if type(each.subject) is int):
        check_time()
        alternative = graph.nodes[node][choice]
        first = graph.fragments[alternative.fragments[0]] if alternative.fragments else None
        part, variables = describer.part(alternative.note) if describer else (Part(), ())
        in_tree = first if isinstance(first, TreeFragment) else None
        steps.setdefault(node, []).append(Step(alternative, in_tree, part, variables))
    return steps


def open_slots(steps: Steps) -> dict[int, list[int]]:
    """For each node, the slots whose content is written in or below it, though it is decided above."""
    asked: dict[int, list[int]] = {}
    for node, alternatives in steps.items():
        slots: set[int] = set()
        for step in alternatives:
            part = step.part
            used = {value for _, _, value in part.arcs} | {member for _, member in part.members}
            used.update(places[slot] for child, places in step.below() for slot in asked[child])
            for form in part.forms:
                arguments = (each.place for each in (*form.thematic, *form.nonthematic))
                used.update([form.name], (place for place in arguments if place is not None))
            slots.update(part.slots.index(place) for place in used if Sort.OPEN in step.may_hold(place))
        asked[node] = sorted(slots)
    return asked
