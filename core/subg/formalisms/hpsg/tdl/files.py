"""Gathering a grammar's settings and definitions, from ACE's `config.tdl` and the files that it leads to."""

from __future__ import annotations

import hashlib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from subg.formalisms.hpsg.tdl.syntax import (
    COMMENT,
    STRING,
    Definition,
    Directive,
    LetterSet,
    Reader,
    unescaped,
)
from subg.support.errors import DataError, GrammarError, Location, did_you_mean
from subg.support.files import Source, decode, find_beside, read_bytes
from subg.support.limits import in_force, refusal
from subg.support.recursion import Recursive, run

TYPE = "type"
"""Stands for the status of the definitions that are no instances."""

_SHARED_NAMES = {"generic-lex-entry": "lex-entry", "lex-rule": "rule"}
"""Each other status has names of its own, so that a label or a root never takes the place of an entry."""

_SPACE = re.compile(rf"(?:\s++|{COMMENT})*+")
_KEY = re.compile(r"([^\s:;]+)\s*:=")
_VALUE = re.compile(rf"{STRING}|(?:[^\s.;\"]|\.(?![\s;]|\Z))+")
_BLOCK = re.compile(r":begin\s+:(type|instance)\b", re.IGNORECASE)
_BLOCK_END = re.compile(rf"{COMMENT}|{STRING}|(:end\s+:(?:type|instance)\s*\.)", re.IGNORECASE)
_CONFIG = re.compile(rf":(?:begin|end)\s+:config\s*\.|:include\s+({STRING})\s*\.", re.IGNORECASE)


class Setting(NamedTuple):
    values: list[str]
    place: Location


@dataclass
class Files:
    """All that a grammar's files say. Of two definitions with one name the later holds, and addenda follow it."""

    config: Path
    settings: dict[str, Setting] = field(default_factory=dict)
    types: dict[str, list[Definition]] = field(default_factory=dict)
    instances: dict[tuple[str, str], tuple[str, list[Definition]]] = field(default_factory=dict)
    """The status and the definitions of each, by its name and the kind of instance that it is."""
    letters: dict[str, str] = field(default_factory=dict)
    stamps: dict[str, str] = field(default_factory=dict)
    """A digest of each file that was read, by its absolute path."""
    warnings: list[GrammarError] = field(default_factory=list)
    redefined: list[tuple[Definition, Definition]] = field(default_factory=list)
    _open: list[str] = field(default_factory=list)
    _early: dict[tuple[str, bool], list[Definition]] = field(default_factory=dict)
    """Addenda that wait for their definition, by its name and whether it is a type's."""
    _blocks: list[tuple[Source, int, int]] = field(default_factory=list)

    def read(self, path: Path, place: Location | None = None) -> Source:
        try:
            data = read_bytes(path)
        except DataError as error:
            near = did_you_mean(path.name, (each.name for each in path.parent.glob("*.*")))
            raise GrammarError(error.message, place, near or error.hint) from None
        self.stamps[os.path.abspath(path)] = stamp_of(data)
        source = decode(os.path.normpath(path), data)
        self.warnings += source.encoding_warnings(COMMENT)
        return source

    def paths(self, key: str) -> list[Path]:
        """The files that a setting names, relative to the main configuration or else to the one that has it."""
        values, place = self.settings.get(key) or ([], Location("", 0))
        options = ([find_beside(file, each) for file in (self.config, place.file)] for each in values if each)
        return [next(filter(os.path.exists, each), each[0]) for each in options]

    def _included(self, source: Source, name: str, place: Location) -> Source:
        options = [find_beside(source.name, each) for each in (f"{name}.tdl", name)]
        path = next(filter(os.path.isfile, options), options[name.endswith(".tdl")])
        if os.path.realpath(path) in map(os.path.realpath, self._open):
            raise GrammarError(f"{path.name} includes itself", place)
        if len(self._open) > in_force().nesting:
            raise refusal(in_force(), "nesting", "this inclusion", place)
        return self.read(path, place)

    def gather(self) -> Files:
        run(self._configure(self.read(self.config)))
        if "grammar-top" not in self.settings:
            hint = "name the grammar's config.tdl, which is usually in its folder ace"
            raise GrammarError("this file does not set grammar-top", Location(str(self.config), 1), hint)
        for path in self.paths("grammar-top"):
            source = self.read(path, self.settings["grammar-top"].place)
            run(self._define(source, Reader(source), None))
        for source, start, end in self._blocks:
            run(self._define(source, Reader(source, start, end), None))
        for (name, is_type), addenda in self._early.items():
            hint = did_you_mean(name, self.types if is_type else [each for each, _ in self.instances])
            raise addenda[0].error(f"this adds to {name}, which is never defined", hint=hint)
        for path in self.paths("parse-node-labels"):
            if os.path.realpath(path) not in map(os.path.realpath, self.stamps):
                self._read_labels(path, self.settings["parse-node-labels"].place)
        return self

    def _read_labels(self, path: Path, place: Location) -> None:
        """Labels change no parse. So their file may be missing, and none replaces an instance of the same name."""
        if not path.is_file():
            self.stamps[os.path.abspath(path)] = ""
            self.warnings.append(GrammarError(f"there is no file {os.path.normpath(path)}", place))
            return
        others, self.instances = self.instances, {}
        source = self.read(path, place)
        run(self._define(source, Reader(source), ""))
        self.instances = others | {
            (name + " (label)" * ((name, kind) in others), kind): each
            for (name, kind), each in self.instances.items()
        }

    def _configure(self, source: Source) -> Recursive[None]:
        self._open.append(source.name)
        text, at = source.text, _skip(source, 0)
        while at < len(text):
            if _BLOCK.match(text, at):
                end = next((each.end() for each in _BLOCK_END.finditer(text, at) if each[1]), len(text))
                self._blocks.append((source, at, end))
            elif directive := _CONFIG.match(text, at):
                end = directive.end()
                if directive[1]:
                    place = source.locate(directive.start(1), len(directive[1]))
                    yield self._configure(self._included(source, unescaped(directive[1][1:-1]), place))
            else:
                end = self._setting(source, at)
            at = _skip(source, end)
        self._open.pop()

    def _setting(self, source: Source, at: int) -> int:
        if not (key := _KEY.match(source.text, at)):
            raise GrammarError("syntax error: expected a setting, as in `key := value.`", source.locate(at))
        values, at = [], _skip(source, key.end())
        first = _VALUE.match(source.text, at)
        place = source.locate(at, len(first[0]) if first else 1)
        while not _KEY.match(source.text, at) and (value := _VALUE.match(source.text, at)):
            values.append(unescaped(value[0][1:-1]) if value[0][0] == '"' else value[0])
            at = _skip(source, value.end())
        if not source.text.startswith(".", at):
            raise GrammarError(
                "this setting does not end with a period", source.locate(key.start(), len(key[1]))
            )
        self.settings[key[1].lower()] = Setting(values, place)
        return at + 1

    def _define(self, source: Source, reader: Reader, status: str | None) -> Recursive[None]:
        self._open.append(source.name)
        blocks: list[Directive] = []
        for item in reader:
            current = status if not blocks else TYPE if blocks[-1].argument == TYPE else blocks[-1].status
            if isinstance(item, Definition):
                self._add(item, current)
            elif isinstance(item, LetterSet):
                self.letters[item.name] = item.letters
            elif item.keyword == "include":
                inner = self._included(
                    source, item.argument, source.locate(item.offset, len(item.argument) + 2)
                )
                yield self._define(inner, Reader(inner), current)
            elif item.keyword == "begin":
                blocks.append(item)
            elif not blocks or blocks.pop().argument != item.argument:
                raise GrammarError(f"no :begin :{item.argument} is open", source.locate(item.offset, 4))
        if blocks:
            raise GrammarError("this block has no :end", source.locate(blocks[-1].offset, 6))
        self._open.pop()

    def _add(self, definition: Definition, status: str | None) -> None:
        name = definition.name
        if status is None:
            raise definition.error(
                f"{name} is outside any block", hint="put :begin :type. or the like before it"
            )
        key = name, _SHARED_NAMES.get(status, status)
        earlier = self.types.get(name) if status == TYPE else self.instances.get(key, ("", None))[1]
        if definition.is_addendum:
            if not earlier and status != TYPE:
                earlier = next((each for (own, _), (_, each) in self.instances.items() if own == name), None)
            (earlier or self._early.setdefault((name, status == TYPE), [])).append(definition)
            return
        if earlier:
            self.redefined.append((earlier[0], definition))
        definitions = [definition, *self._early.pop((name, status == TYPE), ())]
        if status == TYPE:
            self.types[name] = definitions
        else:
            self.instances[key] = status, definitions


def stamp_of(data: bytes) -> str:
    """The same whichever line ends a file has."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n") if b"\r" in data else data).hexdigest()[:32]


def _skip(source: Source, at: int) -> int:
    space = _SPACE.match(source.text, at)
    return space.end() if space else at
