"""The best weights so far, kept on disk so that an interrupted run can go on from them."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from subg import cache
from subg.errors import DataError
from subg.formats.stored import open_stored, write_stored
from subg.learning.objective import Objective
from subg.learning.shards import Floats

VERSION = 1
_SECONDS_BETWEEN = 30


class Checkpoint:
    """It is tied to the properties, their frequencies and the settings. Any other run ignores it."""

    def __init__(self, path: Path, objective: Objective, settings: str) -> None:
        self.path = path
        self.key = cache.digest(
            settings, str(objective.properties.sentences.tolist()), *objective.properties.names
        )
        self._best: tuple[float, Floats | None] = math.inf, None
        self._l1 = objective.l1
        self._saved_at = time.monotonic()

    def recall(self) -> Floats | None:
        with contextlib.suppress(DataError), open_stored(self.path, "checkpoint", VERSION) as document:
            return np.array(document["weights"], dtype=np.float64) if document["key"] == self.key else None
        return None

    def note(self, weights: Floats, smooth_value: float) -> None:
        if (value := smooth_value + float(np.sum(self._l1 * np.abs(weights)))) < self._best[0]:
            self._best = value, weights.copy()
        if time.monotonic() > self._saved_at + _SECONDS_BETWEEN:
            self._save()

    @contextlib.contextmanager
    def kept_if_interrupted(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self._save()
            raise
        self.path.unlink(missing_ok=True)

    def _save(self) -> None:
        if (weights := self._best[1]) is not None:
            write_stored(
                self.path, "checkpoint", VERSION, {"key": self.key, "weights": weights.tolist()}, indent=None
            )
        self._saved_at = time.monotonic()
