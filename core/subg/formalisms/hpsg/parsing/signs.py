"""The feature structures of a parse, and all that is read off them. Nothing is made until it is used."""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, cast

from subg.forest.graph import Derivation
from subg.formalisms.hpsg.abridging import abridged
from subg.formalisms.hpsg.cells import Cells, Kinds, Node
from subg.formalisms.hpsg.parsing.analysis import Analysis
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.labels import Labels
from subg.formalisms.hpsg.parsing.spans import Spans
from subg.formalisms.hpsg.parsing.udf import write_udf
from subg.formalisms.hpsg.semantics.extraction import Semantics
from subg.formalisms.hpsg.semantics.mrs import Mrs
from subg.formalisms.hpsg.semantics.vpm import Vpm
from subg.formalisms.hpsg.structures import Signature, TypedStructure, numbered
from subg.grammar.grammar import load_grammar
from subg.pictures.shapes import Part, Table
from subg.structures.analysed import Analysed
from subg.structures.features import FeatureStructure
from subg.structures.sketches import Sketch
from subg.structures.tree import Tree
from subg.support.errors import SubgError

_Place = tuple[int, *tuple[str, ...]]
"""The number of a node of the derivation, and a path in its structure."""


class Conventions:
    """How the parses of one grammar are read."""

    def __init__(self, engine: Engine, vpm: Vpm, signature: Callable[[], Signature]) -> None:
        self.engine, self.signature = engine, signature
        self.kinds = Kinds(engine.rules.heap)
        self.semantics = Semantics(engine.rules.grammar, vpm)
        self.spans = Spans(engine, self.kinds, self.semantics)

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.engine, self.kinds)

    @cached_property
    def null(self) -> set[int]:
        """The types of the empty list."""
        tables, null = self.engine.rules.grammar.tables, self.engine.rules.null
        return {each for each in range(len(tables.types)) if null and tables.subsumes(null, each)}


@dataclass(frozen=True)
class _Origin:
    """Stands in a pickle for a grammar's signature, which is far larger than a parse."""

    config: str
    fingerprint: str

    def __call__(self) -> Signature:
        return _signature_of(self)


@cache
def _signature_of(origin: _Origin) -> Signature:
    parser: Any = load_grammar(origin.config).parser
    if parser.grammar.fingerprint != origin.fingerprint:
        raise SubgError(
            f"{origin.config} has changed since this parse was made", hint="parse the sentence again"
        )
    signature: Signature = parser.signature
    return signature


class Reading:
    """One parse. Its pickle has all that can be read off it, and of the grammar only the types that it uses."""

    def __init__(self, conventions: Conventions, analysis: Analysis) -> None:
        self.analysis, self._conventions = analysis, conventions
        self.kinds, self.null, self.signature = conventions.kinds, conventions.null, conventions.signature
        self.size = len(analysis.nodes)
        self._begin()

    def _begin(self) -> None:
        self._cells: dict[int, Cells] = {}
        self._nodes: dict[_Place, Node] = {}
        self._arcs: dict[_Place, dict[str, TypedStructure]] = {}
        self._values: dict[Node, Value] = {}

    def cells(self, number: int) -> Cells:
        if number not in self._cells:
            self._cells[number] = Cells(
                self.kinds, self._top if number == self.size - 1 else self._finals[number]
            )
        return self._cells[number]

    def node(self, place: _Place) -> Node:
        if place not in self._nodes:
            self._nodes[place] = cast(Node, self.cells(place[0]).node().at(place[1:]))
        return self._nodes[place]

    def arcs(self, place: _Place) -> dict[str, TypedStructure]:
        """There is one value for each node, whichever path leads to it."""
        if place not in self._arcs:
            arcs = self.node(place).arcs()
            for feature, node in arcs.items():
                if node not in self._values:
                    self._values[node] = Value(self, (*place, feature))
                    self._nodes[*place, feature] = node
            self._arcs[place] = {feature: self._values[node] for feature, node in arcs.items()}
        return self._arcs[place]

    @cached_property
    def _top(self) -> bytes:
        return self.analysis.edges[-1]

    @cached_property
    def _finals(self) -> list[bytes]:
        return self.analysis.finals

    @cached_property
    def mrs(self) -> Mrs | None:
        spans = cache(lambda: self._conventions.spans(self.analysis))
        return self._conventions.semantics(self.cells(self.size - 1).node(), spans)

    @cached_property
    def derivation(self) -> str:
        return write_udf(self.analysis, self.kinds)

    @cached_property
    def named_tree(self) -> Tree:
        """With the names of the rules and the entries."""
        return self._tree([each.name for each in self.analysis.nodes])

    @cached_property
    def labelled_tree(self) -> Tree:
        labels, grammar = self._conventions.labels, self.analysis.engine.rules.grammar
        names = [
            each.name if isinstance(each.owner, int) else grammar.instance(each.owner.lexeme.instance).type
            for each in self.analysis.nodes
        ]
        if labels:
            names = [labels.of(final) or name for final, name in zip(self._finals, names, strict=True)]
        return self._tree(names)

    def _tree(self, labels: Sequence[str]) -> Tree:
        trees: list[Tree] = []
        for node, label in zip(self.analysis.nodes, labels, strict=True):
            if isinstance(node.owner, int):
                trees.append(Tree(label, [trees[each] for each in node.daughters]))
            else:
                trees.append(Tree(label, " ".join(each.text for each in node.owner.forms).split(" ")))
        return trees[-1]

    def __getstate__(self) -> dict[str, Any]:
        state = {
            name: getattr(self, name) for name in ("size", "mrs", "derivation", "named_tree", "labelled_tree")
        }
        origin = self.signature
        if not isinstance(origin, _Origin):
            grammar = self.analysis.engine.rules.grammar
            origin = _Origin(next(iter(grammar.stamps)), grammar.fingerprint)
        kinds = self.kinds.excerpt(self._finals)
        bulk = zlib.compress(pickle.dumps((self._finals, kinds)), 1)
        return state | {"signature": origin, "null": self.null & kinds.keys(), "bulk": bulk}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._finals, self.kinds = pickle.loads(zlib.decompress(state.pop("bulk")))
        vars(self).update(state, _top=self._finals[-1])
        self._begin()


class Value(TypedStructure):
    """It remembers nothing itself, so that a pickle of its tree takes no more than the reading."""

    members = ()

    def __init__(self, reading: Reading, place: _Place) -> None:
        self._reading, self._place = reading, place

    def __reduce__(self) -> tuple[Any, ...]:
        return self.__class__, (self._reading, self._place)

    def __eq__(self, other: object) -> bool:
        """Without the signature, for which a parse from a pickle would have to load its grammar."""
        return numbered(self) == numbered(other) if isinstance(other, Value) else super().__eq__(other)

    __hash__ = TypedStructure.__hash__

    @property
    def signature(self) -> Signature:  # type: ignore[override]
        return self._reading.signature()

    @property
    def type(self) -> str:  # type: ignore[override]
        return self._reading.node(self._place).kind.name

    @property
    def arcs(self) -> dict[str, TypedStructure]:  # type: ignore[override]
        return self._reading.arcs(self._place)

    def sketch(self) -> Sketch:
        return abridged(self._reading.node(self._place), self._reading.null)

    def to_text(self, width: int | None = None) -> str:
        return self.sketch().to_text(width)

    def to_svg(self) -> str:
        return self.sketch().to_svg()

    _repr_svg_ = to_svg

    def to_latex(self) -> str:
        return self.sketch().to_latex()


class Sign(Value):
    """The structure of a word or a phrase."""

    @property
    def analysis(self) -> Analysis:
        """A sign from a pickle has none."""
        return self._reading.analysis

    @property
    def number(self) -> int:
        return self._place[0]

    def to_json(self) -> str:
        return self._reading.cells(self.number).to_json()


class RootSign(Sign, Analysed):
    """The structure of a whole parse."""

    @property
    def mrs(self) -> str | None:
        return self._reading.mrs.simple() if self._reading.mrs else None

    @property
    def derivation(self) -> str:
        return self._reading.derivation

    @property
    def labelled_tree(self) -> Tree:
        return self._reading.labelled_tree

    def parts(self, name: str) -> list[Part]:
        reading = self._reading
        match name:
            case "tree":
                return [reading.labelled_tree]
            case "derivation":
                return [reading.named_tree]
            case "mrs":
                return [reading.mrs.table()] if reading.mrs else []
            case "features":
                return [self.sketch()]
            case "nodes":
                return self._nodes()
        node = reading.node(self._place).at(name.split("."))
        return [
            Table([(name, "", [] if node else ["has no value"])]),
            *([abridged(node, reading.null)] if node else []),
        ]

    def _nodes(self) -> list[Part]:
        """From the words up, each under its label, its name and its words."""
        reading, parts = self._reading, list[Part]()
        stack = [(reading.labelled_tree, reading.named_tree)]
        for number in reversed(range(reading.size)):
            labelled, named = stack.pop()
            stack += [pair for pair in zip(labelled, named, strict=True) if isinstance(pair[0], Tree)]  # type: ignore[misc]
            heading = Table([(labelled.label, named.label, [" ".join(named.leaves())])])
            parts += Sign(reading, (number,)).sketch(), heading
        return parts[::-1]


class Solver:
    def __init__(self, conventions: Conventions, roots: Sequence[int]) -> None:
        self._conventions, self._roots = conventions, roots

    def __call__(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        conventions = self._conventions
        reading = Reading(conventions, Analysis(conventions.engine, self._roots, derivation))
        return {
            node.place: (RootSign if number == reading.size - 1 else Sign)(reading, (number,))
            for number, node in enumerate(reading.analysis.nodes)
        }
