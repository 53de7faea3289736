"""Reading lambda terms."""

from __future__ import annotations

import re
from pathlib import Path

from subg.formalisms.productions.logic import APPLY, NAME, NOT, Expression
from subg.formats.syntax import Notation, Origin, Syntax, kind, parts
from subg.support.errors import GrammarError, LimitError
from subg.support.recursion import Recursive, run

_NOTATION = Notation(Path(__file__).with_name("logic.lark"), ["term"], {"NAME": "a name"})
_APPLICATION = re.compile(r"app\((\?\w+)\s*,\s*(\?\w+)\)")
"""NLTK's older spelling of `?f(?a)`."""
_DRS = re.compile(r"(?:DRS)?\(\s*\[")
_BINDERS = {"exist": "exists", "some": "exists", "forall": "all"}
_CONNECTIVES = {"IFF": "<->", "IMPLIES": "->", "OR": "|", "AND": "&", "EQUALS": "=", "DIFFERS": "="}


def read_expression(text: str, origin: Origin) -> Expression:
    if drs := _DRS.search(text):
        location = origin.source.locate(origin.offset + drs.start(), len(drs[0]))
        raise GrammarError("subg does not support discourse representation structures", location)
    if application := _APPLICATION.fullmatch(text):
        return Expression(APPLY, *(Expression(NAME, name=name) for name in application.groups()))
    written = run(_build(_NOTATION.parse(text, "term", origin)))
    try:
        return written.evaluate({})
    except LimitError as error:
        raise LimitError(error.message, origin.source.locate(origin.offset, len(text)), error.hint) from None


def _build(syntax: Syntax) -> Recursive[Expression]:
    children = parts(syntax)
    result: Expression
    match kind(syntax):
        case "NAME":
            result = Expression(NAME, name=str(syntax))
        case "negation":
            result = Expression(NOT, (yield _build(children[1])))
        case "binder":
            result = yield _build(children[-1])
            for name in reversed(children[1:-1]):
                result = Expression(_BINDERS.get(str(children[0]), str(children[0])), result, name=str(name))
        case "connective":
            left, operator, right = children
            result = Expression(_CONNECTIVES[kind(operator)], (yield _build(left)), (yield _build(right)))
            result = Expression(NOT, result) if kind(operator) == "DIFFERS" else result
        case _:
            result = yield _build(children[0])
            for argument in children[1:]:
                result = Expression(APPLY, result, (yield _build(argument)))
    return result
