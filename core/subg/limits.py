"""Bounds on work whose size the input decides."""

from __future__ import annotations

from dataclasses import dataclass

from subg.errors import LimitError

# Readers refuse deeper nesting, which is what bounds every recursion over a grammar's expressions.
MAX_NESTING = 100


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Past one of these, a `LimitError` is raised. No result is ever cut short."""

    words: int = 1000
    """Tokens in a sentence."""
    chart: int = 20_000_000
    """Alternatives in the chart of one sentence."""
    edges: int = 100_000
    """Edges over one span."""
    structure: int = 2000
    """Nodes in the visible feature structure of one edge."""
    splits: int = 100_000
    """Ways to satisfy the schemata of one daughter or word, where they differ in shape."""
    table: int = 2_000_000
    """Rows in one table of variable elimination, in a forest."""
    memory: int = 2048
    """Megabytes of tables, in a Markov network."""

    def check(self, name: str, size: int, what: str) -> None:
        limit = getattr(self, name)
        if size > limit:
            raise LimitError(
                f"{what} passes the {name} limit of {limit:,}", hint=f"raise it with --limit {name}=N"
            )
