"""Trees for the `forest` package, and matrices that need no package."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import cast

from subg.pictures.shapes import (
    Branching,
    Entry,
    Matrix,
    Part,
    Table,
    heading,
    is_list,
    is_tree,
    slashes,
    spell,
)
from subg.pictures.text import clean
from subg.support.recursion import Recursive, run

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        "'": r"\textquotesingle{}",
        '"': r"\texttt{\char34}",
        "\ufffd": "?",
        "\n": " ",
    }
)
_LIGATURE = re.compile(r"([-,])(?=\1)")
# A line may not grow without bound, since TeX reads it into a fixed buffer.
_DEEPEST_INDENT = 30
_PREAMBLE = r"""\documentclass[multi=sheet,border=12pt]{standalone}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
\else
  \usepackage{fontspec} % For other scripts than Latin, add \setmainfont{a font that has them}.
\fi
\usepackage[linguistics]{forest}
\tracinglostchars=3 % A letter that the font lacks is an error, and does not vanish.
\newenvironment{sheet}{}{}
"""


def escape(text: str) -> str:
    return _LIGATURE.sub(r"\1\\/", clean(text).translate(_ESCAPES))


def tree_latex(tree: Branching) -> str:
    pieces = [r"\begin{forest}"]
    stack: list[tuple[Branching | str | None, int]] = [(tree, 0)]
    while stack:
        node, depth = stack.pop()
        if node is None:
            pieces.append("]")
        elif isinstance(node, str):
            pieces.append(f" [{{{escape(node)}}}]")
        else:
            pieces.append(f"{_new_line(depth)}[{{{escape(node.label + slashes(node))}}}")
            stack += [(None, depth), *((child, depth + 1) for child in reversed(node.children))]
    return "".join(pieces) + "\n\\end{forest}"


def matrix_latex(structure: Matrix) -> str:
    tags = structure.tags()
    written: set[int] = set()
    pieces: list[str] = []

    def write(value: Entry, depth: int) -> Recursive[None]:
        if isinstance(value, str | int):
            pieces.append(spell(value) if isinstance(value, bool) else rf"\mbox{{{escape(str(value))}}}")
            return
        if id(value) in tags:
            pieces.append(rf"{{\fboxsep=1.5pt\fbox{{\scriptsize {tags[id(value)]}}}}}")
        if id(value) in written:
            return
        written.add(id(value))
        type = heading(value) and rf"\mbox{{\itshape {escape(heading(value))}}}"
        opening, closing = (r"\langle", r"\rangle") if is_list(value) else (r"\{", r"\}")
        if not value.keys() and not value.members:
            pieces.append(type or (r"\langle\;\rangle" if is_list(value) else r"[\;]"))
        if value.keys():
            pieces.append(r"\left[\begin{array}{@{\,}l@{\;\;}l@{\,}}")
            pieces.append(type and rf"\multicolumn{{2}}{{@{{\,}}l@{{\,}}}}{{{type}}} \\")
            for attribute, inner in value.items():
                pieces.append(rf"{_new_line(depth + 1)}\mbox{{{escape(attribute)}}} & ")
                yield write(inner, depth + 1)
                pieces.append(_row_end(inner))
        if value.members:
            pieces.append(_new_line(depth + 1) + r"\multicolumn{2}{@{\,}l@{\,}}{" if value.keys() else "")
            pieces.append(rf"\left{opening}\begin{{array}}{{@{{}}l@{{}}}}")
            for member in value.members:
                # The braces keep a `[` from being read as an argument of the `\\` before it.
                pieces.append(_new_line(depth + 1) + "{}")
                yield write(member, depth + 1)
                pieces.append(_row_end(member))
            pieces[-1] = _new_line(depth) + rf"\end{{array}}\right{closing}"
            pieces.extend(["}", ""] if value.keys() else [])
        if value.keys():
            pieces[-1] = _new_line(depth) + r"\end{array}\right]"

    run(write(structure, 0))
    return rf"\ensuremath{{{''.join(pieces)}}}"


def table_latex(table: Table) -> str:
    lines = [r"\begin{tabular}{@{}lll@{}}"]
    for key, name, items in table.rows:
        text = escape(", ".join(items))
        rest = rf"\textbf{{{escape(name)}}} & {text}" if name else rf"\multicolumn{{2}}{{l@{{}}}}{{{text}}}"
        lines.append(rf"{{}}{escape(key)} & {rest} \\")
    return "\n".join([*lines, r"\end{tabular}"])


def parse_latex(parts: Iterable[Part]) -> str:
    """Side by side."""
    return "\n\\qquad\n".join(
        f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{_part_latex(part)}\n\\end{{tabular}}" for part in parts
    )


def _part_latex(part: Part) -> str:
    if isinstance(part, Table):
        return table_latex(part)
    return tree_latex(part) if is_tree(part) else matrix_latex(cast(Matrix, part))


def document(sheets: Iterable[Iterable[str]]) -> str:
    """A whole document. Each sheet is a page just large enough for its rows."""
    pages = (
        "\\begin{sheet}\\begin{tabular}{@{}l@{}}\n"
        + "".join(f"{{}}{row}\\\\[1ex]\n" for row in rows)
        + "\\end{tabular}\\end{sheet}\n"
        for rows in sheets
    )
    return f"{_PREAMBLE}\\begin{{document}}\n{''.join(pages)}\\end{{document}}\n"


def _row_end(value: Entry) -> str:
    """Brackets in neighbouring rows would touch without a little room."""
    return r" \\" if isinstance(value, str | int) else r" \\ \noalign{\vskip 2pt}"


def _new_line(depth: int) -> str:
    return "\n" + "  " * min(depth, _DEEPEST_INDENT)
