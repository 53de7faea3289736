"""Which features can make a unification fail. The others, such as most SEM values, stay out of edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from subg.formalisms.productions.terms import Pattern, Value, variables_of
from subg.structures.terms import Term, Var

Path = tuple[str, ...]
Place = tuple[str, Path]
"""A category, and a path in its feature structure."""

# A longer path is cut short, which keeps all that lies under it. That bounds the analysis.
_DEPTH = 3
_SHAPE = ""
"""As a last step: it matters that the value is a structure, whatever it holds."""


class Relevance:
    def __init__(self, productions: Iterable[tuple[str, Pattern, Sequence[tuple[str, Pattern]]]]) -> None:
        """Each production is its category, its pattern, and its daughters."""
        self.tested: dict[str, set[Path]] = {}
        self._leads: dict[str, set[Path]] = {}
        flows: dict[tuple[str, str], list[tuple[Path, bool, list[Place]]]] = {}
        agenda: dict[Place, None] = {}
        for category, mother, daughters in productions:
            sources: dict[Var, list[Place]] = {}
            for daughter, pattern in daughters:
                for path, value in pattern.walk():
                    for variable in variables_of(value):
                        sources.setdefault(variable, []).append((daughter, path))
                    if not isinstance(value, Var):
                        agenda[daughter, (*path, _SHAPE) if isinstance(value, Pattern) else path] = None
            # A variable that joins two places tests both, and so does one that anything else depends on.
            for places in sources.values():
                agenda.update(dict.fromkeys(places if len(places) > 1 else ()))
            for path, value in mother.walk() if sources else ():
                for variable in variables_of(value):
                    if variable in sources:
                        whole = isinstance(value, Term | Pattern)
                        flows.setdefault((category, path[0]), []).append((path, whole, sources[variable]))

        stack = list(agenda)
        while stack:
            category, path = stack.pop()
            path = path[:_DEPTH]
            if path in self.tested.setdefault(category, set()):
                continue
            self.tested[category].add(path)
            self._leads.setdefault(category, set()).update(path[:end] for end in range(1, len(path)))
            for origin, whole, places in flows.get((category, path[0]), ()):
                if path[: len(origin)] == origin[: len(path)]:
                    rest = () if whole else path[len(origin) :]
                    stack += [(daughter, (*start, *rest)) for daughter, start in places]

    def prune(self, category: str, pattern: Pattern, path: Path = ()) -> Pattern:
        """The pattern without the features that nothing tests."""
        tested, leads = self.tested.get(category, ()), self._leads.get(category, ())
        features: dict[str, Value] = {}
        for feature, value in pattern.features.items():
            here = (*path, feature)
            if here in tested or (isinstance(value, Pattern) and _has_tag(value)):
                features[feature] = value
            elif here in leads:
                features[feature] = self.prune(category, value, here) if isinstance(value, Pattern) else value
        return Pattern(features, pattern.tag)


def _has_tag(pattern: Pattern) -> bool:
    return bool(pattern.tag) or any(isinstance(value, Pattern) and value.tag for _, value in pattern.walk())
