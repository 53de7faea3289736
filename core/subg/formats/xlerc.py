"""Finding the grammar that XLE's start-up script names. The script is Tcl, and is never run."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from subg.support.errors import GrammarError, Location
from subg.support.files import Source, find_beside, read_source

NAMES = ("xlerc", ".xlerc")
GLUE_HINT = "run the glue preprocessor on it, and name the .lfg file that this writes"

_TOKEN = re.compile(r'(?:[ \t]|\\\n)+|"(?:\\.|[^"\\])*+"|(?:\\[^\n]|[^\s\\;\[\]{}"])++|.', re.DOTALL)
_COMMENT = re.compile(r"(?:\\.|[^\n])*+", re.DOTALL)
_ARGUMENT = re.compile(
    r'(?:[ \t]|\\\n)++(?:\{(?P<braced>[^{}\n]+)\}|"(?P<quoted>[^"$\[\n]+)"|(?P<bare>(?:\\.|[^\s\\;$\[\]{}"])++))'
    r"(?=[ \t]*(?:[\n;\]}]|\Z))"
)
_NAME_IT = "give subg the grammar's own file"


class _Command(NamedTuple):
    name: str
    end: int
    inside: str
    """The outermost command in whose braces it stands, if any."""

    def locate(self, source: Source) -> Location:
        return source.locate(self.end - len(self.name), len(self.name))


def is_xlerc(path: Path) -> bool:
    return path.name.lower() == "xlerc" or path.name.lower().endswith(".xlerc")


def glue_source(path: Path) -> Path | None:
    """The file with glue macros that this is, or that it has yet to be made from."""
    source = path if os.path.exists(path) else path.with_name(f"{path.name}.glue")
    return source if source.name.lower().endswith(".lfg.glue") and os.path.isfile(source) else None


def check_preprocessed(path: Path, location: Location | None = None) -> None:
    if source := glue_source(path):
        raise GrammarError(f"{source.name} must be preprocessed", location, GLUE_HINT)


def grammar_named_in(script: Path) -> Path:
    source = read_source(script)
    commands = list(_commands(source))
    # A procedure does nothing until it is called, so one that loads another grammar is no obstacle.
    run = [each for each in commands if each.inside != "proc"]
    calls = [each for each in run if each.name == "create-parser"]
    calls = calls or [each for each in commands if each.name == "create-parser"]
    if not calls:
        raise GrammarError(f"{script} has no create-parser line, so it names no grammar", hint=_NAME_IT)
    move = next((each for each in run if each.name == "cd"), None)
    found: dict[Path, tuple[int, int]] = {}
    for call in calls:
        argument = _ARGUMENT.match(source.text, call.end)
        if not argument and re.compile(r"[ \t]*(?:[\n;\]}]|\Z)").match(source.text, call.end):
            raise GrammarError("create-parser names no grammar", call.locate(source), _NAME_IT)
        moved = move if move and move.end < call.end else None
        if not argument or call.inside or moved:
            place = (moved or call).locate(source)
            raise GrammarError("it would take Tcl to work out which grammar this loads", place, _NAME_IT)
        name = argument["braced"] or (argument["quoted"] or argument["bare"]).replace("\\ ", " ")
        found.setdefault(find_beside(script, name), (argument.start(argument.lastindex or 0), len(name)))
    (path, span), *others = found.items()
    place = source.locate(*span)
    if others:
        raise GrammarError(
            f"this is a second grammar, after {path.name}", source.locate(*others[0][1]), _NAME_IT
        )
    check_preprocessed(path, place)
    if not os.path.isfile(path) or is_xlerc(path):
        raise GrammarError(f"there is no grammar {path}", place)
    return path


def _commands(source: Source) -> Iterator[_Command]:
    """The first word of each command. Anything in braces may be a script, and is taken for one."""
    text, position, depth = source.text, 0, 0
    outermost, is_first = "", True
    brackets = 0
    while token := _TOKEN.match(text, position):
        word, position = token[0], token.end()
        if word in ("\n", ";", "[", "{"):
            depth, brackets, is_first = depth + (word == "{"), brackets + (word == "["), True
        elif word in ("]", "}"):
            depth, brackets, is_first = max(0, depth - (word == "}")), max(0, brackets - (word == "]")), False
        elif is_first and word.startswith("#"):
            comment = _COMMENT.match(text, token.start())
            position = comment.end() if comment else position
        elif is_first and word.replace("\\\n", "").strip():
            outermost, is_first = outermost if depth or brackets else word, False
            yield _Command(word, position, outermost if depth else "")
