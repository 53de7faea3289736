"""Finished feature structures, as a parse shows them."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping

from subg.support.recursion import Recursive, run


class FeatureStructure(Mapping[str, "Value"]):
    """Attributes and their values. A value that two places share is one object, and cycles can occur.

    A set has `members`, and may have attributes too.
    """

    def __init__(self) -> None:
        self.arcs: dict[str, Value] = {}
        self.members: tuple[Value, ...] = ()

    def __getitem__(self, attribute: str) -> Value:
        return self.arcs[attribute]

    def __iter__(self) -> Iterator[str]:
        return iter(self.arcs)

    def __len__(self) -> int:
        return len(self.arcs)

    def __bool__(self) -> bool:
        return bool(self.arcs or self.members)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FeatureStructure):
            return self.to_json() == other.to_json()
        return not self.members and self.arcs == other

    def __repr__(self) -> str:
        return f"<FeatureStructure {self.to_json()}>"

    def tags(self) -> dict[int, int]:
        """A number for each structure in this one that is reached more than once, by its `id`."""
        visits: Counter[int] = Counter()
        stack: list[Value] = [self]
        while stack:
            value = stack.pop()
            if isinstance(value, FeatureStructure):
                visits[id(value)] += 1
                if visits[id(value)] == 1:
                    stack += reversed([*value.values(), *value.members])
        shared = [key for key, count in visits.items() if count > 1]
        return {key: number for number, key in enumerate(shared, 1)}

    def to_svg(self) -> str:
        from subg.pictures.matrices import draw_matrix

        return draw_matrix(self).to_svg()

    _repr_svg_ = to_svg

    def to_latex(self) -> str:
        """A matrix for text or mathematics, which needs no package."""
        from subg.pictures.latex import matrix_latex

        return matrix_latex(self)

    def to_json(self) -> str:
        """A shared structure has `"$id": n` at first, and is `{"$ref": n}` after that.

        A set is a list; if it has attributes or is shared, its members stand under `"$members"`.
        """
        tags = self.tags()
        written: set[int] = set()

        def write(value: Value) -> Recursive[str]:
            if not isinstance(value, FeatureStructure):
                return json.dumps(value, ensure_ascii=False)
            tag = tags.get(id(value))
            if id(value) in written:
                return f'{{"$ref": {tag}}}'
            written.add(id(value))
            fields = [f'"$id": {tag}'] if tag else []
            for attribute, inner in value.items():
                fields.append(f"{json.dumps(attribute, ensure_ascii=False)}: {(yield write(inner))}")
            members = []
            for member in value.members:
                members.append((yield write(member)))
            if members and not fields:
                return f"[{', '.join(members)}]"
            if members:
                fields.append(f'"$members": [{", ".join(members)}]')
            return f"{{{', '.join(fields)}}}"

        return run(write(self))


Value = str | int | bool | FeatureStructure
