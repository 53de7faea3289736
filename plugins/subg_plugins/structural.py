"""Feature templates that look at the shape of the tree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import subg


def at_least(least: int, option: str, value: int) -> int:
    if value < least:
        raise ValueError(f"{option} must be at least {least}")
    return value


def last_daughters(earlier: tuple[str, ...], daughter: str, most: int) -> tuple[str, ...]:
    """Only the last so many daughters are told apart, which keeps long repetitions packed."""
    sequence = (*earlier, daughter)
    return sequence if len(sequence) <= most else ("…", *sequence[len(sequence) - most :])


def local_tree(mother: str, daughters: tuple[str, ...]) -> str:
    return " ".join([mother, "->", *daughters])


def size_class(length: int) -> str:
    """Lengths in classes that grow wider."""
    return (
        str(length) if length <= 4 else next((f"≤{top}" for top in (7, 10, 15, 25) if length <= top), "long")
    )


def category(fragment: Any) -> Iterator[str]:
    """The category of each node."""
    if isinstance(fragment, subg.Phrase | subg.Word) and fragment.category:
        yield fragment.category


class Rule(subg.FeatureTemplate):
    """Each local tree, as a mother and its daughters' categories."""

    def __init__(self, *, daughters: int = 5, words: bool = True) -> None:
        self.daughters = at_least(1, "daughters", daughters)
        self.words = words

    def label(self, daughter: subg.Daughter) -> str:
        return daughter.category

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[str, ...]:
        if not isinstance(fragment, subg.Daughter):
            return ()
        return last_daughters(below[0] if len(below) > 1 else (), self.label(fragment), self.daughters)

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Phrase):
            yield local_tree(fragment.category, below[0] if below else ())
        elif isinstance(fragment, subg.Word) and fragment.category and self.words:
            yield f"{fragment.category} -> '{fragment.text}'"


class RuleInstance(Rule):
    """Each local tree with the function that each daughter bears."""

    def __init__(self, *, daughters: int = 5) -> None:
        super().__init__(daughters=daughters, words=False)

    def label(self, daughter: subg.Daughter) -> str:
        return f"{daughter.category}:{daughter.function}" if daughter.function else daughter.category


class BoundRule(RuleInstance):
    """Each rule with its attributes' values bound: Osborne's first template."""

    needs_instances = True

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Instance):
            yield local_tree(fragment.mother, fragment.daughters)
        yield from super().properties(fragment, below)


class Parent(subg.FeatureTemplate):
    """Each local tree with the category above it."""

    def __init__(self, *, daughters: int = 3) -> None:
        self.daughters = at_least(1, "daughters", daughters)

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The daughters' categories, and the local trees that wait to learn what is above them."""
        if isinstance(fragment, subg.Word):
            return (), (fragment.category,)
        if isinstance(fragment, subg.Phrase):
            return (), (local_tree(fragment.category, below[0][0] if below else ()),)
        categories, trees = below[0] if len(below) > 1 else ((), ())
        return last_daughters(categories, fragment.category, self.daughters), (*trees, *below[-1][1])[
            -self.daughters :
        ]

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        for tree in below[0][1] if isinstance(fragment, subg.Phrase) and below else ():
            yield f"{fragment.category} ^ {tree}"


class Attachment(subg.FeatureTemplate):
    """High and low attachment: how many phrases a daughter passes over on its way up."""

    def __init__(self, *, highest: int = 3) -> None:
        self.highest = at_least(1, "highest", highest)

    def summarize(self, fragment: Any, below: tuple[int, ...]) -> int:
        """How many phrases end with the last word."""
        if isinstance(fragment, subg.Word) or not below:
            return 0
        return min(self.highest, below[-1] + isinstance(fragment, subg.Phrase))

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if (
            isinstance(fragment, subg.Daughter)
            and len(below) > 1
            and below[1]
            and fragment.function != subg.HEAD
        ):
            yield "high" if below[0] else "low"
            yield f"{fragment.category} over {below[0]}"


class RightBranching(subg.FeatureTemplate):
    """How many phrases are their mother's last daughter, and how many are not."""

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> bool:
        """Whether the last daughter, or the node itself, is a phrase."""
        return below[-1] if isinstance(fragment, subg.Daughter) else isinstance(fragment, subg.Phrase)

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Phrase) and below and below[0]:
            yield "last"
        elif isinstance(fragment, subg.Daughter) and len(below) > 1 and below[0]:
            yield "not last"


class _Shape(NamedTuple):
    first: str = ""
    """The category of the first daughter."""
    conjunct: tuple[str, str, int] | None = None
    """The category, first daughter and length of the latest daughter that may be a conjunct."""
    follows_conjunction: bool = False


class Parallelism(subg.FeatureTemplate):
    """Whether neighbouring conjuncts are alike in category, in their first daughter and in length."""

    def __init__(self, *, conjunctions: str = "CC CONJ CONJP", punctuation: str = ", :") -> None:
        self.conjunctions = conjunctions.split()
        self.punctuation = punctuation.split()

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> _Shape:
        if not isinstance(fragment, subg.Daughter):
            return _Shape(below[0].first if isinstance(fragment, subg.Phrase) and below else "")
        so_far = below[0] if len(below) > 1 else _Shape(fragment.category)
        if fragment.category in self.conjunctions or fragment.category in self.punctuation:
            return so_far._replace(follows_conjunction=fragment.category in self.conjunctions)
        return _Shape(so_far.first, (fragment.category, below[-1].first, fragment.end - fragment.start))

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if not isinstance(fragment, subg.Daughter) or len(below) < 2 or below[0].conjunct is None:
            return
        if fragment.function == subg.CONJUNCT or below[0].follows_conjunction:
            earlier, first, length = below[0].conjunct
            yield "same category" if earlier == fragment.category else "other category"
            yield "same start" if first == below[1].first else "other start"
            yield f"lengths differ by {size_class(abs(length - fragment.end + fragment.start))}"


class Span(subg.FeatureTemplate):
    """The length of each phrase, its first and last words, and the words on both sides of each split."""

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[tuple[str, str], ...]:
        """The first and last word, each with its category."""
        if isinstance(fragment, subg.Word):
            return ((fragment.text.lower(), fragment.category),) * 2
        filled = [each for each in below if each]
        return (filled[0][0], filled[-1][1]) if filled else ()

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Phrase):
            yield f"{fragment.category} of {size_class(fragment.end - fragment.start)}"
            for side, (word, tag) in zip(("from", "to"), below[0] if below else (), strict=False):
                yield f"{fragment.category} {side} {word}"
                yield f"{fragment.category} {side} *{tag}"
        elif isinstance(fragment, subg.Daughter) and len(below) > 1 and all(below):
            (before, tag_before), (after, tag_after) = below[0][1], below[1][0]
            yield f"{fragment.category} after {before}"
            yield f"{fragment.category} at *{tag_before}|{after}"
            yield f"{fragment.category} at *{tag_before}|*{tag_after}"


@subg.hookimpl
def register_feature_templates(register: subg.Register) -> None:
    register("category", category)
    register("rule", Rule)
    register("rule-instance", RuleInstance)
    register("bound-rule", BoundRule)
    register("parent", Parent)
    register("attachment", Attachment)
    register("right-branching", RightBranching)
    register("parallelism", Parallelism)
    register("span", Span)
