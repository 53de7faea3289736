"""Stochastic unification-based grammars: packed parsing, exact inference and ranking.

These names are the whole public API. Each is imported when first used, which keeps start-up short.
"""

from __future__ import annotations

import sys

from subg.moved import MOVED, Forwarder

# Until the command's `main` runs, Ctrl-C gives a traceback, so not even `typing` is imported.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from subg.chart.tokens import TokenLattice as TokenLattice
    from subg.console.running import run as run
    from subg.forest.conditions import Condition as Condition
    from subg.forest.conditions import Variable as Variable
    from subg.forest.fragments import CONJUNCT as CONJUNCT
    from subg.forest.fragments import HEAD as HEAD
    from subg.forest.fragments import Daughter as Daughter
    from subg.forest.fragments import Fact as Fact
    from subg.forest.fragments import Function as Function
    from subg.forest.fragments import Instance as Instance
    from subg.forest.fragments import Mark as Mark
    from subg.forest.fragments import Phrase as Phrase
    from subg.forest.fragments import Tag as Tag
    from subg.forest.fragments import Weight as Weight
    from subg.forest.fragments import Word as Word
    from subg.formalisms.hpsg.brew.model import TypeModel as TypeModel
    from subg.formalisms.hpsg.brew.model import load_type_model as load_type_model
    from subg.formalisms.hpsg.signature import Signature as Signature
    from subg.formalisms.hpsg.signature import load_signature as load_signature
    from subg.formalisms.hpsg.structures import TypedStructure as TypedStructure
    from subg.formalisms.productions.builder import GrammarBuilder as GrammarBuilder
    from subg.formats.treebank import read_trees as read_trees
    from subg.grammar.grammar import Grammar as Grammar
    from subg.grammar.grammar import load_grammar as load_grammar
    from subg.grammar.sentence import SentenceForest as SentenceForest
    from subg.grammar.sources import GrammarSource as GrammarSource
    from subg.hookspecs import Register as Register
    from subg.hookspecs import hookimpl as hookimpl
    from subg.inference.builder import ForestBuilder as ForestBuilder
    from subg.inference.forest import Forest as Forest
    from subg.inference.ordering import DependencyGraph as DependencyGraph
    from subg.inference.parse import Parse as Parse
    from subg.learning.evaluation import cross_validate as cross_validate
    from subg.learning.evaluation import evaluate as evaluate
    from subg.learning.model import Model as Model
    from subg.learning.model import load_model as load_model
    from subg.learning.objective import Objective as Objective
    from subg.learning.objective import Penalty as Penalty
    from subg.learning.objective import PropertyTable as PropertyTable
    from subg.learning.templates import FeatureTemplate as FeatureTemplate
    from subg.learning.training import train as train
    from subg.plugins import Plugins as Plugins
    from subg.storing import load_forest as load_forest
    from subg.storing import save_forest as save_forest
    from subg.structures.features import FeatureStructure as FeatureStructure
    from subg.structures.sequences import TupleOrSet as TupleOrSet
    from subg.structures.tree import Tree as Tree
    from subg.support.conversions import read_cached as read_cached
    from subg.support.errors import DataError as DataError
    from subg.support.errors import GrammarError as GrammarError
    from subg.support.errors import LimitError as LimitError
    from subg.support.errors import NoParseError as NoParseError
    from subg.support.errors import PluginError as PluginError
    from subg.support.errors import SubgError as SubgError
    from subg.support.files import read_bytes as read_bytes
    from subg.support.files import read_text as read_text
    from subg.support.limits import Limits as Limits

_MODULES = {
    "chart.tokens": "TokenLattice",
    "console.running": "run",
    "forest.conditions": "Condition Variable",
    "forest.fragments": "CONJUNCT HEAD Daughter Fact Function Instance Mark Phrase Tag Weight Word",
    "formalisms.hpsg.brew.model": "TypeModel load_type_model",
    "formalisms.hpsg.signature": "Signature load_signature",
    "formalisms.hpsg.structures": "TypedStructure",
    "formalisms.productions.builder": "GrammarBuilder",
    "formats.treebank": "read_trees",
    "grammar.grammar": "Grammar load_grammar",
    "grammar.sentence": "SentenceForest",
    "grammar.sources": "GrammarSource",
    "hookspecs": "Register hookimpl",
    "inference.builder": "ForestBuilder",
    "inference.forest": "Forest",
    "inference.ordering": "DependencyGraph",
    "inference.parse": "Parse",
    "learning.evaluation": "cross_validate evaluate",
    "learning.model": "Model load_model",
    "learning.objective": "Objective Penalty PropertyTable",
    "learning.templates": "FeatureTemplate",
    "learning.training": "train",
    "plugins": "Plugins",
    "storing": "load_forest save_forest",
    "structures.features": "FeatureStructure",
    "structures.sequences": "TupleOrSet",
    "structures.tree": "Tree",
    "support.conversions": "read_cached",
    "support.errors": "DataError GrammarError LimitError NoParseError PluginError SubgError",
    "support.files": "read_bytes read_text",
    "support.limits": "Limits",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)
    sys.meta_path.insert(0, Forwarder())

    def __getattr__(name: str) -> Any:
        import importlib

        if name in ("dop", "testing") or f"subg.{name}" in MOVED:
            return importlib.import_module(f"subg.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'subg' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"subg.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
