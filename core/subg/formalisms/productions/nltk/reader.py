"""From an NLTK grammar file to its definition."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from subg.chart.definition import Entry, Rule, sequence, terminal, terminals_of
from subg.formalisms.productions.definition import Productions
from subg.formalisms.productions.nltk.diagnostics import Production, diagnose
from subg.formalisms.productions.nltk.patterns import PatternReader, read_terminal, read_weight
from subg.formalisms.productions.nltk.plain import Line, NotPlain, read_plain
from subg.formalisms.productions.nltk.remembering import Content, Written, recall, remember
from subg.formalisms.productions.terms import FALSE, NO_FEATURES, SLASH, TYPE, Pattern, Value
from subg.formats.syntax import Notation, Origin, Syntax, kind, parts
from subg.structures.terms import Var, show
from subg.support import cache
from subg.support.errors import CURLY_CAUSE, GrammarError
from subg.support.files import Source
from subg.support.limits import in_force, refusal

NAMELESS = "[]"

_NOTATION = Notation(
    Path(__file__).with_name("productions.lark"),
    ["production", "directive", "category"],
    {"NAME": "a category", "_ARROW": "'->'", "FEATURE_NAME": "a feature", "SYMBOL": "a value"},
)
_LINE = re.compile(r"^[^\S\n]*(#.*|\S(?:.*\\[ \t]*\n)*.*)", re.MULTILINE)


def read_nltk(source: Source, suffix: str) -> Productions:
    """The suffix is that of the file, or what the notation was called."""
    normalised = suffix != ".wcfg"
    if suffix != ".fcfg" and (content := _read_if_plain(source)):
        found = productions_of(source, *content, normalised, marks="")
    else:
        if not (content := recall(source)):
            remember(source, content := _read_lines(source))
        found = productions_of(source, *content, normalised, _marks(source.text))
    found.identity = cache.digest(found.fingerprint, suffix)
    return found


def _marks(text: str) -> str:
    """Which of `/` and `<` the productions may have. Searching all their patterns takes far longer."""
    text = re.sub(r"\n#.*", "", text) if "\\" not in text else text
    return "/" * ("/" in text or SLASH in text) + "<" * ("<" in text)


def read_category(text: str, reader: PatternReader) -> Pattern:
    return reader.category(_NOTATION.parse(text, "category", Origin(Source("", text), 0)))


def read_root(text: str, slashed: bool) -> tuple[str, Pattern]:
    """The name and the features of a category such as `NP[NUM=pl]`."""
    origin = Origin(Source("the root", text), 0)
    pattern = PatternReader(origin).category(_NOTATION.parse(text, "category", origin))
    return _split(pattern, slashed)


def productions_of(
    source: Source,
    start: Pattern | None,
    written: list[Written],
    normalised: bool,
    marks: str = "/<",
) -> Productions:
    """If `normalised`, the weights of each category are meant to sum to 1."""
    if not written:
        raise GrammarError(f"{source.name} has no productions", hint="a production looks like S -> NP VP")
    names = sorted(
        {name for each in written if isinstance(name := each.categories[0].features.get(TYPE), str)}
    )
    patterns = [pattern for each in written for pattern in each.categories] if "/" in marks else []
    slashed = any(path[-1] == SLASH for pattern in patterns for path, _ in pattern.walk())
    productions = [
        Production(each.origin, [_split(pattern, slashed) for pattern in categories], each.weight)
        for each in written
        for categories in _instances(each, names)
    ]
    root, start = _split(start or _fixed_part(written[0].categories[0]), slashed)

    built = frozenset(each.categories[0][0] for each in productions)
    rules: list[Rule[Pattern]] = []
    lexicon: dict[str, list[Entry[Pattern]]] = {}
    for origin, ((category, mother), *daughters), weight in productions:
        score = 0.0 if weight is None else math.log(weight) if weight else -math.inf
        # The Penn tag '' looks like a terminal.
        if len(daughters) == 1 and daughters[0][0].startswith("'") and daughters[0][0] not in built:
            lexicon.setdefault(daughters[0][0][1:-1], []).append(
                Entry(category, mother, score=score, origin=origin)
            )
        else:
            rules.append(sequence(category, daughters, mother, score=score, origin=origin))
    return Productions(
        root=root,
        start=start,
        rules=rules,
        lexicon=lexicon,
        categories=built,
        fingerprint=cache.digest(source.text),
        files=[],
        terminals=terminals_of(rules, NO_FEATURES),
        weighted=any(each.weight is not None for each in productions),
        slashed=slashed,
        warnings=diagnose(source, productions, rules, root, normalised=normalised, has_terms="<" in marks),
    )


def _lines(source: Source) -> list[Line]:
    """Continued lines are joined, with every offset kept."""
    return [
        (Origin(source, line.start(1)), re.sub(r"\\[ \t]*\n", lambda match: " " * len(match[0]), line[1]))
        for line in _LINE.finditer(source.text)
    ]


def _read_if_plain(source: Source) -> Content | None:
    try:
        return read_plain(_lines(source))
    except NotPlain as stop:
        (origin, text), offset = stop.line, stop.offset
    try:
        _NOTATION.parse(text, "directive" if text.startswith("%") else "production", origin)
    except GrammarError as error:
        # The notation with features explains a mistake better, unless it stumbles earlier, over a label.
        place = source.locate(origin.offset + offset)
        if error.location and (error.location.line, error.location.column) < (place.line, place.column):
            hint = "a label with punctuation needs a production of its own, and a word needs both its quotes"
            if error.message != CURLY_CAUSE:
                raise GrammarError(f"syntax error: unexpected {text[offset]!r}", place, hint) from None
        raise
    return None


def _read_lines(source: Source) -> Content:
    start, written = None, []
    for origin, text in _lines(source):
        if text.startswith("#"):
            continue
        reader = PatternReader(origin)
        if text.startswith("%"):
            name, category = parts(_NOTATION.parse(text, "directive", origin))
            if name != "start":
                raise origin.error(f"no directive named {name}", name, "the only one is start")
            start = reader.category(category)
            continue
        head, *alternatives = parts(_NOTATION.parse(text, "production", origin))
        mother = reader.category(head)
        for *daughters, weight in map(parts, alternatives):
            categories = [mother, *(_daughter(each, reader) for each in daughters)]
            number = read_weight(str(weight), origin, getattr(weight, "start_pos", 0)) if weight else None
            written.append(Written(origin, categories, number))
    return start, written


def _fixed_part(pattern: Pattern) -> Pattern:
    """What the first production says of every sentence, which leaves out whatever its daughters decide."""
    fixed = {name: each for name, each in pattern.features.items() if isinstance(each, str | Pattern)}
    return Pattern(
        {name: _fixed_part(each) if isinstance(each, Pattern) else each for name, each in fixed.items()}
    )


def _daughter(syntax: Syntax, reader: PatternReader) -> Pattern:
    return (
        Pattern({TYPE: terminal(read_terminal(str(syntax)))})
        if kind(syntax) == "TERMINAL"
        else reader.category(syntax)
    )


def _instances(written: Written, names: Sequence[str]) -> Iterator[list[Pattern]]:
    """A variable in place of a category's name stands for each name in turn."""
    categories = written.categories
    variables = list(
        dict.fromkeys(name for each in categories if isinstance(name := each.features.get(TYPE), Var))
    )
    if not variables:
        yield categories
        return
    if len(names) ** len(variables) * len(categories) > in_force().expansion:
        place = written.origin.source.locate(written.origin.offset)
        raise refusal(in_force(), "expansion", "this production, with each name for its variables,", place)

    def filled(value: Value, values: dict[Var, str]) -> Value:
        if isinstance(value, Pattern):
            return Pattern(
                {feature: filled(each, values) for feature, each in value.features.items()}, value.tag
            )
        return values.get(value, value) if isinstance(value, Var) else value

    for choice in product(names, repeat=len(variables)):
        instance = (filled(each, dict(zip(variables, choice, strict=True))) for each in categories)
        yield [each for each in instance if isinstance(each, Pattern)]


def _split(pattern: Pattern, slashed: bool) -> tuple[str, Pattern]:
    """A category's name, and its other features. Where slashes occur, having none is a value too."""
    features = dict(pattern.features)
    name = features.pop(TYPE, NAMELESS)
    text = NAMELESS if isinstance(name, Pattern) else show(name)
    if slashed and not text.startswith("'"):
        return text, _with_slashes(Pattern(features))
    return text, Pattern(features) if features else NO_FEATURES


def _with_slashes(pattern: Pattern) -> Pattern:
    features = {
        name: _with_slashes(each) if isinstance(each, Pattern) else each
        for name, each in pattern.features.items()
    }
    return Pattern({SLASH: FALSE, **features}, pattern.tag)
