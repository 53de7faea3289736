"""The tokenizer and the analyzer that a MORPHOLOGY section describes, made by plugins."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path

from subg.chart.interface import Tokenizer
from subg.chart.multiwords import Analyzer, Multiwords
from subg.formalisms.lfg.settings import Cascade, Morphology
from subg.grammar.cascades import AnalyzerCascade, tokenizer_cascade
from subg.grammar.stages import FileStage, split_options, stage_of
from subg.plugins import Plugins
from subg.support.errors import DataError, GrammarError, Location, PluginError

_REMEMBERED = 1 << 16


class Analyzers:
    """The first of `first_of` that knows a token, and all of `all_of`. It has `begins` if each of them has."""

    def __init__(self, first_of: Sequence[AnalyzerCascade], all_of: Sequence[AnalyzerCascade]) -> None:
        def analyze(token: str) -> list[Sequence[str]]:
            first = next((found for cascade in first_of if (found := cascade(token))), [])
            return first + [analysis for cascade in all_of for analysis in cascade(token)]

        self._analyze = functools.lru_cache(_REMEMBERED)(analyze)
        cascades = [*first_of, *all_of]
        if all(hasattr(each, "begins") for each in cascades):
            self.begins = functools.lru_cache(_REMEMBERED)(
                lambda text: any(each.begins(text) for each in cascades)
            )

    def __call__(self, token: str) -> list[Sequence[str]]:
        return self._analyze(token)


class Transducers:
    def __init__(self, plugins: Plugins, warnings: list[GrammarError]) -> None:
        self.plugins = plugins
        self.warnings = warnings
        self._loaded: dict[tuple[str, Path], FileStage | None] = {}

    def load(self, morphology: Morphology) -> tuple[Tokenizer | None, Analyzer | None, Multiwords]:
        first_of = [each for cascade in morphology.first_of if (each := self.analyzer(cascade))]
        all_of = [each for cascade in morphology.all_of if (each := self.analyzer(cascade))]
        joiners = [each for cascade in morphology.joiners if (each := self.analyzer(cascade, "without it"))]
        stages = self._stages("tokenizer", morphology.tokenizers, "with the default tokenizer")
        return (
            tokenizer_cascade(stages) if stages else None,
            Analyzers(first_of, all_of) if first_of or all_of else None,
            Multiwords(*morphology.multiword_tags, joiners),
        )

    def analyzer(
        self, cascade: Cascade, going_on: str = "with the lexicon's * entries"
    ) -> AnalyzerCascade | None:
        """None if no file can be read. The warning about such a file ends in "going on" and `going_on`."""
        stages = self._stages("analyzer", cascade, going_on)
        return AnalyzerCascade(stages) if stages else None

    def _stages(self, kind: str, cascade: Cascade, going_on: str) -> list[FileStage]:
        for path, location in cascade:
            if (kind, path) not in self._loaded:
                self._loaded[kind, path] = self._stage(kind, path, location, going_on)
        return [stage for path, _ in cascade if (stage := self._loaded[kind, path])]

    def _stage(self, kind: str, named: Path, location: Location, going_on: str) -> FileStage | None:
        path, options = split_options(named)
        try:
            stage, remarks = stage_of(self.plugins, kind, path, options) if path.is_file() else (None, [])
        except (DataError, PluginError) as error:
            if error.location:
                raise
            raise type(error)(error.message, location, error.hint) from error
        if not stage and not remarks:
            problem = "is in no format that subg reads" if path.is_file() else "is missing"
            advice = "name an AT&T text export (foma: write att) in its place"
            remarks = [(f"the {kind} {path.name} {problem}", advice)]
        for message, hint in remarks:
            hints = [hint] if stage else [hint, f"going on {going_on}"]
            self.warnings.append(GrammarError(message, location, "; ".join(filter(None, hints))))
        return stage
