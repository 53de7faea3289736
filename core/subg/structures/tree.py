"""Constituent trees."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, overload

from subg.structures.arguments import check_width, chosen_format
from subg.structures.copying import Linked
from subg.structures.features import FeatureStructure, build, graph_of, root_of
from subg.structures.graphs import Ref
from subg.structures.spelling import escape as escape
from subg.structures.spelling import unescape as unescape
from subg.support.recursion import Recursive, run

if TYPE_CHECKING:
    from subg.structures.productions import Production

_set = object.__setattr__


@lru_cache(maxsize=4096)
def bare(category: str) -> str:
    """Without the parameters of a complex category."""
    return re.sub(r"(?<=.)\[.*", "", category)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tree(Linked):
    """A category over trees and words. `str` gives Penn bracketing; trees with the same one are equal."""

    label: str
    children: tuple[Tree | str, ...]
    features: FeatureStructure | None = None
    """The final feature structure of this node, in a parse."""
    parameters: str = ""
    """What follows the label in a complex category, such as `[fin]`."""

    def __init__(
        self,
        label: str,
        children: Iterable[Tree | str],
        features: Mapping[str, Any] | None = None,
        parameters: str = "",
    ) -> None:
        if not isinstance(label, str):
            raise _wrong("a label must be a string", label)
        if type(children) is not tuple:
            if isinstance(children, str | Tree | Mapping | set) or not isinstance(children, Iterable):
                raise _wrong("the children must be a list of trees and words", children)
            children = tuple(children)
        for child in children:
            if not isinstance(child, _CHILD):
                raise _wrong("a child must be a subg Tree or a string", child)
        if features is not None and not isinstance(features, FeatureStructure):
            if not isinstance(features, Mapping):
                raise _wrong("the features must be a FeatureStructure or a dict", features)
            features = FeatureStructure(features)
        if not isinstance(parameters, str):
            raise _wrong("the parameters must be a string", parameters)
        _set(self, "label", label)
        _set(self, "children", children)
        _set(self, "features", features)
        _set(self, "parameters", parameters)

    @classmethod
    def fromstring(cls, text: str, format: str | None = None) -> Tree:
        """Read one tree, in round brackets ("penn") or in square ones ("square")."""
        from subg.structures.brackets import read_tree

        return read_tree(text, chosen_format(text, format, ("penn", "square")), cls)

    @staticmethod
    def from_nltk(tree: Any) -> Tree:
        if (result := as_tree(tree)) is None:
            raise _wrong("expected a tree, from subg or from NLTK", tree)
        return result

    def subtrees(self, filter: Callable[[Tree], object] | None = None) -> Iterator[Tree]:
        """This tree and all below it, from left to right, mothers first. `filter` says which to keep."""
        if filter is not None and not callable(filter):
            raise _wrong("a filter must be a function", filter)
        return (item for item in self._walk() if isinstance(item, Tree) and (filter is None or filter(item)))

    def leaves(self) -> list[str]:
        return [item for item in self._walk() if isinstance(item, str)]

    def pos(self) -> list[tuple[str, str]]:
        """Each word, with the label just above it."""
        labels: list[str] = []
        tagged = []
        for item in self._walk():
            if item is None:
                labels.pop()
            elif isinstance(item, Tree):
                labels.append(item.label)
            else:
                tagged.append((item, labels[-1]))
        return tagged

    def productions(self) -> list[Production]:
        """One for each subtree, in the same order."""
        from subg.structures.productions import Category, Production

        return [
            Production(
                Category(node.label),
                tuple(each if isinstance(each, str) else Category(each.label) for each in node.children),
            )
            for node in self.subtrees()
        ]

    def height(self) -> int:
        """The number of labels and words on the longest path down."""
        height = 0
        level: list[Tree | str] = [self]
        while level:
            height += 1
            level = [child for node in level if isinstance(node, Tree) for child in node.children]
        return height

    def to_nltk(self, *, features: bool = True) -> Any:
        """An `nltk.Tree`. If any node has features, the labels are `FeatStructNonterminal`s."""
        from subg.structures.to_nltk import import_nltk, nltk_labels

        make, nodes = import_nltk().Tree, list(self.subtrees())
        labels: list[Any] = [node.label for node in nodes]
        if features and any(node.features for node in nodes):
            structures = [FeatureStructure() if node.features is None else node.features for node in nodes]
            labels = nltk_labels(labels, *graph_of(structures))
        done: list[Any] = []
        for node in reversed(nodes):
            done.append(make(labels.pop(), [each if isinstance(each, str) else done.pop() for each in node]))
        return done[0]

    def to_text(self, width: int | None = None) -> str:
        """A drawing from the top down, or an outline if that would be wider than `width` columns."""
        from subg.pictures.plain import tree_text

        return tree_text(self, check_width(width))

    def pretty_print(self, width: int | None = None) -> None:
        print(self.to_text(width))

    def to_svg(self) -> str:
        from subg.pictures.trees import draw_tree

        return draw_tree(self).to_svg()

    _repr_svg_ = to_svg

    def to_latex(self) -> str:
        """An environment of the `forest` package."""
        from subg.pictures.latex import tree_latex

        return tree_latex(self)

    def _walk(self) -> Iterator[Tree | str | None]:
        """Trees as they open, words, and None as each tree closes."""
        stack: list[Tree | str | None] = [self]
        while stack:
            item = stack.pop()
            yield item
            if isinstance(item, Tree):
                stack.append(None)
                stack.extend(reversed(item.children))

    @overload
    def __getitem__(self, index: int | tuple[int, ...] | list[int]) -> Tree | str: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Tree | str, ...]: ...

    def __getitem__(self, index: Any) -> Tree | str | tuple[Tree | str, ...]:
        """A child, a slice of the children, or what a path of indices leads to."""
        if isinstance(index, slice):
            return self.children[index]
        node: Tree | str = self
        for step in index if isinstance(index, tuple | list) else (index,):
            if not hasattr(step, "__index__"):
                raise _wrong("an index into a tree must be an integer", step)
            if isinstance(node, str):
                raise IndexError(f"the word {node!r} has no children")
            if not -len(node) <= step < len(node):
                raise IndexError(f"{node.label} has no child {step}")
            node = node.children[step]
        return node

    def __iter__(self) -> Iterator[Tree | str]:
        return iter(self.children)

    def __len__(self) -> int:
        return len(self.children)

    def __bool__(self) -> bool:
        """True even without children, since `if tree:` asks whether there is a tree."""
        return True

    def __str__(self) -> str:
        pieces = (
            ")"
            if item is None
            else f" {escape(item)}"
            if isinstance(item, str)
            else f" ({escape(item.label)}"
            for item in self._walk()
        )
        return "".join(pieces)[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


_CHILD = (Tree, str)


def as_tree(value: object) -> Tree | None:
    """A Tree as it is, or one made from anything shaped like an NLTK tree. None for anything else."""
    if isinstance(value, Tree):
        return value
    from subg.structures.from_nltk import is_tree, label_graph, label_name, leaf_parts

    if not is_tree(value):
        return None
    featured: list[tuple[Tree, Mapping[Any, Any]]] = []
    above: set[int] = set()

    def convert(node: Any) -> Recursive[Tree]:
        if id(node) in above:
            raise TypeError("this tree contains itself")
        above.add(id(node))
        children: list[Tree | str] = []
        for child in node:
            if isinstance(child, Tree) or is_tree(child):
                children.append(child if isinstance(child, Tree) else (yield convert(child)))
            else:
                word, tag = leaf_parts(child)
                children.append(Tree(tag, (word,)) if tag else word)
        above.remove(id(node))
        tree = Tree(label_name(label := node.label(), is_root=node is value), children)
        if isinstance(label, Mapping):
            featured.append((tree, label))
        return tree

    result = run(convert(value))
    # The features are converted all together, since nodes share them.
    graph, places = label_graph([label for _, label in featured], root_of)
    structures = build(graph)
    for (tree, _), place in zip(featured, places, strict=True):
        assert isinstance(place, Ref)
        _set(tree, "features", structures[place.node])
    return result


def _wrong(rule: str, value: object) -> TypeError:
    kind = type(value)
    is_foreign = kind.__name__ == "Tree" and kind is not Tree
    return TypeError(f"{rule}, not {f'{kind.__module__}.' if is_foreign else ''}{kind.__name__}")
