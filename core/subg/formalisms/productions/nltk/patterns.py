"""Reading categories and their feature patterns."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from subg.formalisms.productions.terms import FALSE, SLASH, TRUE, TYPE, Collection, Pattern, Value
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.structures.logic_notation import read_expression
from subg.structures.terms import Atom, Constant, Var
from subg.support.errors import GrammarError
from subg.support.limits import in_force

_CONSTANTS = {"True": TRUE, "False": FALSE, "None": Constant(None)}
LENGTH = "*length*"
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"'}


def unquote(token: str) -> str:
    quoted = token.lstrip("uUrR")
    body = quoted[3:-3] if quoted.startswith(quoted[0] * 3) else quoted[1:-1]
    if "r" in token[: -len(quoted)].lower():
        return body
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[0]), body)


def read_terminal(token: str) -> str:
    """A backslash is itself, unless the word needs escapes to hold its own kind of quote."""
    body = token[1:-1]
    return re.sub(r"""\\(['"\\])""", r"\1", body) if token[0] in body else body


def read_weight(token: str, origin: Origin, at: int) -> float:
    if (weight := float(token[1:-1])) == math.inf:
        raise GrammarError("this weight is too large", origin.source.locate(origin.offset + at, len(token)))
    return weight


@lru_cache(maxsize=4096)
def _word_value(text: str) -> Value:
    if text.startswith("?"):
        return Var(text)
    return Constant(int(text)) if re.fullmatch(r"-?[0-9]{1,100}", text) else _CONSTANTS.get(text, text)


@lru_cache(maxsize=1 << 14)
def _plain_feature(text: str) -> tuple[str, Value]:
    text = text.strip()
    name, _, value = text.partition("=")
    return (name, _word_value(value)) if value else (text[1:], TRUE if text[0] == "+" else FALSE)


class PatternReader:
    """Reads the categories of one line."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self._tags: dict[str, Var] = {}
        self._categories = 0
        self._enclosed = 0
        self._deepest = in_force().nesting

    def category(self, syntax: Syntax) -> Pattern:
        """The name, if there is one, is the value of TYPE. Tags reach over one category."""
        self._tags, self._categories = {}, self._categories + 1
        pattern = self._structure(syntax, 0)
        if pattern.tag:
            raise self.origin.error("subg does not support a tag on a whole category", syntax)
        return pattern

    def _structure(self, syntax: Syntax, depth: int) -> Pattern:
        if depth > self._deepest:
            raise self.origin.refusal("nesting", "this category", syntax)
        children = parts(syntax)
        if len(children) == 1:
            return self._structure(children[0], depth)
        *heads, listed, slash = children
        features: dict[str, Value] = {}
        tag = None
        for head in [each for each in heads if each]:
            if kind(head) == "TAG":
                tag = self._tags[str(head)] = Var(f"{head}{self._categories}")
            else:
                features[TYPE] = Var(str(head)) if kind(head) == "VARIABLE" else str(head)
        for feature in parts(listed) if listed else ():
            pairs = self._features(feature, depth)
            size = len(features) + len(pairs)
            features.update(pairs)
            if len(features) < size:
                raise self.origin.error("a feature is given twice", feature)
        if slash:
            features[SLASH] = self._structure(slash, depth + 1)
        return Pattern(features, tag)

    def _features(self, syntax: Syntax, depth: int) -> list[tuple[str, Value]]:
        if kind(syntax) in ("PLAIN_FEATURES", "SIGNED"):
            return [_plain_feature(text) for text in str(syntax).rstrip(", ").split(",")]
        name, value = parts(syntax)
        if kind(syntax) == "valued":
            return [(str(name), self._value(value, depth + 1))]
        if value not in self._tags:
            raise self.origin.error(f"no earlier structure in this category has the tag {value}", value)
        return [(str(name), self._tags[str(value)])]

    def _value(self, syntax: Syntax, depth: int) -> Value:
        match kind(syntax):
            case "STRING":
                return unquote(str(syntax))
            case "SYMBOL" | "VARIABLE":
                return Var(str(syntax)) if kind(syntax) == "VARIABLE" else _word_value(str(syntax))
            case "LOGIC":
                start = self.origin.offset + getattr(syntax, "start_pos", 0) + 1
                return read_expression(
                    str(syntax)[1:-1],
                    lambda at, size: self.origin.source.locate(start + at, size),
                    GrammarError,
                )
            case "list":
                numbered = {str(at): self._value(each, depth + 1) for at, each in enumerate(parts(syntax))}
                return Pattern({**numbered, LENGTH: Constant(len(numbered))})
            case "collection":
                return self._collection(syntax, depth)
        return self._structure(syntax, depth)

    def _collection(self, syntax: Syntax, depth: int) -> Collection:
        opener, listed, _ = parts(syntax)
        tags = dict(self._tags)
        items: list[Atom | Var] = []
        structures: dict[Var, Pattern] = {}
        for each in (each for each in parts(listed) if each not in (",", "+", "/")):
            item = self._value(each, depth + 1)
            if isinstance(item, Pattern):
                self._enclosed += 1
                structures[name := Var(f"[{self._enclosed}]")] = item
                items.append(name)
            else:
                structures.update(item.structures if isinstance(item, Collection) else {})
                items.append(item)
        if tags != self._tags:
            raise self.origin.error("subg does not support a tag inside a tuple or set", opener)
        return Collection(
            tuple(items), ordered=opener == "(", joined="+" in parts(listed), structures=structures
        )
