"""The decoders' options as one set, of which each takes those that it has."""

from __future__ import annotations

from subg.components import Given
from subg.inference.forest import Forest, plugins_of
from subg.inference.parse import Decoded
from subg.plugins import Deferred
from subg.support.arguments import expect
from subg.support.errors import SubgError


def decode(
    forest: Forest, decoder: Given, count: int = 1, *, samples: int = 1000, error: float = 0.01, seed: int = 0
) -> list[Decoded]:
    """As `Forest.decode`, but an option that the decoder lacks is ignored."""
    expect(forest, Forest, "forest", "a subg.Forest")
    if count < 1 or samples < 1 or not 0 <= error <= 1:
        raise SubgError("count and samples must be at least 1, and error must be from 0 to 1")
    chosen = Deferred(plugins_of(forest), "decoder", decoder)
    return forest.decode(decoder, count, **chosen.among({"samples": samples, "error": error, "seed": seed}))
