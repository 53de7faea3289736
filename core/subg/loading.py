"""Loading a grammar: its files, and the plugins that it needs."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from subg.chart.lattice import Analyzer
from subg.chart.parser import Grammar, Tokenizer
from subg.components import Choice
from subg.formalisms.lfg.settings import Cascade, Morphology
from subg.plugins import DEFAULT_ORDERING, Plugins
from subg.support.collector import collecting_seldom
from subg.support.errors import DataError, GrammarError, did_you_mean
from subg.support.files import StrPath, suffix
from subg.support.limits import Limits, applying
from subg.support.resources import bundled_folder

NLTK_SUFFIXES = (".cfg", ".fcfg", ".pcfg", ".wcfg")

Stage = Callable[[str], Iterable[Sequence[str]]]


def bundled_grammars() -> dict[str, Path]:
    """The main file of each, by its name."""
    return {file.parent.name: file for file in sorted(bundled_folder().glob("*/grammar.*"))}


def grammar_path(grammar: StrPath) -> Path:
    path = Path(grammar)
    bundled = bundled_grammars()
    if path.is_dir() and (inside := sorted(path.glob("grammar.*"))):
        return inside[0]
    if path.exists() and not path.is_dir():
        return path
    if str(grammar) in bundled:
        return bundled[str(grammar)]
    if path.is_dir():
        raise DataError(f"{path} is a folder", hint="name the grammar's main file")
    neighbours = [str(each) for each in path.parent.glob("*.*")] if path.suffix else []
    hint = did_you_mean(str(grammar), [*bundled, *neighbours]) or f"the bundled ones are {', '.join(bundled)}"
    raise DataError(f"there is no grammar {grammar}", hint=hint)


@collecting_seldom()
def load_grammar(
    grammar: StrPath,
    *,
    ordering: str = DEFAULT_ORDERING,
    plugins: Plugins | None = None,
    limits: Limits | None = None,
) -> Grammar:
    """Read a grammar from a file, or a bundled one by its name.

    Files that end in .cfg, .fcfg, .pcfg or .wcfg are in NLTK's notation, those that end in .stsg
    hold elementary trees, and all others are in XLE's notation.
    """
    path, plugins = grammar_path(grammar), plugins or Plugins()
    if ordering != DEFAULT_ORDERING:
        choice = Choice.read(ordering)
        plugins.find("ordering", choice.name).settle(choice.options)
    with applying(limits):
        return _load(str(grammar), path, ordering, plugins, limits or Limits())


def _load(name: str, path: Path, ordering: str, plugins: Plugins, limits: Limits) -> Grammar:
    if suffix(path) == ".stsg":
        from subg.formalisms.dop.grammar import TreeGrammar

        return TreeGrammar(name, path, plugins._function("ordering", ordering), limits)
    if suffix(path) in NLTK_SUFFIXES:
        from subg.formalisms.productions.nltk.reader import read_nltk

        return Grammar(name, read_nltk(path), plugins._function("ordering", ordering), limits)
    from subg.formalisms.lfg.grammar import LfgGrammar
    from subg.formalisms.lfg.xle.reader import read_xle

    definition = read_xle(path)
    tokenizer, analyzer = _Transducers(plugins, definition.warnings).load(definition.settings.morphology)
    return LfgGrammar(name, definition, plugins._function("ordering", ordering), limits, tokenizer, analyzer)


class _Transducers:
    def __init__(self, plugins: Plugins, warnings: list[GrammarError]) -> None:
        self.plugins = plugins
        self.warnings = warnings
        self._loaded: dict[tuple[str, Path], Stage | None] = {}

    def load(self, morphology: Morphology) -> tuple[Tokenizer | None, Analyzer | None]:
        first_of = [each for cascade in morphology.first_of if (each := self._cascade("analyzer", cascade))]
        all_of = [each for cascade in morphology.all_of if (each := self._cascade("analyzer", cascade))]

        @functools.lru_cache(maxsize=1 << 16)
        def analyze(token: str) -> list[Sequence[str]]:
            first = next((found for stage in first_of if (found := list(stage(token)))), [])
            return first + [analysis for stage in all_of for analysis in stage(token)]

        return self._cascade("tokenizer", morphology.tokenizers), analyze if first_of or all_of else None

    def _cascade(self, kind: str, cascade: Cascade) -> Stage | None:
        for path, location in cascade:
            if (kind, path) in self._loaded:
                continue
            stage = self._loaded[kind, path] = self._stage(kind, path) if path.is_file() else None
            if stage is None:
                problem = (
                    "is in no format that subg reads, such as Xerox's binary one"
                    if path.is_file()
                    else "is missing"
                )
                instead = "the default tokenizer" if kind == "tokenizer" else "the lexicon's * entries"
                hint = f"name an AT&T text export (foma: write att) in its place; going on with {instead}"
                self.warnings.append(GrammarError(f"the {kind} {path.name} {problem}", location, hint))
        stages = [stage for path, _ in cascade if (stage := self._loaded[kind, path])]

        def run(text: str) -> list[Sequence[str]]:
            results = list(stages[0](text))
            for stage in stages[1:]:
                results = [
                    each
                    for result in results
                    for each in stage((" " if kind == "tokenizer" else "").join(result))
                ]
            return results

        return run if stages else None

    def _stage(self, kind: str, path: Path) -> Stage | None:
        for component in self.plugins.components(kind):
            if stage := component.guarded(component.make({}))(path):
                return component.guarded(stage)
        return None
