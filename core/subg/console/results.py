"""What became of one sentence of a batch."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from subg.console.decoding import Decoding
from subg.console.options import Reading
from subg.console.output import Json
from subg.forest.fragments import Mark
from subg.inference.distinct import distinct_parses, duplicates
from subg.structures.analysed import Analysed
from subg.structures.features import FeatureStructure, has_items, json_of
from subg.support.errors import LimitError, OutOfTimeError
from subg.support.limits import timed

if TYPE_CHECKING:
    from subg.grammar.grammar import Grammar
    from subg.grammar.sentence import SentenceForest
    from subg.inference.forest import Forest
    from subg.inference.parse import Parse
    from subg.learning.model import Model
    from subg.structures.tree import Tree


@dataclasses.dataclass
class Result:
    sentence: str
    status: str
    count: int = 0
    suboptimal: int = 0
    log_z: float = -math.inf
    parses: list[Parse] = dataclasses.field(default_factory=list)
    problem: str | None = None
    forest: Forest | None = None
    pruned: bool = False
    tie: str = ""
    ungrammatical: tuple[str, ...] = ()
    starred: frozenset[str] = frozenset()
    """The marks that would make a parse ungrammatical."""
    decoder: str | None = None
    """What chose the parses, where several derivations may have one tree."""
    infinite: bool = False
    """If so, `count` is of the parses that have no cycle, or 0 if counting those passes a limit."""
    shows_nodes: bool = False
    """Whether the features of inner nodes are to be shown."""
    view: tuple[str, ...] = ()
    """The parts to draw of an `Analysed` parse, if not the usual ones."""
    shows_weights: bool = False
    duplicates: dict[int, int] = dataclasses.field(default_factory=dict)
    """For the rank of a parse that equals an earlier one, the rank of that one."""
    distinct: str | None = None
    """If equal parses are added up: "exact", or "partial" if a better sum may have been missed."""

    def record(self) -> dict[str, Any]:
        record = {
            name: getattr(self, name) for name in ("sentence", "status", "count", "suboptimal", "log_z")
        }
        record["parses"] = [self._parse_record(*each) for each in enumerate(self.parses, 1)]
        record |= {"distinct": self.distinct} if self.distinct else {}
        record |= _flagged(self.ungrammatical) | ({"infinite": True} if self.infinite else {})
        if self.decoder:
            record |= {"decoder": self.decoder, "pruned": self.pruned}
        elif self.pruned:
            record["pruned"] = True
        return record | ({"problem": self.problem} if self.problem else {})

    def _parse_record(self, rank: int, parse: Parse) -> dict[str, Any]:
        record = parse_record(parse) | _flagged(starred_in(parse, self.starred))
        if self.shows_weights:  # A weight too large for a float is written as null.
            record |= {
                "weight": math.exp(parse.score) if parse.score < 709 else None,
                "log_weight": parse.score,
            }
        if self.shows_nodes and parse.tree and any(each.features for each in parse.tree.subtrees()):
            record["nodes"] = _node_records(parse.tree)
        return record | ({"duplicate_of": self.duplicates[rank]} if rank in self.duplicates else {})


def _node_records(tree: Tree) -> list[dict[str, Any]]:
    """In the order of their opening brackets, each with the words that it spans."""
    from subg.learning.brackets import spans

    return [
        {"label": node.label, "start": start, "end": end, **_features(node.features)}
        for node, start, end, _ in spans(tree)
    ]


def _features(structure: FeatureStructure | None) -> dict[str, Any]:
    if structure and type(structure) is FeatureStructure and has_items(structure):
        return {"features": structure, "itemized": Json(json_of(structure, itemized=True))}
    return {"features": structure}


def tie_in(forest: Forest) -> str:
    """A line that says so, if the first parse is no better than the second."""
    if not forest.infinite and forest.count() < 2:
        return ""
    if forest.packed.score is None:
        return "They all tie, since no model ranks them."
    scores = [each.score for each in islice(forest, 2)]
    is_tie = len(scores) == 2 and math.isclose(*scores, rel_tol=1e-12, abs_tol=1e-12)
    return "The best two tie, so the choice between them is arbitrary." if is_tie else ""


def infinitely_many(count: int) -> str:
    return "infinitely many parses" + (f", {count:,} without a cycle" if count else "")


def _finite_count(forest: Forest) -> int:
    """Weights need no unrolling of the cycles, so a limit on that must not cost them their answer."""
    try:
        return forest.without_cycles().count()
    except OutOfTimeError:
        raise
    except LimitError:
        return 0


def starred_in(parse: Parse, starred: frozenset[str]) -> list[str]:
    marks = (each.name for each in (parse.fragments if starred else ()) if isinstance(each, Mark))
    return sorted(starred.intersection(marks))


def _flagged(marks: Sequence[str]) -> dict[str, Any]:
    return {"ungrammatical": marks} if marks else {}


def flag(marks: Sequence[str]) -> str:
    return f", ungrammatical by {', '.join(marks)}" if marks else ""


def parse_record(parse: Parse) -> dict[str, Any]:
    record: dict[str, Any] = {
        "tree": parse.tree and str(parse.tree),
        "probability": parse.probability,
        **_features(parse.features),
    }
    if isinstance(parse.features, Analysed):
        record |= {
            "labelled_tree": str(parse.labelled_tree),
            "derivation": parse.derivation,
            "mrs": parse.mrs,
        }
    if getattr(parse, "samples", None):
        record |= {name: getattr(parse, name) for name in ("standard_error", "samples", "capped")}
    return record if parse.tree else {**record, "fragments": list(map(str, parse.fragments))}


def parse_sentence(
    grammar: Grammar,
    sentence: str,
    reading: Reading,
    model: Model | None,
    shown: int,
    decoding: Decoding | None = None,
    *,
    nodes: bool | None = None,
    distinct: bool = False,
) -> Result:
    """A limit spoils this sentence alone. Unless `nodes` is given, the formalism decides it."""
    decoding = decoding or Decoding()
    try:
        with timed(grammar.parser.limits):
            result, ranked = _counted(grammar.parse(sentence, **dataclasses.asdict(reading)), sentence, model)
            usual = getattr(grammar, "decoder", None)
            # A grammar's decoder suits its own weights, which a model replaces.
            result.decoder = decoding.decoder or ("derivation" if (model or distinct) and usual else usual)
            result.shows_nodes = result.shows_nodes if nodes is None else nodes
            if shown:
                _choose(result, ranked, shown, decoding, distinct)
    except LimitError as error:
        return Result(sentence, "limit", problem=str(error))
    return result


def _counted(forest: SentenceForest, sentence: str, model: Model | None) -> tuple[Result, SentenceForest]:
    """A result without parses, and the forest to take them from."""
    parser, ranked = forest.input.parser, model.rank(forest) if model else forest
    is_weighted = ranked.packed.score is not None
    result = Result(
        sentence,
        forest.status,
        suboptimal=forest.count_suboptimal(),
        log_z=math.inf if ranked.infinite and not is_weighted else ranked.log_z(),
        problem=forest.problem,
        forest=ranked,
        pruned=forest.pruned,
        ungrammatical=forest.ungrammatical,
        starred=parser.ungrammatical,
        infinite=forest.infinite,
        shows_nodes=parser.has_own_node_features,
        shows_weights=parser.has_own_node_features and is_weighted and not model,
    )
    if ranked.infinite and is_weighted:
        result.count = _finite_count(ranked)
        return result, ranked
    ranked = ranked.without_cycles()
    result.count = (ranked if forest.infinite else forest).count()
    return result, ranked


def _choose(result: Result, forest: SentenceForest, shown: int, decoding: Decoding, distinct: bool) -> None:
    """Fill in the parses that are to be shown, or why there is no whole one."""
    parser = forest.input.parser
    # Among pruned phrases, the nearest tree would tell of the tagger more than of the grammar.
    if result.status in ("no-parse", "fragments") and parser.can_explain and not forest.input.phrases:
        result.problem = forest.explain()
    if distinct and result.log_z > -math.inf:
        parses, is_exact = distinct_parses(forest, shown, decoding.samples, parser.has_structures())
        result.parses, result.distinct = [*parses], "exact" if is_exact else "partial"
        return
    result.tie = tie_in(forest) if result.decoder in (None, "derivation") else ""
    result.parses = [parse for parse in decoding.parses(forest, result.decoder, shown) if parse.tree]
    if parser.has_own_node_features:
        result.duplicates = duplicates(result.parses)
