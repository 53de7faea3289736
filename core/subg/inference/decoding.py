"""The check on what a decoder gives back."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from itertools import islice
from numbers import Real
from typing import Any

from subg.inference.parse import Decoded, Parse
from subg.support.errors import PluginError


class SamplingWarning(UserWarning):
    """A decoder drew as many samples as it may, and is still unsure of its first tree."""


def decoded(found: Any, count: int, log_z: float, decoder: str) -> list[Decoded]:
    def checked(item: Any) -> Decoded:
        match item:
            case Parse():
                return Decoded(item, item.probability, log_z)
            case (Parse() as parse, Real() as probability, *rest) if 0 <= float(probability) <= 1 + 1e-9:
                match rest:
                    case [] | [int()] | [int(), bool()] if not rest or rest[0] > 0:
                        return Decoded(parse, min(1.0, float(probability)), log_z, *rest)
        raise PluginError(
            f"the decoder {decoder} must give a list of parses",
            hint="each may come as (parse, probability), followed by samples and then by capped if it drew any",
        )

    parses = list(map(checked, islice(found if isinstance(found, Iterable) else [found], count)))
    if parses and parses[0].capped:
        message = (
            f"{decoder} stopped at its cap of {parses[0].samples:,} samples, short of the error asked for"
        )
        warnings.warn(f"{message}; another tree may be as probable, so raise `samples`", SamplingWarning, 3)
    return parses
