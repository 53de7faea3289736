"""Digests of all that decides what a sentence's arrays hold. None means that it cannot be told."""

from __future__ import annotations

import hashlib
import inspect
import os
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path
from weakref import WeakKeyDictionary

from subg.components import Component
from subg.grammar.grammar import Grammar
from subg.grammar.stages import Ways, split_options
from subg.grammar.tagger import Tagger
from subg.inference.ordering import Ordering
from subg.learning.templates import Templates
from subg.plugins import Deferred
from subg.support.cache import STARTED, code_stamp, digest
from subg.support.limits import Limits

# The rest of subg only shows results, or calls these.
_CODE = (
    *("chart", "dependencies", "forest", "formalisms", "formats", "grammar"),
    *("inference", "learning", "structures", "support", "*.py"),
)
_known: WeakKeyDictionary[Templates, str | None] = WeakKeyDictionary()


def combined(*parts: str | None) -> str | None:
    return None if None in parts else digest(*map(str, parts))


def inference_key(ordering: Ordering, limits: Limits) -> str | None:
    if not isinstance(ordering, Deferred):
        return None
    return combined(str(ordering.choice), _source([ordering.component]), repr(limits))


def grammar_key(grammar: Grammar) -> str | None:
    """The fingerprint leaves out the tagger, transducers, and the plugins that read them."""
    parser = grammar.parser
    parts = [
        grammar.fingerprint,
        inference_key(parser.ordering, parser.limits),
        repr(getattr(grammar, "pruning", 0)),
    ]
    if isinstance(parser.tokenizer, Ways) and isinstance(chosen := parser.tokenizer.function, Deferred):
        parts += [str(chosen.choice), _source([chosen.component])]
    if isinstance(tagger := parser.tagger, Tagger):
        options = tagger.choice.options.values()
        parts += [
            f"{tagger.choice} {tagger.beam} {tagger.phrase_beam} {tagger.scale}",
            *(_content(value) for value in options if isinstance(value, str)),
            _source([tagger.component]),
        ]
    if files := list(map(split_options, parser.transducers)):
        parts += [
            *(f"{_content(path)} {options}" for path, options in files),
            _source([*parser.plugins.components("tokenizer"), *parser.plugins.components("analyzer")]),
        ]
    return combined(*parts)


def templates_key(templates: Templates) -> str | None:
    """It is worked out once, since files may change while the templates are in use."""
    if templates not in _known:
        _known[templates] = _templates_key(templates)
    return _known[templates]


def _templates_key(templates: Templates) -> str | None:
    """An option may name a file, as head rules do."""
    options = (value for each in templates.choices for value in each.options.values())
    return combined(
        code_stamp(*_CODE),
        *map(repr, templates.choices),
        *(_content(value) for value in options if isinstance(value, str)),
        _source(templates.components),
    )


def _content(path: str | Path) -> str:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest() if os.path.isfile(path) else ""
    except OSError:
        return ""


def _source(components: Iterable[Component]) -> str | None:
    """Of the components' packages, and of the user's own modules that those import.

    A closure, an object or something typed at a prompt has more to it than any file shows.
    """
    names, files = [], set()
    modules = []
    for each in components:
        value = each.value
        module = sys.modules.get(getattr(value, "__module__", ""))
        is_plain = (inspect.isclass(value) or inspect.isfunction(value)) and "<" not in value.__qualname__
        # The globals of a program's own function may have changed since its file was read.
        if (
            not is_plain
            or not each.is_registered
            or module is None
            or module.__name__ == "__main__"
            or not _file(module)
        ):
            return None
        names.append(value.__qualname__)
        modules.append(module)
    libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
    for module in modules:
        package = sys.modules.get(module.__name__.partition(".")[0], module)
        files.add(Path(_file(module)))
        files.update(
            file for folder in getattr(package, "__path__", ()) for file in Path(folder).rglob("*.py")
        )
        for other in map(inspect.getmodule, list(vars(module).values())):
            if other and other not in modules and other.__name__.partition(".")[0] != "subg":
                modules += [other] if _file(other) and not _file(other).startswith(libraries) else []
    if any(file.stat().st_mtime > STARTED for file in files if file.exists()):
        return None
    return digest(*names, *map(_content, sorted(files)))


def _file(module: object) -> str:
    path = getattr(module, "__file__", None) or ""
    return path if os.path.isfile(path) else ""
