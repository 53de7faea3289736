"""What a formalism offers the rest of subg, for one grammar."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from subg.chart.backbone import Backbone
from subg.chart.chart import Chart
from subg.chart.definition import Definition, Owner, Rule
from subg.chart.engine import Engine
from subg.chart.explainer import Explainer
from subg.chart.extraction import extract
from subg.chart.findings import Finding, Tracer, no_faults
from subg.chart.lattice import Guesses, Lattice, Lemmas, Span, Vocabulary
from subg.chart.multiwords import Analyzer, Multiwords
from subg.chart.phrases import Phrases
from subg.chart.skeletons import SkeletonEngine
from subg.chart.tokens import Tokens
from subg.chart.usage import Usage
from subg.forest.graph import Graph
from subg.inference.ordering import Ordering
from subg.inference.packed import Packed, PackedGraph
from subg.plugins import DEFAULT_ORDERING, Deferred, Plugins
from subg.support.limits import Limits, in_force

if TYPE_CHECKING:
    from random import Random

Tokenizer = Callable[[str], Iterable[Sequence[str]]]

# Past this many remembered results, the next sentence starts afresh. This keeps memory flat.
MOST_REMEMBERED = 800_000


@dataclass(frozen=True)
class Input:
    """A sentence as it is put to a parser."""

    parser: Parser
    tokens: Tokens
    root: str
    ignore_case: bool = False
    guesses: Guesses | None = field(default=None, hash=False)
    phrases: Phrases | None = field(default=None, hash=False)
    wanted: Literal["any", "whole", "fragments"] = "any"
    """Which parses to look for. With "any", fragments stand in if there is no whole parse."""

    most_alternatives: int | None = None
    """A tighter limit on the chart, for an attempt that may be given up."""

    @property
    def limits(self) -> Limits:
        limits = self.parser.limits
        return replace(limits, chart=min(limits.chart, self.most_alternatives or limits.chart))

    @cached_property
    def lattice(self) -> Lattice:
        return self.parser.look_up(self)

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens.first)


class Parsed(NamedTuple):
    packed: Packed
    in_fragments: bool = False
    """Whether these are rows of phrases, because the root category has no parse."""
    pruned: bool = False


class Parser(ABC):
    """A formalism must parse. The rest is given here as it is for rules without feature structures.

    A `cached_property` holds what is remembered from sentence to sentence, and may be dropped at any time.
    """

    ungrammatical: frozenset[str] = frozenset()
    """The optimality marks that flag a parse as ungrammatical."""
    can_explain = True
    """False if something is built over nearly every span, which would explain nothing."""
    has_backbone = True
    """False if its rules name no categories. It then has an `explainer` and `proposals`."""
    weighs_tags = True
    """False if it does not parse from `Input.lattice`, and so takes just one tag for a token."""
    has_fragments = False
    """Whether it falls back to fragments, and heeds `Input.wanted`."""
    has_own_node_features = False
    """Whether each node has features of its own, and not a part of the root's."""
    is_analysed = False
    """Whether the structure of each parse is `Analysed`."""
    ranking: Mapping[str, Any] = MappingProxyType({})
    """The choices for training that suit its forests, under the keys of a `ranking.toml`."""
    tagger: Lemmas | None = None

    def __init__(
        self,
        definition: Definition[Any],
        analyzer: Analyzer | None = None,
        multiwords: Multiwords | None = None,
    ) -> None:
        """Whoever loads the grammar sets `plugins`, `ordering` and `limits`, before any sentence comes."""
        self.definition = definition
        self.vocabulary = Vocabulary(definition, analyzer, multiwords)
        self.tokenizer: Tokenizer | None = None
        self.transducers: Sequence[Path] = ()
        """The files of the tokenizer and the analyzer, which the fingerprint leaves out."""
        self.plugins = Plugins()
        self.ordering: Ordering = Deferred(self.plugins, "ordering", DEFAULT_ORDERING)
        self.limits = in_force()

    # Parsing

    @abstractmethod
    def parse(self, input: Input) -> Parsed: ...

    def possible_roots(self) -> Collection[str]:
        return self.definition.categories

    def rooted(self, root: str) -> Parser | None:
        """The parser for a root that is written with features, if this is one and the formalism allows it."""
        return None

    def look_up(self, input: Input) -> Lattice:
        lattice = self.vocabulary.lattice(input.tokens, input.ignore_case, input.guesses, self.tagger)
        return replace(lattice, phrases=input.phrases)

    def packed(self, graph: Graph, **options: Any) -> PackedGraph:
        return PackedGraph(graph, self.ordering, self.limits, **options)

    def has_structures(self) -> bool:
        """False if it is known that every feature structure is empty."""
        return True

    @cached_property
    def backbone(self) -> Backbone:
        """It knows categories alone, as explanations need."""
        return Backbone(self.definition.rules)

    def forget(self) -> None:
        for name in vars(self).keys() - self.__getstate__().keys():
            del vars(self)[name]

    def __getstate__(self) -> dict[str, Any]:
        """What is remembered is large, and some of it goes by the addresses of objects."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    # Learning

    def instance_categories(self) -> Mapping[str, str]:
        """Where rules and entries have names, by which treebanks record derivations: the category of each."""
        return {}

    # Explaining

    def explainer(self, input: Input) -> Explainer | None:
        """If there is one, the workbench asks it, and none of the three methods below."""
        return None

    def constituents(self, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        """How many edges of each category can be built over each span, whether or not a parse uses them."""
        found = self._constituents(self.grower(), lattice, limits)
        return {span: dict.fromkeys(categories, 1) for span, categories in found.items()}

    def _constituents(self, engine: Engine, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        chart = Chart(engine, limits)
        chart.parse(self.backbone.useful(lattice, None), "", keep=True)
        return chart.constituents()

    def skeletons(self, input: Input, most: int) -> Packed:
        """The trees that a sentence has when feature structures are ignored, in at most so many alternatives."""
        limits = replace(self.limits, chart=min(self.limits.chart, most))
        chart = Chart(SkeletonEngine(self.definition.rules, self.backbone), limits)
        top = chart.parse(self.backbone.useful(input.lattice, input.root), input.root)
        return PackedGraph(extract(top, input.lattice), self.ordering, limits)

    def tracer(self, root: str) -> Tracer:
        return no_faults

    # Checking and listing

    def listed_rules(self) -> Sequence[Rule[Any]]:
        """The rules as a user is shown them."""
        return self.definition.rules

    def roots(self) -> list[str]:
        """The categories that a whole sentence may have, unless another is asked for."""
        return [self.definition.root]

    def usage(self) -> Usage:
        return Usage()

    def findings(self) -> Iterable[Finding]:
        """The mistakes that are this formalism's own."""
        return ()

    def attributes(self) -> Iterable[str]:
        return self.usage().attributes

    @abstractmethod
    def spell(self, owner: Owner, word: str = "") -> str:
        """A rule, or an entry of a word, in the grammar's notation."""

    # Generating

    def proposals(self, root: str, max_words: int, random: Random) -> Iterable[str]:
        """Without a backbone, this serves instead of `grower`: likely sentences, and "" for a vain attempt."""
        return ()

    def grower(self) -> Engine:
        """An engine that builds phrases with no sentence to guide it."""
        return SkeletonEngine(self.definition.rules, self.backbone)
