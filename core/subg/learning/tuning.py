"""Choosing a regularizer's options on held-out data."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from subg.components import Choice
from subg.learning.corpus import Scores
from subg.support.errors import DataError, PluginError

_STEP = 3.0
_MOST_STEPS = 6
_MOST_TEMPLATES = 40
_MOST_ROUNDS = 2
# Many factors could fit the held-out data's noise, so each step must gain this share of the loss.
_LEAST_GAIN = 1e-3


def strength_of(regularizer: Choice) -> str | None:
    """The option that tuning scales."""
    return next((name for name, value in regularizer.options.items() if isinstance(value, float)), None)


def templates_among(names: Sequence[str]) -> list[str]:
    """The first words of the names that have several."""
    return sorted({name.partition(" ")[0] for name in names if " " in name} - {""})


def factors_of(regularizer: Choice) -> dict[str, float]:
    """Its option `templates`, which the regularizer itself has checked."""
    pairs = (each.rpartition("=") for each in str(regularizer.options.get("templates", "")).split())
    return {name: float(factor) for name, _, factor in pairs}


class Search:
    """Moves one number at a time, up or down by a fixed factor, for as long as the held-out loss falls."""

    def __init__(self, first: Choice, templates: Sequence[str], trial: Callable[[Choice], Scores]) -> None:
        """Each of the `templates` gets a factor of its own. `trial` trains with a choice, and scores it."""
        self._first, self._templates, self._trial = first, templates, trial
        self._option = strength_of(first) or ""
        if not first.options[self._option]:
            raise PluginError(
                f"cannot tune the {self._option} of {first.name} by scaling it, since it starts at zero"
            )
        if len(templates) > _MOST_TEMPLATES:
            raise DataError(
                f"the names of the properties begin with {len(templates):,} different words",
                hint=f"each counts as a template, and at most {_MOST_TEMPLATES} can be tuned",
            )
        self._tried: dict[tuple[int, ...], dict[str, Any]] = {}
        self._best = (0,) * (1 + len(templates))
        """How many steps the strength, and each template's factor, is from its start."""

    def run(self) -> Choice:
        self._walk(0, 0.0)
        for _ in range(_MOST_ROUNDS if len(self._templates) > 1 else 0):
            before = self._best
            for axis in (*range(1, len(before)), 0):
                self._walk(axis, _LEAST_GAIN)
            if self._best == before:
                break
        return self._choice(self._best)

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [self._tried[steps] for steps in (self._tried if self._templates else sorted(self._tried))]

    def problems(self) -> list[DataError]:
        best = self._choice(self._best)
        edges = [(f"the {self._option}", best.options[self._option])]
        edges += [(f"the factor of {name}", factors_of(best).get(name, 1.0)) for name in self._templates]
        return [
            DataError(
                f"tuning ended at the edge of its range, with {what} at {value:g} and the held-out loss still falling",
                hint=f"start from there with --regularizer '{_brief(best)}', or hold out more data",
            )
            for (what, value), steps in zip(edges, self._best, strict=True)
            if abs(steps) == _MOST_STEPS
        ]

    def _walk(self, axis: int, gain: float) -> None:
        for direction in (1, -1):
            start = self._best
            while abs(steps := self._best[axis] + direction) <= _MOST_STEPS:
                moved = (*self._best[:axis], steps, *self._best[axis + 1 :])
                if not (1 - gain) * self._loss(self._best) > self._loss(moved):
                    break
                self._best = moved
            if self._best != start:
                return

    def _choice(self, steps: tuple[int, ...]) -> Choice:
        def scaled(value: Any, step: int) -> float:
            return float(f"{value * _STEP**step:.3g}")

        options = {**self._first.options, self._option: scaled(self._first.options[self._option], steps[0])}
        if self._templates:
            factors = factors_of(self._first)
            for name, step in zip(self._templates, steps[1:], strict=True):
                factors |= {name: scaled(factors.get(name, 1.0), step)} if step else {}
            options["templates"] = " ".join(f"{name}={factor:g}" for name, factor in factors.items())
        return replace(self._first, options=options)

    def _loss(self, steps: tuple[int, ...]) -> float:
        if steps not in self._tried:
            correct, losses = self._trial(choice := self._choice(steps))
            shown = (self._option, "templates") if self._templates else (self._option,)
            self._tried[steps] = {name: choice.options[name] for name in shown} | {
                "accuracy": float(correct.mean()),
                "neg_log_likelihood": float(losses.sum()),
            }
        return float(self._tried[steps]["neg_log_likelihood"])


def _brief(choice: Choice) -> Choice:
    return replace(choice, options={name: value for name, value in choice.options.items() if value != ""})
