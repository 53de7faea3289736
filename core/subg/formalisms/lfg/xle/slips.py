"""Naming the slip behind a statement that cannot be read."""

from __future__ import annotations

import re
from collections.abc import Callable

from subg.formalisms.lfg.xle import shapes
from subg.formats.syntax import Origin
from subg.support.errors import GrammarError

COMMENT_HINT = 'a comment goes in double quotes: "..."'

_COMMENT_MARK = re.compile(r"#+|%+|//+|/\*|;+|--(?![->])|\(\*|<!--|'''")
_HEAD = r"\w(?:[\w']|-(?=\w))*+(?:\[[^\[\]]*\])?"
_WRONG_ARROW = re.compile(
    rf"{_HEAD}\s*(?!-->)(\(?[-–—−=~]+ ?>|(?<=\s)--++(?![>→])|::?=|:-(?=\s)|<-+|[-–—]*[⇒⟶⟹➔➜➝➞↦⇨←]|[-–—]+→)"
)
# These can end a headword, too.
_DOUBTFUL_ARROW = re.compile(rf"{_HEAD}\s*([>:]|[-–—]+(?=\s))")
_HEAD_AND_ARROW = re.compile(rf"(?<!\S)({_HEAD})\s*(?:-->|→)")
_PARAMETERS = re.compile(r"[^\s(\[]++\s*([(\[][^)\]]*[)\]])\s*(?:=|-->|→)")
_LINE = re.compile(r"\n([ \t]*+)(?=\S)")
_NEXT_DEFINITION = re.compile(r"([A-Z][\w-]*+) *(?:\([\w ,-]*\))? *=")
_NEXT_ENTRY = re.compile(rf"((?:`.|[^\s`(){{}}\[\]|;:=*@^$~])++)[ \t]+{shapes.CATEGORY}[ \t]*(?:\*|XLE\b)")
_QUOTED_VALUE = re.compile(r'\)\s*=\s*"[^"\s]+"\s*(?:[(@;]|\Z)')
_BRACKET = re.compile(r"`.|(?<![\w'\]])'[^'\n]*'|[][(){}]")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def foreign_comment(text: str, origin: Origin) -> GrammarError | None:
    if not (mark := _COMMENT_MARK.match(text)):
        return None
    place = origin.source.locate(origin.offset, mark.end())
    return GrammarError(f"{mark[0]} does not begin a comment", place, COMMENT_HINT)


def wrong_arrow(text: str, origin: Origin) -> GrammarError | None:
    if not (
        arrow := _WRONG_ARROW.match(text) or (not shapes.ENTRY.match(text) and _DOUBTFUL_ARROW.match(text))
    ):
        return None
    place = origin.source.locate(origin.offset + arrow.start(1), len(arrow[1]))
    if arrow[1] == ":":
        return GrammarError(
            "a rule cannot begin like this", place, "write -->, or a semicolon for the period before it"
        )
    return GrammarError(f"{arrow[1]} is not the arrow of a rule", place, "write -->")


def missing_period(text: str, origin: Origin, is_daughter: Callable[[str], bool]) -> GrammarError | None:
    """Where the next statement seems to begin inside this one.

    A line that is indented further goes on with the statement, and so does one that begins with a parameter.
    """
    starts = []
    head = _PARAMETERS.match(text)
    parameters = set(re.findall(r"[\w-]+", head[1])) if head else set()
    if "-->" in text or "→" in text:
        heads = _HEAD_AND_ARROW.finditer(text)
        starts += [each.start() for each in heads if each.start() and each[1] not in parameters][:1]
    if "\n" in text:
        first_line = origin.source.locate(origin.offset).text
        indent = len(first_line) - len(first_line.lstrip())
        for line in _LINE.finditer(text):
            if len(line[1]) > indent:
                continue
            named = _NEXT_DEFINITION.match(text, line.end()) or _NEXT_ENTRY.match(text, line.end())
            is_new = (
                named
                and named[1] not in parameters
                and not (named.re is _NEXT_ENTRY and is_daughter(named[1]))
            )
            if is_new or shapes.ITEM.match(text, line.end()):
                starts.append(line.end())
                break
    before = text[: min(starts, default=0)].rstrip()
    if not before or before.endswith((":", "=", "-->", "→")) or _open_brackets(before):
        return None
    following = text[min(starts) :].split(maxsplit=1)[0]
    place, hint = len(before), "is a period missing here?"
    if not before.strip("."):
        place, hint = 0, "this period is one too many"
    elif before[-1] in ";,":
        place, hint = place - 1, "write a period in place of this"
    elif re.fullmatch(r"[\w ]+", text[: min(starts)]) and not shapes.ITEM.match(text):
        hint = "a rule has just one category before its arrow"
    elif re.fullmatch(r"[\w ,']+", before) and not (shapes.ITEM.match(text) or shapes.ENTRY.match(text)):
        hint = f"{hint} Or is it a comment? That goes in double quotes"
    elif shapes.ITEM.match(text):
        hint = f"{hint} If the list goes on, indent its next line"
    return GrammarError(f"this runs on into {following}", origin.source.locate(origin.offset + place), hint)


def explained(error: GrammarError, text: str, start: str, origin: Origin, offset: int) -> GrammarError:
    """A syntax error at that offset, with its likely cause."""
    if start != "frame":
        line_end = text.find("\n", offset)
        if period := missing_period(text if line_end < 0 else text[:line_end], origin, str.isupper):
            return period
    hint = _cause(text[:offset].rstrip(), text[offset:], start)
    if (
        _QUOTED_VALUE.search(origin.source.text, origin.offset, origin.offset + len(text))
        and text[offset : offset + 1] in "= ;"
    ):
        hint = "text in double quotes is a comment, so it is no value"
    return GrammarError(error.message, error.location, hint) if hint else error


def _cause(before: str, rest: str, start: str) -> str:
    opened = _open_brackets(before)
    # Schemata last from a colon to a semicolon, or to the end of the brackets that the colon is in.
    daughter = re.sub(r"\w::|`.", "", before).rpartition(";")[2]
    is_annotated = ":" in daughter and not _leaves_brackets(daughter.rpartition(":")[2])
    among_daughters = start in ("rule", "macro") and not is_annotated
    found = rest[:1]

    if re.match(r"#(?!\d)|%(?!\w)|//|/\*", rest) or (before.endswith("/") and found in ("/", "*")):
        return COMMENT_HINT
    if start == "frame":
        if "<" in before and ">" not in before + rest and not opened:
            return "is a > missing after the arguments?"
    elif found == "'" and among_daughters:
        return "a rule has only categories; a word gets an entry, as in: the D *."
    elif found == "'" or (before.count("'") % 2 and re.search(r"=\s*\w+'", before)):
        return "is a quote missing? A semantic form has one at each end"
    elif found == "<" and not among_daughters:
        return "a semantic form goes in single quotes: 'see<(^ SUBJ)(^ OBJ)>'"
    if not found and opened:
        return f"is a '{_CLOSERS[opened[-1]]}' missing, or is this period too early?"
    if found and found in ")]}":
        if not opened:
            return "no bracket is open here"
        if _CLOSERS[opened[-1]] != found:
            return f"the last open bracket is '{opened[-1]}': is a '{_CLOSERS[opened[-1]]}' missing?"
    if start == "rule" and not re.search("-->|→", before):
        return "a rule begins with one category and -->"
    if start == "readings" and not re.search(r"\*|\bXLE\b", before.rpartition(";")[2]):
        if ";" in before:
            return "a semicolon begins another category, so schemata need none between them"
        if found == "=":
            return "the parameters of a template go in parentheses: NAME(P) = ..."
        return "an entry has a word, a category and the morphcode *, as in: dog N * (^ NUM)=sg."
    if start == "template" and "=" not in before and found in ("^", "↑"):
        return "is = missing after the name of this template?"
    if found and found in "^!↑↓" and re.search(r",\s*\(\Z", before[-80:]):
        return "schemata need only spaces between them"
    if found == "=" and re.search(r"\[\s*[\^!↑↓][^][]*\]\Z", before[-80:]):
        return "a path goes in round brackets: (^ SUBJ)"
    if found == "|" and opened[-1:] != ["{"]:
        return "a choice needs braces: { A | B }"
    if among_daughters and found and found in "^!↑↓=$∈":
        if before.rstrip("( ").endswith(";"):
            return (
                "a semicolon ends a daughter's schemata: write a colon before them, and only spaces between"
            )
        return "is a colon missing between the category and its schemata?"
    if found == "=" and re.search(r"(=|\)\s*!)\Z", before[-80:]):
        return "write = for equal, =c for a test, and ~= for unequal"
    if found == "," and not among_daughters:
        return "schemata need only spaces between them"
    if found == ";" and start == "template" and not opened:
        return "schemata need only spaces between them, and a template ends with a period"
    if found == ":" and start == "readings":
        return "an entry needs no colon"
    if found == ":" and is_annotated and (name := re.search(r"[\w'-]+(?=[*+]?\Z)", before[-80:])):
        return f"is a semicolon missing before {name[0]}?"
    if found == ":" and is_annotated:
        return "one colon begins a daughter's schemata, and a semicolon ends them"
    if re.match("-->|→", rest):
        return "is a period missing before this rule?"
    if found == "=" and not opened and start != "frame":
        return "is a period, or a part of an equation, missing before this?"
    if before.endswith(("=", "=c", "$")):
        return "a value is missing"
    return ""


def _open_brackets(text: str) -> list[str]:
    opened: list[str] = []
    for bracket in _BRACKET.findall(text):
        if bracket in _CLOSERS:
            opened.append(bracket)
        elif opened and bracket == _CLOSERS[opened[-1]]:
            opened.pop()
    return opened


def _leaves_brackets(text: str) -> bool:
    """Whether the text leaves the brackets, or the branch of a choice, that it begins in."""
    depth = 0
    for mark in re.finditer(r"[][(){}|]", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth < 0 or (mark[0] == "|" and not depth):
            return True
    return False
