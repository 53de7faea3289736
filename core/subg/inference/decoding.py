"""The check on what a decoder gives back."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from numbers import Real
from typing import Any

from subg.inference.parse import Decoded, Parse
from subg.support.errors import PluginError


def decoded(found: Any, count: int, log_z: float, decoder: str) -> list[Decoded]:
    def checked(item: Any) -> Decoded:
        match item:
            case Parse():
                return Decoded(item, item.probability, log_z)
            case (Parse() as parse, Real() as probability, *rest) if 0 <= float(probability) <= 1 + 1e-9:
                if not rest or (len(rest) == 1 and isinstance(rest[0], int) and rest[0] > 0):
                    return Decoded(parse, min(1.0, float(probability)), log_z, *rest)
        raise PluginError(
            f"the decoder {decoder} must give a list of parses",
            hint="each may come as (parse, probability), or as (parse, probability, samples)",
        )

    return list(map(checked, islice(found if isinstance(found, Iterable) else [found], count)))
