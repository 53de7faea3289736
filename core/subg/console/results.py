"""What became of one sentence of a batch."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from subg.console.decoding import Decoding
from subg.console.options import Reading
from subg.forest.fragments import Mark
from subg.support.errors import LimitError, OutOfTimeError
from subg.support.limits import timed

if TYPE_CHECKING:
    from subg.grammar.grammar import Grammar
    from subg.inference.forest import Forest
    from subg.inference.parse import Parse
    from subg.learning.model import Model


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

    def record(self) -> dict[str, Any]:
        record = {
            name: getattr(self, name) for name in ("sentence", "status", "count", "suboptimal", "log_z")
        }
        record["parses"] = [
            parse_record(each) | _flagged(starred_in(each, self.starred)) for each in self.parses
        ]
        record |= _flagged(self.ungrammatical) | ({"infinite": True} if self.infinite else {})
        if self.decoder:
            record |= {"decoder": self.decoder, "pruned": self.pruned}
        elif self.pruned:
            record["pruned"] = True
        return record | ({"problem": self.problem} if self.problem else {})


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
    except LimitError as error:
        if not forest.infinite or isinstance(error, OutOfTimeError):
            raise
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
        "features": parse.features,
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
) -> Result:
    """A limit spoils this sentence alone."""
    decoding = decoding or Decoding()
    usual = getattr(grammar, "decoder", None)
    # A grammar's decoder suits its own weights, which a model replaces.
    decoder = decoding.decoder or ("derivation" if model and usual else usual)
    try:
        with timed(grammar.parser.limits):
            forest = grammar.parse(sentence, **dataclasses.asdict(reading))
            result = Result(
                sentence,
                forest.status,
                _finite_count(forest),
                forest.count_suboptimal(),
                problem=forest.problem,
            )
            result.pruned, result.decoder = forest.pruned, decoder
            result.ungrammatical, result.starred = forest.ungrammatical, grammar.parser.ungrammatical
            if shown and result.status in ("no-parse", "fragments") and grammar.parser.can_explain:
                result.problem = forest.explain()
            ranked = model.rank(forest) if model else forest
            result.forest, result.infinite = ranked, forest.infinite
            if forest.infinite and ranked.packed.score is None:
                result.log_z, ranked = math.inf, ranked.without_cycles()
            else:
                result.log_z = ranked.log_z()
            result.tie = tie_in(ranked) if shown and decoder in (None, "derivation") else ""
            result.parses = [parse for parse in decoding.parses(ranked, decoder, shown) if parse.tree]
    except LimitError as error:
        return Result(sentence, "limit", problem=str(error))
    return result
