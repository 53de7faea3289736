"""One parse, read out of a forest."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from subg.forest.conditions import Variable
from subg.forest.graph import Derivation
from subg.forest.tree import tree_of
from subg.inference.packed import Packed, PackedGraph
from subg.structures.analysed import Analysed, parts_of
from subg.structures.features import FeatureStructure
from subg.structures.tree import Tree
from subg.support.limits import timed


class Pick:
    """A parse as terms of its forest's circuit. It is unpacked only when asked, as a decoder shows few of many."""

    def __init__(self, packed: Packed, terms: Sequence[int]) -> None:
        self._packed = packed
        self._terms = terms

    @cached_property
    def derivation(self) -> Derivation:
        return self._packed.derivation(self._terms)

    @cached_property
    def tree(self) -> Tree | None:
        solver = self._packed.solver
        with timed(self._packed.limits):
            return tree_of(self.derivation, solver(self.derivation) if solver else {})

    @property
    def fragments(self) -> list[Hashable]:
        return self.derivation.fragments()

    @property
    def assignment(self) -> Mapping[Variable, int]:
        return dict(sorted(self.derivation.assignment.items()))

    @property
    def outline(self) -> Hashable:
        return self._packed.outline(self._terms)

    @property
    def templates(self) -> tuple[str, ...] | None:
        return self._packed.templates

    def alone(self) -> Packed | None:
        """A forest of just this parse, without weights."""
        packed = self._packed
        return PackedGraph(self.derivation.alone(), packed.ordering, packed.limits, solver=packed.solver)


class _Unpacked(NamedTuple):
    """A pick without its forest, which is far larger."""

    tree: Tree | None
    fragments: list[Hashable]
    assignment: Mapping[Variable, int]
    outline: Hashable
    templates: tuple[str, ...] | None = None

    def alone(self) -> None:
        return None


class Parse:
    """A tree with its feature structure: one assignment of the forest's variables."""

    def __init__(self, pick: Pick, score: float, log_z: float) -> None:
        self.pick = pick
        self.score = score + 0.0
        """The natural logarithm of the parse's weight."""
        self.probability = min(1.0, math.exp(score - log_z))
        """The parse's share of the weight of all parses."""

    @property
    def tree(self) -> Tree | None:
        """The constituent tree. A forest that holds no tree fragments has none."""
        return self.pick.tree

    @property
    def features(self) -> FeatureStructure | None:
        """The feature structure of the root."""
        return self.tree.features if self.tree else None

    @property
    def mrs(self) -> str | None:
        """The meaning in SimpleMRS, if the grammar is in TDL and has semantics."""
        return self.features.mrs if isinstance(self.features, Analysed) else None

    @property
    def derivation(self) -> str | None:
        """The rules and entries in DELPH-IN's format, UDF, if the grammar is in TDL."""
        return self.features.derivation if isinstance(self.features, Analysed) else None

    @property
    def labelled_tree(self) -> Tree | None:
        """The tree with the grammar's node labels, if the grammar is in TDL."""
        return self.features.labelled_tree if isinstance(self.features, Analysed) else None

    @property
    def fragments(self) -> list[Hashable]:
        return self.pick.fragments

    @property
    def assignment(self) -> Mapping[Variable, int]:
        """The values of the variables that were stated, or that stand for the parse's disjunctions."""
        return self.pick.assignment

    @property
    def outline(self) -> Hashable:
        """A key that two parses of one forest share just if they have the same tree. It is cheaper than the tree."""
        return self.pick.outline

    def __getstate__(self) -> dict[str, Any]:
        pick = _Unpacked(self.tree, self.fragments, self.assignment, self.outline, self.pick.templates)
        return vars(self) | {"pick": pick}

    def _repr_svg_(self) -> str | None:
        from subg.pictures.parses import draw_parse

        return draw_parse(parts_of(self.tree)).to_svg() if self.tree else None

    def __repr__(self) -> str:
        return f"<Parse {self.probability:.4g} {self.tree or self.fragments}>"


class Decoded(Parse):
    """A tree that a decoder chose. Its probability and score are the decoder's, and its fragments one parse's."""

    def __init__(
        self, parse: Parse, probability: float, log_z: float, samples: int | None = None, capped: bool = False
    ) -> None:
        super().__init__(parse.pick, log_z + math.log(probability) if probability else parse.score, log_z)
        self.samples = samples
        """How many derivations were drawn, if any were."""
        self.standard_error = math.sqrt(probability * (1 - probability) / samples) if samples else None
        """That of the probability, if it was estimated from samples."""
        self.capped = capped
        """Whether the decoder had to stop drawing before it was as sure of its first tree as it was asked to be."""
