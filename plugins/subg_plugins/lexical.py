"""Feature templates that look at words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import subg
from subg_plugins.classes import classifier, lexical_type
from subg_plugins.derivational import Ancestors, Boundaries, DaughterHeads, Siblings, TypeNgrams
from subg_plugins.entities import Entities
from subg_plugins.heads import Headed, HeadFinder
from subg_plugins.structural import at_least, last_daughters, local_tree


class HeadToHead(subg.FeatureTemplate):
    """Each dependency: the governor, the dependent's head and, for a preposition, its object."""

    def __init__(self, *, heads: str = "penn", prepositional: str = "PP", before: int = 3) -> None:
        """Of the dependents that come before their governor, the nearest `before` are paired with it."""
        self.finder = HeadFinder(heads, prepositional, at_least(0, "before", before))

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> Headed:
        return self.finder.step(fragment, below)[0]

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if not isinstance(fragment, subg.Daughter | subg.Phrase):
            return
        summary, dependents = self.finder.step(fragment, below)
        for function, _, head, _, obj in dependents:
            # The governor's category stands in for words that training never saw.
            for governor in (summary.head, f"*{summary.tag}"):
                yield f"{governor} {function} {head}"
                if obj:
                    yield f"{governor} {function} {head} {obj}"
            yield f"{summary.head} {function} *"


class WordClasses(HeadToHead):
    """Each dependency, with lexical types and classes in place of its words."""

    def __init__(
        self, *, classes: str = "stem", heads: str = "penn", prepositional: str = "PP", before: int = 3
    ) -> None:
        super().__init__(heads=heads, prepositional=prepositional, before=before)
        self.class_of = classifier(classes)

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if not isinstance(fragment, subg.Daughter | subg.Phrase):
            return
        summary, dependents = self.finder.step(fragment, below)
        for function, category, head, tag, obj in dependents:
            own_type = f"*{lexical_type(summary.tag, summary.head)}"
            for governor in (own_type, f"{own_type}/{self.class_of(summary.head)}"):
                yield f"{governor} {function} *{lexical_type(tag, head)}"
                if obj and category.partition("[")[0] in self.finder.prepositional:
                    # Prepositions are few, and each behaves in its own way.
                    yield f"{governor} {function} {head.lower()}"
                    yield f"{governor} {function} {head.lower()} /{self.class_of(obj)}"
                else:
                    yield f"{governor} {function} /{self.class_of(head)}"


class OwnHead(subg.FeatureTemplate):
    """Each local tree with its own head word."""

    def __init__(self, *, heads: str = "penn", daughters: int = 5) -> None:
        self.finder = HeadFinder(heads, "", 3)
        self.daughters = at_least(1, "daughters", daughters)

    def label(self, fragment: subg.Daughter, daughter: Headed) -> str:
        return fragment.category

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[Headed, tuple[str, ...]]:
        headed, _ = self.finder.step(fragment, tuple(each[0] for each in below))
        if not isinstance(fragment, subg.Daughter):
            return headed, ()
        return headed, last_daughters(
            below[0][1] if len(below) > 1 else (), self.label(fragment, below[-1][0]), self.daughters
        )

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Phrase) and below and (head := self.summarize(fragment, below)[0].head):
            yield local_tree(f"{fragment.category}:{head}", below[0][1])


class PrepositionHead(OwnHead):
    """Each local tree that has a PP daughter, with that daughter's head word."""

    def __init__(self, *, heads: str = "penn", daughters: int = 4, prepositional: str = "PP") -> None:
        super().__init__(heads=heads, daughters=daughters)
        self.prepositional = prepositional.split()

    def label(self, fragment: subg.Daughter, daughter: Headed) -> str:
        is_wanted = fragment.category.partition("[")[0] in self.prepositional
        return f"{fragment.category}:{daughter.head}" if is_wanted else fragment.category

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Phrase) and below and any(":" in each[1:] for each in below[0][1]):
            yield local_tree(fragment.category, below[0][1])


@subg.hookimpl
def register_feature_templates(register: subg.Register) -> None:
    register("head-to-head", HeadToHead)
    register("word-classes", WordClasses)
    register("own-head", OwnHead)
    register("pp-head", PrepositionHead)
    register("ancestors", Ancestors)
    register("siblings", Siblings)
    register("daughter-heads", DaughterHeads)
    register("type-ngrams", TypeNgrams)
    register("boundaries", Boundaries)
    register("entities", Entities)
