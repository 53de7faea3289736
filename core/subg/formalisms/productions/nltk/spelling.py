"""Productions in NLTK's notation, so that they read back."""

from __future__ import annotations

import math
import re
from decimal import Decimal

from subg.chart.definition import Entry, Owner
from subg.formalisms.productions.nltk.patterns import LENGTH
from subg.formalisms.productions.nltk.reader import NAMELESS
from subg.formalisms.productions.terms import FALSE, SLASH, TRUE, TYPE, Collection, Pattern, Value
from subg.structures.logic import Expression
from subg.structures.terms import Var, show

_PLAIN = re.compile(r"(?!(?:True|False|None)$)[^\W\d]\w*")


def spell_production(owner: Owner, word: str, weighted: bool) -> str:
    if isinstance(owner, Entry):
        mother, daughters = owner.constraint, [_terminal(word)]
    else:
        mother = owner.endings[len(owner.arcs) - 1][0]
        daughters = [
            _terminal(name[1:-1]) if name.startswith("'") and name != "''" else _category(name, pattern)
            for arcs in owner.arcs
            for name, pattern, _ in arcs
        ]
    weight = [f"[{Decimal(f'{math.exp(owner.score):.12g}'):f}]"] if weighted else []
    return " ".join([_category(owner.category, mother), "->", *daughters, *weight])


def _terminal(word: str) -> str:
    quote = '"' if "'" in word else "'"
    return quoted(word) if quote in word else quote + word + quote


def quoted(text: str) -> str:
    quote = '"' if "'" in text and '"' not in text else "'"
    return quote + text.replace("\\", "\\\\").replace(quote, "\\" + quote).replace("\n", "\\n") + quote


def _category(name: str, pattern: Pattern) -> str:
    features = dict(pattern.features)
    slash = features.pop(SLASH, FALSE)
    if LENGTH in features:
        return f"[{', '.join(_value(each) for feature, each in features.items() if feature != LENGTH)}]"
    name = (
        show(given)
        if isinstance(given := features.pop(TYPE, None), str | Var)
        else name.removeprefix(NAMELESS)
    )
    inside = ", ".join(_feature(feature, value) for feature, value in features.items())
    text = _tag(pattern.tag) + name + (f"[{inside}]" if inside or not name or pattern.tag else "")
    return text + (f"/{_category('', slash)}" if isinstance(slash, Pattern) else "")


def _tag(variable: Var | None) -> str:
    """Its name goes on with the number of its category."""
    return variable.name[: variable.name.find(")") + 1] if variable else ""


def _feature(name: str, value: Value) -> str:
    if isinstance(value, Var) and value.name.startswith("("):
        return f"{name}->{_tag(value)}"
    if value in (TRUE, FALSE):
        return ("+" if value == TRUE else "-") + name
    return f"{name}={_value(value)}"


def _value(value: Value) -> str:
    if isinstance(value, Pattern):  # Without brackets, the name of a category would read back as an atom.
        return re.sub(r"^([^\[/]+)(?=/|$)", r"\1[]", _category("", value))
    if isinstance(value, Expression):
        return f"<{value}>"
    if isinstance(value, Collection):
        items = (value.structures.get(each, each) if isinstance(each, Var) else each for each in value.items)
        inside = (" + " if value.joined else ", ").join(map(_value, items)) or "/"
        return f"({inside})" if value.ordered else f"{{{inside}}}"
    return quoted(value) if type(value) is str and not _PLAIN.fullmatch(value) else show(value)
