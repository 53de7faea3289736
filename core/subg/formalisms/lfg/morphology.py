"""The tokenizer and the analyzer that a MORPHOLOGY section describes, made by plugins."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path

from subg.chart.interface import Tokenizer
from subg.chart.multiwords import Analyzer
from subg.formalisms.lfg.settings import Cascade, Morphology
from subg.grammar.stages import Stage, stage_of
from subg.plugins import Plugins
from subg.support.errors import GrammarError


class Transducers:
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
            stage = self._loaded[kind, path] = stage_of(self.plugins, kind, path) if path.is_file() else None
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
