"""What the shell remembers: the grammar, the model, the current sentence and the decisions."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterator
from pathlib import Path

from subg.console import output
from subg.console.options import Reading, Setup
from subg.formats.decisions import Decision, read_decisions, write_decisions
from subg.grammar.grammar import checked_root
from subg.grammar.sentence import SentenceForest
from subg.inference.parse import Parse
from subg.learning.labels import deciding
from subg.learning.model import Model
from subg.support.errors import NoParseError, SubgError


class Current:
    """One sentence: all its parses, and those that the decisions leave, ranked."""

    def __init__(
        self, text: str, forest: SentenceForest, decisions: list[Decision], model: Model | None
    ) -> None:
        self.text = text
        self.forest = forest
        self.rank = 1
        self.offered: list[Hashable] = []
        """The discriminants as they were last listed."""
        self.stale: list[Decision] = []
        """Decisions that would leave no parse, because the grammar has changed."""
        left = forest
        for decision in decisions if forest else ():
            if narrower := deciding(left, [decision]):
                left = narrower
            else:
                self.stale.append(decision)
        self.ranked = model.rank(left) if model else left
        self._parses: Iterator[Parse] = self.ranked.parses()
        self._seen: list[Parse] = []

    def parse(self, rank: int) -> Parse:
        if not self.forest:
            raise NoParseError("this sentence has no parse")
        if not 1 <= rank <= self.ranked.count():
            raise SubgError(f"there is no parse {rank}; the ranks go from 1 to {self.ranked.count():,}")
        try:
            while len(self._seen) < rank:
                self._seen.append(next(self._parses))
        except StopIteration:
            raise SubgError(f"parse {rank} has a weight of zero") from None
        except KeyboardInterrupt:  # The search cannot go on from where it was stopped.
            self._parses, self._seen = self.ranked.parses(), []
            raise
        return self._seen[rank - 1]


class Session:
    def __init__(
        self, setup: Setup, name: str, reading: Reading, decisions_path: Path, model_path: str | None
    ) -> None:
        self.setup = setup
        self.name = name
        self.reading = reading
        self.decisions_path = decisions_path
        self.grammar = setup.grammar(name)
        checked_root(self.grammar, reading.root)
        self.model = setup.model(model_path, self.grammar) if model_path else None
        self.decisions()
        self._stamps = self._file_stamps()
        self._current: Current | None = None

    @property
    def current(self) -> Current:
        if self._current is None:
            raise SubgError("there is no sentence yet", hint="type one first")
        return self._current

    def take(self, text: str) -> None:
        text = " ".join(text.split())
        forest = self.grammar.parse(text, **dataclasses.asdict(self.reading))
        self._current = Current(text, forest, self.decisions().get(self._key(text, forest), []), self.model)

    def retake(self) -> bool:
        """Parse the current sentence again, if there is one."""
        if self._current:
            self.take(self._current.text)
        return self._current is not None

    # Decisions

    def _key(self, text: str, forest: SentenceForest) -> str:
        """The sentence as training will parse it, which knows nothing of --root."""
        has_prefix = text.startswith(f"{forest.input.root}: ")
        return (
            text if has_prefix or forest.input.root == self.grammar.root else f"{forest.input.root}: {text}"
        )

    def decisions(self) -> dict[str, list[Decision]]:
        """Read each time, so that two shells do not undo each other's work."""
        return read_decisions(self.decisions_path) if self.decisions_path.exists() else {}

    def decided(self) -> list[Decision]:
        return self.decisions().get(self._key(self.current.text, self.current.forest), [])

    def decide(self, decisions: list[Decision]) -> None:
        """Replace the decisions about the current sentence, on disk first."""
        key = self._key(self.current.text, self.current.forest)
        write_decisions(self.decisions_path, {**self.decisions(), key: decisions})
        self.retake()

    # The grammar's files

    def _file_stamps(self) -> list[tuple[int, int] | None]:
        found = (path.stat() if path.exists() else None for path in self.grammar.parser.definition.files)
        return [status and (status.st_mtime_ns, status.st_size) for status in found]

    def reload(self, *, only_if_changed: bool) -> None:
        stamps = self._file_stamps()
        if only_if_changed and stamps == self._stamps:
            return
        self._stamps = stamps
        try:
            grammar = self.setup.grammar(self.name)
        except SubgError as error:
            output.report("error", f"{error}\nThe last good grammar stays in use.")
            return
        self.grammar = grammar
        self._stamps = self._file_stamps()
        output.show(f"Reloaded {self.name}")
        self.retake()
