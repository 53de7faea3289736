"""Feature templates, and applying them to a forest."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from types import GeneratorType
from typing import Any, TypeVar

from subg.components import Choice, Component, Given, split_choices
from subg.forest.fragments import Instance, Tag, TreeFragment, Valued
from subg.forest.refine import refine
from subg.inference.forest import Forest, derived
from subg.inference.instances import with_instances
from subg.inference.parse import Parse
from subg.plugins import Plugins, component_for
from subg.support.errors import SubgError
from subg.support.limits import timed

Properties = Iterable[str] | Mapping[str, float]
"""Names, each with the value 1, or names with their values."""
Values = tuple[tuple[str, float], ...]
F = TypeVar("F", bound=Forest)

OFFSET: Any = None
"""Stands in a row where a name would, for a score that no weight multiplies."""

_MOST_REMEMBERED = 1 << 17


class FeatureTemplate:
    """Gives the fragments of a parse their properties. A parse's value of a property is their sum."""

    needs_instances = False
    """Whether forests should be given `Instance` fragments, which takes time and splits nodes."""

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Properties:
        """`below` holds the summaries of a tree fragment's children, if the template makes summaries."""
        raise NotImplementedError

    def summarize(self, fragment: TreeFragment, below: tuple[Any, ...]) -> Hashable:
        """Override this to pass something up the tree. Nodes are split by it, so keep it small.

        A `Word` has no children. A `Daughter` has the daughters before it, if there are any, and then
        the word or phrase itself. A `Phrase` has its daughters, as one child.
        """
        return None


class _Function(FeatureTemplate):
    def __init__(self, function: Callable[[Any], Properties]) -> None:
        self.function = function

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Properties:
        return self.function(fragment)


def template_of(component: Component, choice: Choice) -> FeatureTemplate:
    made = component.make(choice.options)
    return made if isinstance(made, FeatureTemplate) else _Function(made)


def values_of(found: Properties | None, prefix: str = "") -> Values:
    """What a template gave, as names with their values."""
    # A generator is the usual case, and much quicker to test for than a Mapping.
    if isinstance(found, GeneratorType) or not isinstance(found, Mapping):
        return tuple([(prefix + name, 1.0) for name in ([found] if isinstance(found, str) else found or ())])
    values = tuple([(prefix + name, float(value)) for name, value in found.items() if value])
    if not all(math.isfinite(value) for _, value in values):
        raise ValueError("the value of a property must be finite")
    return values


class _Applied:
    """A template, with its results checked and named after it."""

    def __init__(self, component: Component, choice: Choice, prefix: str) -> None:
        self.template = template_of(component, choice)
        self.summarizes = type(self.template).summarize is not FeatureTemplate.summarize
        self.component = component
        self.prefix = prefix

    def step(self, fragment: Any, below: tuple[Any, ...]) -> tuple[Hashable, Values]:
        try:
            values = values_of(self.template.properties(fragment, below), self.prefix)
            summary = self.template.summarize(fragment, below) if isinstance(fragment, TreeFragment) else None
            hash(summary)
        except SubgError:
            raise
        except Exception as error:
            raise self.component.failure(error) from error
        return summary, values


class _Summarizer:
    """The templates that make summaries, at work on one forest.

    A node that one template splits repeats the work of all the others. So each template's results are
    kept, and its summaries are numbered, which makes them quick to look up.
    """

    def __init__(self, templates: Sequence[_Applied]) -> None:
        self._templates = templates
        self._numbers: dict[Hashable, int] = {}
        self._summaries: list[Hashable] = []
        self._rows: list[Values] = []
        self._results: dict[TreeFragment, list[dict[tuple[int, ...], tuple[int, int]]]] = {}
        self._valued: dict[tuple[int, ...], Valued | None] = {}

    def __call__(self, fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, Valued | None]:
        if (results := self._results.get(fragment)) is None:
            results = self._results[fragment] = [{} for _ in self._templates]
        keys = list(zip(*filter(None, below), strict=True)) or [()] * len(results)
        found = list(map(dict.get, results, keys))
        while None in found:
            at = found.index(None)
            found[at] = results[at][keys[at]] = self._step(self._templates[at], fragment, keys[at])
        summaries, rows = zip(*found, strict=True)
        if rows not in self._valued:
            values = sum(map(self._rows.__getitem__, rows), ())
            self._valued[rows] = Valued(values, is_given=False) if values else None
        return summaries, self._valued[rows]

    def _step(self, template: _Applied, fragment: TreeFragment, below: tuple[int, ...]) -> tuple[int, int]:
        summary, values = template.step(fragment, tuple(map(self._summaries.__getitem__, below)))
        # True equals 1, so one template must never be handed the summary of another.
        number = self._numbers.setdefault((template, summary), len(self._summaries))
        if number == len(self._summaries):
            self._summaries.append(summary)
        row = self._numbers.setdefault(values, len(self._rows))
        if row == len(self._rows):
            self._rows.append(values)
        return number, row


def _is_made(fragment: Hashable) -> bool:
    return isinstance(fragment, Instance) or (isinstance(fragment, Valued) and not fragment.is_given)


class Templates:
    """Some templates together. A property's name begins with that of its template."""

    def __init__(self, choices: Given | Iterable[Given | Choice], plugins: Plugins) -> None:
        self.choices: list[Choice] = []
        self._applied: list[_Applied] = []
        if isinstance(choices, str):
            choices = split_choices(choices)
        for given in choices if isinstance(choices, Iterable) else [choices]:
            choice = Choice.read(given, "features")
            component = component_for(plugins, "features", choice)
            earlier = sum(each.name == choice.name for each in self.choices)
            self.choices.append(component.settle(choice.options))
            self._applied.append(
                _Applied(component, choice, f"{choice.name}{f'#{earlier + 1}' if earlier else ''} ")
            )
        self.components = [each.component for each in self._applied]
        self._summarizing = [each for each in self._applied if each.summarizes]
        self.values = lru_cache(maxsize=_MOST_REMEMBERED)(self._values)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """With their options."""
        return tuple(map(str, self.choices))

    @property
    def are_local(self) -> bool:
        """Whether the fragments that a parser makes show all their properties."""
        return not any(each.summarizes or each.template.needs_instances for each in self._applied)

    def fragments_of(self, parse: Parse) -> list[Hashable]:
        """Those that a parse would have in a refined forest, whichever forest it is from."""
        if parse.pick.templates == self.names:
            return parse.fragments
        if self.are_local:
            return [each for each in parse.fragments if not _is_made(each)]
        if (alone := parse.pick.alone()) is None:
            raise SubgError(
                "this parse was pickled without its forest, which the model's templates need",
                hint="take the parse from model.rank(forest) before it is pickled",
            )
        return self.refine(Forest(alone)).best().fragments

    def refine(self, forest: F) -> F:
        """The same parses, in a forest where every property belongs to a fragment.

        Parses with a cycle are left out, since nothing keeps a model's weights from diverging there.
        """
        forest = forest.without_cycles()
        if any(map(_is_made, forest.packed.fragments)):  # It has been ranked before.
            graph = forest.packed.graph
            blanked = [Valued(()) if _is_made(each) else each for each in graph.fragments]
            forest = derived(forest, replace(graph, fragments=blanked))
        if any(each.template.needs_instances for each in self._applied):
            forest = with_instances(forest)
        if not self._summarizing:
            return forest
        with timed(forest.packed.limits):
            return derived(forest, refine(forest.packed.graph, _Summarizer(self._summarizing)))

    def row(self, fragment: Hashable) -> Values:
        """What training must know of a fragment: its properties, or else its fixed score."""
        return ((OFFSET, fragment.score),) if type(fragment) is Tag else self.values(fragment)

    def _values(self, fragment: Hashable) -> Values:
        """The properties of a fragment of a refined forest."""
        if isinstance(fragment, Valued):
            return fragment.values
        if isinstance(fragment, Tag):
            return ()  # A model adds its score as it is.
        in_tree = isinstance(fragment, TreeFragment)
        applying = (each for each in self._applied if not (in_tree and each.summarizes))
        return tuple([pair for each in applying for pair in each.step(fragment, ())[1]])
