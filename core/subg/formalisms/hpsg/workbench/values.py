"""Where the values of a parse came from."""

from __future__ import annotations

from collections.abc import Sequence

from subg.formalisms.hpsg.kernels.memory import DELETED
from subg.formalisms.hpsg.parsing.analysis import Analysis
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.workbench.phrases import Phrase
from subg.formalisms.hpsg.workbench.reports import Reporter, indented
from subg.formalisms.hpsg.workbench.sources import Assembly
from subg.support.errors import SubgError, did_you_mean


def why_value(rules: Rules, report: Reporter, analysis: Analysis, names: Sequence[str]) -> list[str]:
    """The type at a path, and the atoms just below it that say something, each with its sources."""
    heap, phrases = rules.heap, list[Phrase]()
    for each in analysis.nodes:
        owner = each.owner if isinstance(each.owner, int) else each.owner.lexeme
        phrases.append(Phrase(owner, [phrases[place] for place in each.daughters], each.start, each.end))
    assembly = Assembly(rules, phrases[-1].owner, dict(enumerate(phrases[-1].daughters)))
    node, path = assembly.root, list[int]()

    def features() -> dict[str, int]:
        listed = heap.tables.appropriate(heap.type_of(node))
        return {
            heap.tables.features[each]: each
            for each in listed
            if path or not heap.memory.treatments[each] & DELETED
        }

    def is_narrowed(feature: int, value: int) -> bool:
        declared = heap.peek(heap.memory.constraints[heap.memory.introducers[feature]], [feature])
        return heap.type_of(declared) != heap.type_of(value)

    for name in (part for each in names for part in each.upper().split(".") if part):
        if name not in (known := features()):
            hint = did_you_mean(name, known) or f"it has {', '.join(known) or 'no features'} there"
            raise SubgError(f"this parse has no {name} at {report.path(path)}", hint=hint)
        path.append(known[name])
        node = heap.follow(node, path[-1:])
    inner = {(*path, each): heap.follow(node, [each]) for each in features().values()}
    nodes = {tuple(path): node} if path else {}
    nodes |= {
        place: each
        for place, each in inner.items()
        if not len(heap.tables.appropriate(heap.type_of(each))) and is_narrowed(place[-1], each)
    }
    lines = []
    for (place, value), sources in zip(nodes.items(), assembly.sources(list(nodes.values())), strict=True):
        lines.append(f"{report.path(place)} is {heap.name(heap.type_of(value))}")
        lines += indented(
            sources
            if is_narrowed(place[-1], value)
            else ["that is the most general type that the feature allows"]
        )
    return lines
