"""What the workbench asks of a formalism that has no context-free backbone for it to search."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from subg.structures.tree import Tree

Constituents = dict[tuple[int, int], dict[str, int]]


class Explainer(ABC):
    """For one sentence. Each explanation is a list of lines."""

    words: Sequence[str]
    """What spans count. The grammar may have joined or split the tokens that it was given."""

    @abstractmethod
    def unknown_words(self) -> list[str]: ...

    @abstractmethod
    def constituents(self) -> Constituents: ...

    @abstractmethod
    def why_not(self) -> list[str]:
        """For a sentence whose words are all known."""

    @abstractmethod
    def why_value(self, tree: Tree, path: Sequence[str]) -> list[str]: ...

    @abstractmethod
    def is_rule(self, name: str) -> bool: ...

    @abstractmethod
    def why_rule(self, name: str, span: tuple[int, int] | None) -> list[str]:
        """Whether a rule applies over a span, by default the whole sentence; and if not, why."""
