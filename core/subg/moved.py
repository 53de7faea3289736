"""Modules that held a public name in a release, and still import under that name.

Tracebacks, editors and pickles all show where a class was defined, so programs have come to use these paths.
"""

from __future__ import annotations

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_BREW = (
    "branching completion counts evidence example mass model parameters renormalizing sampling space training"
)

MOVED = {
    "subg.errors": "subg.support.errors",
    "subg.files": "subg.support.files",
    "subg.limits": "subg.support.limits",
    "subg.grammar.structures": "subg.structures.features",
    "subg.hierarchy": "subg.formalisms.hpsg",
    **{f"subg.hierarchy.{name}": f"subg.formalisms.hpsg.brew.{name}" for name in _BREW.split()},
    "subg.chart.parser": "subg.grammar.grammar",
    "subg.loading": "subg.grammar.grammar",
    "subg.dop.decoding": "subg.formalisms.dop.decoding",
    "subg.dop.forest": "subg.formalisms.dop.grammar",
    "subg.dop.grammar": "subg.formalisms.dop.grammar",
    "subg.dop.induction": "subg.formalisms.dop.induction",
}


def _new_name(name: str) -> str | None:
    package, _, module = name.rpartition(".")
    return MOVED.get(name) or (f"{MOVED[package]}.{module}" if package in MOVED else None)


class Forwarder:
    """A module finder. It must come first, or a module of a moved package would be run a second time."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _new_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_new_name(module.__name__) or "")
