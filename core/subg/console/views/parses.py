"""A sentence with its ranked parses."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rich.text import Text

from subg.console.output import plural, printable
from subg.console.results import Result, flag, infinitely_many, starred_in
from subg.console.views.drawings import draw_matrix, draw_tree
from subg.inference.parse import Parse

_BAR = 20


def draw_result(result: Result, width: int) -> Iterator[Text]:
    heading = Text.assemble((printable(result.sentence), "bold"), "  ")
    if not result.count and not result.infinite:
        first, _, rest = printable(result.problem).partition("\n")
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
    if result.problem:
        yield Text(printable(result.problem).partition("\n")[2])
    for rank, parse in enumerate(result.parses, 1):
        yield Text()
        if result.count > 1 or (result.infinite and result.log_z < math.inf):
            yield (
                draw_rank(rank, parse.probability)
                .append(_uncertainty(parse))
                .append(printable(flag(starred_in(parse, result.starred))), "yellow")
            )
        yield draw_parse(parse, width)
    if result.parses:
        yield Text()


def _amount(count: int, noun: str) -> str:
    """A treebank grammar's derivations can run to lines of digits."""
    if noun != "derivation" or len(digits := str(count)) <= 15:
        return plural(count, noun)
    return f"{digits[0]}.{digits[1:3]}e+{len(digits) - 1} {noun}s"


def _uncertainty(parse: Parse) -> str:
    error, samples = (getattr(parse, name, None) for name in ("standard_error", "samples"))
    return f" ± {error:.1%} in {plural(samples, 'sample')}" if samples else ""


def draw_rank(rank: int, probability: float) -> Text:
    filled = round(probability * _BAR)
    shown = f"{probability:.1%}" if probability >= 0.001 else f"{probability:.1e}"
    return Text.assemble(
        (f"{rank}. ", "bold"), ("█" * filled, "green"), ("░" * (_BAR - filled), "dim"), f" {shown}"
    )


def draw_parse(parse: Parse, width: int) -> Text:
    """The tree and the matrix, side by side if there is room."""
    blocks = [
        draw_tree(parse.tree, width) if parse.tree else Text(printable(", ".join(map(str, parse.fragments))))
    ]
    blocks += [draw_matrix(parse.features, width)] if parse.features else []
    columns = [list(block.split("\n")) for block in blocks]
    widths = [max(line.cell_len for line in lines) for lines in columns]
    if len(blocks) < 2 or sum(widths) + 4 > width:
        return Text("\n\n").join(blocks)
    left, right = columns
    left += [Text() for _ in range(len(right) - len(left))]
    for line, beside in zip(left, right, strict=False):
        line.append(" " * (widths[0] + 4 - line.cell_len)).append_text(beside)
    return Text("\n").join(left)
