"""The best weights so far, kept on disk so that an interrupted run can go on from them."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from subg.formats.stored import open_stored, write_stored
from subg.learning.encoding import Floats
from subg.learning.objective import Objective
from subg.support import cache
from subg.support.errors import DataError

VERSION = 1
_SECONDS_BETWEEN = 30


class Checkpoint:
    """The weights of each fit of a run, since tuning and the informative sample make many.

    Each is tied to its properties, their frequencies and the settings. Any other fit ignores it.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.was_used = False
        self.earlier: dict[str, Floats] = {}
        self._fits: dict[str, Floats] = {}
        self._key, self._least = "", math.inf
        self._due = time.monotonic() + _SECONDS_BETWEEN
        with contextlib.suppress(DataError), open_stored(path, "checkpoint", VERSION) as document:
            self.earlier = {key: np.array(each, dtype=np.float64) for key, each in document["fits"].items()}

    def begin(self, objective: Objective, settings: str) -> None:
        """Follow a new fit, and start it from where an earlier run left it."""
        properties = objective.properties
        self._key = cache.digest(settings, str(properties.sentences.tolist()), *properties.names)
        self._least = math.inf
        earlier = self.earlier.get(self._key)
        if earlier is not None and earlier.shape == objective.start.shape and np.isfinite(earlier).all():
            objective.start, self.was_used = earlier, True
            self._fits[self._key] = earlier

    def note(self, weights: Floats, value: float) -> None:
        if value < self._least:
            self._least, self._fits[self._key] = value, np.array(weights)
        if time.monotonic() > self._due:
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
        started = time.monotonic()
        if self._fits:
            fits = (self.earlier if self.was_used else {}) | self._fits
            content = {"fits": {key: weights.tolist() for key, weights in fits.items()}}
            write_stored(self.path, "checkpoint", VERSION, content, indent=None)
        # Millions of weights take seconds to write, which must stay a small part of the run.
        self._due = time.monotonic() + max(_SECONDS_BETWEEN, 30 * (time.monotonic() - started))
