"""Typed structures as they are drawn."""

from __future__ import annotations

from subg.structures.features import FeatureStructure


class Sketch(FeatureStructure):
    """A type over some of its attributes, or a list."""

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading
        self.is_list = False

    def __bool__(self) -> bool:
        return True

    def _as_plain(self) -> FeatureStructure:
        return self
