"""Context variables: cells that depend on a disjunction, and the no-goods that arise where they meet."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from subg.chart.engine import Literal
from subg.formalisms.lfg.cells import EMPTY, Cell, Varying, join


class Clash(Exception):
    """The description has no solution."""


class Variables:
    def __init__(self) -> None:
        self.sizes: list[int] = []
        self.alive: list[list[int]] = []
        """For each variable, the values not ruled out."""
        self.no_goods: list[tuple[Literal, ...]] = []

    def new(self, size: int, alive: Iterable[int] | None = None) -> int:
        self.sizes.append(size)
        self.alive.append(list(range(size) if alive is None else alive))
        return len(self.sizes) - 1

    def simplified(self, cell: Cell | Varying) -> Cell | Varying:
        """A constant, if all the values still alive agree."""
        if isinstance(cell, Varying):
            cells = {cell.cells[value] for value in self.alive[cell.variable]}
            if len(cells) == 1:
                return cells.pop()
        return cell

    def cases(self, cell: Varying) -> dict[Cell, list[int]]:
        """Each cell that it may be, with the values under which it is."""
        found: dict[Cell, list[int]] = {}
        for value in self.alive[cell.variable]:
            found.setdefault(cell.cells[value], []).append(value)
        return found

    def exclude(self, variable: int, values: Sequence[int]) -> None:
        if values:
            self.alive[variable] = [value for value in self.alive[variable] if value not in values]
            if not self.alive[variable]:
                raise Clash
            self.no_goods.append(((variable, frozenset(values)),))

    def join(self, first: Cell | Varying, second: Cell | Varying) -> Cell | Varying:
        first, second = self.simplified(first), self.simplified(second)
        if isinstance(first, Cell):
            if isinstance(second, Cell):
                if (joined := join(first, second)) is None:
                    raise Clash
                return joined
            first, second = second, first
        if isinstance(second, Varying) and second.variable != first.variable:
            return self._join_two(first, second)
        cells, clashing = list(first.cells), []
        for value in self.alive[first.variable]:
            if joined := join(cells[value], second if isinstance(second, Cell) else second.cells[value]):
                cells[value] = joined
            else:
                clashing.append(value)
        self.exclude(first.variable, clashing)
        return self.simplified(Varying(first.variable, tuple(cells)))

    def _join_two(self, first: Varying, second: Varying) -> Cell | Varying:
        """Clashing pairs become no-goods. A new variable is made only if neither one decides the result."""
        sides = first, second
        groups = self.cases(first), self.cases(second)

        def both(pair: tuple[Cell, Cell]) -> tuple[Literal, ...]:
            return tuple((sides[at].variable, frozenset(groups[at][pair[at]])) for at in (0, 1))

        table = {(one, other): join(one, other) for one in groups[0] for other in groups[1]}
        results = {pair: cell for pair, cell in table.items() if cell}
        possible = [{pair[at] for pair in results} for at in (0, 1)]
        for at, side in enumerate(sides):
            self.exclude(
                side.variable, [v for cell, vs in groups[at].items() if cell not in possible[at] for v in vs]
            )
        self.no_goods += [
            both(pair)
            for pair in table
            if pair not in results and pair[0] in possible[0] and pair[1] in possible[1]
        ]

        for at, side in enumerate(sides):
            decided = {pair[at]: cell for pair, cell in results.items()}
            if all(decided[pair[at]] == cell for pair, cell in results.items()):
                return self.simplified(
                    Varying(side.variable, tuple(decided.get(cell, EMPTY) for cell in side.cells))
                )
        cells = tuple(dict.fromkeys(results.values()))
        variable = self.new(len(cells))
        for pair, cell in results.items():
            self.no_goods.append(
                (*both(pair), (variable, frozenset(range(len(cells))) - {cells.index(cell)}))
            )
        return Varying(variable, cells)
