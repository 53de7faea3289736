"""What the shell remembers: the grammar, the model, the current sentence and the decisions."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterator
from pathlib import Path

from subg.console import output
from subg.console.options import Reading, Setup
from subg.formats.decisions import Decision, read_decisions, write_decisions
from subg.grammar.grammar import Grammar, checked_root
from subg.grammar.sentence import SentenceForest
from subg.grammar.sources import grammar_path
from subg.inference.distinct import identity
from subg.inference.parse import Parse
from subg.learning.labels import deciding
from subg.learning.model import Model
from subg.support.errors import DataError, GrammarError, LimitError, NoParseError, SubgError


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
        if self.ranked.packed.score is None:  # Infinitely many parses cannot all be equally probable.
            self.ranked = self.ranked.without_cycles()
        self._parses: Iterator[Parse] = self.ranked.parses()
        self._seen: list[Parse] = []

    def parse(self, rank: int) -> Parse:
        if not self.forest:
            raise NoParseError("this sentence has no parse")
        if self.ranked.infinite:
            if rank < 1:
                raise SubgError(f"there is no parse {rank}; the ranks begin at 1")
        elif not 1 <= rank <= self.ranked.count():
            raise SubgError(f"there is no parse {rank}; the ranks go from 1 to {self.ranked.count():,}")
        try:
            while len(self._seen) < rank:
                self._seen.append(next(self._parses))
        except StopIteration:
            raise SubgError(f"parse {rank} has a weight of zero") from None
        except (KeyboardInterrupt, LimitError):  # The search cannot go on from where it was stopped.
            self._parses, self._seen = self.ranked.parses(), []
            raise
        return self._seen[rank - 1]

    def first_like(self, rank: int) -> int:
        """The rank of the first parse that equals this one."""
        parse = self.parse(rank)
        alike = (each for each in enumerate(self._seen, 1) if each[1].outline == parse.outline)
        return next(first for first, other in alike if other is parse or identity(other) == identity(parse))


class Session:
    def __init__(
        self, setup: Setup, name: str, reading: Reading, decisions_path: Path, model_path: str | None
    ) -> None:
        self.setup = setup
        self.name = name
        self.reading = reading
        self.decisions_path = decisions_path
        self.model: Model | None = None
        self.view: tuple[str, ...] = ()
        self.loaded: Grammar | None = None
        """None for as long as the grammar has been broken from the start."""
        self._model_path = model_path
        self._files = [grammar_path(name)]
        self._current: Current | None = None
        self._load()
        self.decisions()

    @property
    def grammar(self) -> Grammar:
        if self.loaded is None:
            raise SubgError(f"{self.name} has not loaded yet", hint="mend it and save it, or type :reload")
        return self.loaded

    @property
    def current(self) -> Current:
        if self._current is None:
            raise SubgError("there is no sentence yet", hint="type one first")
        return self._current

    @property
    def has_parse(self) -> bool:
        return bool(self._current and self._current.forest)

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

    def _file_stamps(self) -> list[object]:
        """A new neighbour may be a file that the grammar could not find."""
        found = (path.stat() if path.exists() else None for path in self._files)
        neighbours = sorted(self._files[0].parent.glob("*.lfg"))
        return [*(status and (status.st_mtime_ns, status.st_size) for status in found), neighbours]

    def _load(self) -> bool:
        try:
            grammar = self.setup.grammar(self.name)
        except (GrammarError, DataError, LimitError) as error:
            # What a broken grammar includes is not known, so its neighbours are watched too.
            at_fault = [Path(error.location.file)] if error.location else []
            main = self._files[0]
            near = [*main.parent.glob("[!.]*")]
            if main.suffix == ".tdl":  # Its configuration has a folder to itself.
                near += (
                    each
                    for folder in ("", "*/")
                    for each in main.absolute().parent.parent.glob(f"{folder}*.tdl")
                )
            self._files = list(dict.fromkeys([*self._files, *at_fault, *near]))
            self._stamps = self._file_stamps()
            then = (
                "The last good grammar stays in use."
                if self.loaded
                else "Mend it and save it, and it is read again."
            )
            output.report("error", f"{error}\n{then}")
            return False
        if self.loaded is None:
            checked_root(grammar, self.reading.root)
            self.model = self.setup.ranker(self._model_path, grammar)
        self.loaded, self._files = grammar, [*grammar.parser.definition.files, *grammar.parser.transducers]
        self._stamps = self._file_stamps()
        return True

    def reload(self, *, only_if_changed: bool) -> None:
        if (not only_if_changed or self._file_stamps() != self._stamps) and self._load():
            output.show(f"Reloaded {self.name}")
            self.retake()
