"""A sentence with its ranked parses."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence

from rich.text import Text

from subg.console.output import plural, printable
from subg.console.results import Result, flag, infinitely_many, starred_in
from subg.console.views.drawings import draw_part
from subg.inference.parse import Parse
from subg.structures.analysed import USUAL_VIEW, Analysed, parts_of
from subg.structures.graphs import SLASH
from subg.structures.inline import spell_structure
from subg.structures.tree import Tree

_BAR = 20


def draw_result(result: Result, width: int) -> Iterator[Text]:
    heading = Text.assemble((printable(result.sentence), "bold"), "  ")
    if not result.count and not result.infinite:
        first, _, rest = printable(result.problem).partition("\n")
        if result.status == "unknown-word":  # Further words would look like further sentences.
            rest = textwrap.indent(rest, "  ")
        yield heading.append(first, "red").append(rest and f"\n{rest}")
        return
    noun = "derivation" if result.decoder else "parse"
    heading.append(infinitely_many(result.count) if result.infinite else _amount(result.count, noun), "green")
    if result.suboptimal:
        heading.append(f" and {result.suboptimal:,} suboptimal")
    heading.append(" in fragments" if result.status == "fragments" else "", "yellow")
    heading.append(" after pruning" if result.pruned else "", "yellow")
    heading.append(printable(flag(result.ungrammatical)), "yellow")
    is_decoded = result.parses and result.decoder not in (None, "derivation")
    yield heading.append(f"; trees by {result.decoder}" if is_decoded else "")
    if result.tie:
        yield Text(result.tie, "yellow")
    if result.distinct:
        caveat = (
            " A better sum may have been missed; raise --samples." if result.distinct == "partial" else ""
        )
        yield Text(f"Equal parses are shown once, with their sum.{caveat}", "yellow" if caveat else "")
    if result.problem:
        yield Text(printable(result.problem).partition("\n")[2])
    for rank, parse in enumerate(result.parses, 1):
        yield Text()
        weight = f"weight {_weight(parse.score)}" if result.shows_weights else ""
        if result.count > 1 or (result.infinite and result.log_z < math.inf):
            line = (
                draw_rank(rank, parse.probability)
                .append(_uncertainty(parse))
                .append(weight and f", {weight}")
            )
            line.append(printable(flag(starred_in(parse, result.starred))), "yellow")
            yield line.append(
                f", the same as {twin}" if (twin := result.duplicates.get(rank)) else "", "yellow"
            )
        elif weight:
            yield Text(weight)
        yield draw_parse(parse, width, result.shows_nodes, result.view)
    if result.parses:
        yield Text()


def _amount(count: int, noun: str) -> str:
    """A treebank grammar's derivations can run to lines of digits."""
    if noun != "derivation" or len(digits := str(count)) <= 15:
        return plural(count, noun)
    return f"{digits[0]}.{digits[1:3]}e+{len(digits) - 1} {noun}s"


def _weight(score: float) -> str:
    """That of a long sentence is too small for a float."""
    if not 700 < abs(score) < math.inf:
        return f"{math.exp(score):.6g}"
    exponent, fraction = divmod(score / math.log(10), 1)
    return f"{10**fraction:.6g}e{exponent:+.0f}"


def _with_features(tree: Tree) -> Tree:
    """The features of each inner node follow its label. Those of the root have their matrix."""
    done: list[Tree] = []
    for node in reversed(list(tree.subtrees())):
        text = spell_structure(node.features, (SLASH,)) if node.features and node is not tree else "[]"
        children = [each if isinstance(each, str) else done.pop() for each in node]
        done.append(
            Tree(node.label, children, node.features, node.parameters + ("" if text == "[]" else text))
        )
    return done[0]


def _uncertainty(parse: Parse) -> str:
    error, samples = (getattr(parse, name, None) for name in ("standard_error", "samples"))
    return f" ± {error:.1%} in {plural(samples, 'sample')}" if samples else ""


def draw_rank(rank: int, probability: float) -> Text:
    filled = round(probability * _BAR)
    shown = f"{probability:.1%}" if probability >= 0.001 else f"{probability:.1e}"
    return Text.assemble(
        (f"{rank}. ", "bold"), ("█" * filled, "green"), ("░" * (_BAR - filled), "dim"), f" {shown}"
    )


def draw_parse(parse: Parse, width: int, shows_nodes: bool = False, view: Sequence[str] = ()) -> Text:
    """Two parts, such as the tree and the matrix, are side by side if there is room."""
    if not (tree := parse.tree):
        return Text(printable(", ".join(map(str, parse.fragments))))
    if shows_nodes and isinstance(parse.features, Analysed):
        view = [*(view or USUAL_VIEW), "nodes"]
    elif shows_nodes:
        tree = _with_features(tree)
    blocks = [draw_part(each, width) for each in parts_of(tree, view)]
    columns = [list(block.split("\n")) for block in blocks]
    widths = [max(line.cell_len for line in lines) for lines in columns]
    if len(blocks) != 2 or sum(widths) + 4 > width:
        return Text("\n\n").join(blocks)
    left, right = columns
    left += [Text() for _ in range(len(right) - len(left))]
    for line, beside in zip(left, right, strict=False):
        line.append(" " * (widths[0] + 4 - line.cell_len)).append_text(beside)
    return Text("\n").join(left)
