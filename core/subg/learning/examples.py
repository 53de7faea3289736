"""Labelled sentences, from treebanks of phrases or dependencies, profiles, lists, stored forests and decisions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from subg.dependencies.gold import Gold
from subg.dependencies.reading import mapping_beside
from subg.forest.conditions import Condition
from subg.forest.fragments import Daughter, Phrase, Valued, Word
from subg.forest.graph import Alternative, Graph
from subg.formats.conllu import Line, is_conllu, read_conllu
from subg.formats.decisions import Decision, is_decisions, read_decisions
from subg.formats.evalb import USUAL, Conventions
from subg.formats.nbest import Candidate, is_nbest, read_nbest
from subg.formats.profiles import SCHEMA, Item, is_profile, is_table, read_profile
from subg.formats.prolog.reader import is_prolog
from subg.formats.treebank import data_files, parse_trees, trees_and_paths
from subg.grammar.grammar import Grammar
from subg.inference.forest import Forest
from subg.inference.ordering import Ordering
from subg.inference.packed import PackedGraph
from subg.learning.brackets import is_preterminal, spans
from subg.learning.defaults import ranking_settings
from subg.learning.derivations import Preferred, as_tree
from subg.learning.function_table import read_table
from subg.learning.keys import combined, grammar_key, inference_key
from subg.learning.labels import deciding, fitting, matching, tagged_tokens, tidy
from subg.learning.readings import Reading
from subg.storing import read_stored, revive
from subg.structures.tree import Tree
from subg.support.cache import digest
from subg.support.errors import DataError, Location
from subg.support.files import Source, StrPath, read_source
from subg.support.limits import Limits

Data = StrPath | Tree | Iterable[StrPath | Tree]


@dataclass(frozen=True, slots=True)
class Place:
    """The fragment which says that a parse is this candidate of its list."""

    number: int


@dataclass(frozen=True)
class Example:
    """A sentence with its label. Its forest is made anew each time, so a corpus need not fit in memory."""

    where: str
    length: int
    forest: Callable[[], Forest]
    tree: Tree | None = None
    chooses: Callable[[Forest], Forest] | None = None
    """Picks the right parses, where the label is not a tree."""
    scores: Sequence[float] | None = None
    key: str | None = None
    """A digest of all that decides its forest and its label. Without one, it is never cached."""
    needs_files: bool = False
    """Whether its forest is read from this machine's disk."""
    limits: Limits = field(default_factory=Limits)
    gold: Gold | None = None
    """Its dependency tree, if that is its label."""
    reading: Reading | None = None
    """What the function tags and traces of its tree say."""
    preferred: Preferred | None = None
    """Its right derivations, if it comes from a profile."""
    outcome: str = ""
    """What becomes of it, if that is known without parsing."""
    is_listed: bool = False
    """Whether it comes from an n-best list."""
    conventions: Conventions = USUAL
    """Which brackets count when it is scored."""
    other_trees: Sequence[Tree] = ()
    """The right candidates of its list, after the first."""

    def right(self, forest: Forest, labels: str) -> Forest | None:
        """None if the sentence has no label."""
        if self.chooses and not (self.tree and labels == "partial"):
            return self.chooses(forest)
        if not self.tree:
            return None
        if self.other_trees:
            fits = (
                parse for tree in (self.tree, *self.other_trees) for parse in fitting(forest, tree).parses()
            )
            return _among(
                {each.number for parse in fits for each in parse.fragments if isinstance(each, Place)}, forest
            )
        allowed = (matching if labels == "exact" else fitting)(forest, self.tree)
        return self.reading.nearest(allowed, self.tree) if self.reading else allowed


def read_examples(
    data: Data, grammar: Grammar | None, ordering: Ordering, limits: Limits, conventions: Conventions = USUAL
) -> list[Example]:
    """A tree is the label of a stored forest that has its words, if there is one. Otherwise it is parsed."""
    items = trees_and_paths(data, "the data")
    trees = [(item, f"tree {number}") for number, item in enumerate(items, 1) if isinstance(item, Tree)]
    examples: list[Example] = []
    stored: list[tuple[Path, str, Condition | None]] = []
    parsing, inference = grammar_key(grammar) if grammar else None, inference_key(ordering, limits)
    contents: dict[Path, str] = {}
    categories = grammar.parser.definition.categories if grammar else frozenset()

    def from_file(path: Path, sentence: str, tree: Tree | None, selected: Condition | None) -> Example:
        forest, chooses = (
            partial(_stored, path, ordering, limits),
            partial(_given, selected) if selected else None,
        )
        key = combined(inference, contents[path], str(tree))
        return Example(str(path), len(sentence.split()), forest, tree, chooses, key=key, needs_files=True)

    for path in _with_profiles([item for item in items if not isinstance(item, Tree)]):
        if is_profile(path):
            examples += _profiled(path, grammar, parsing) if grammar else _results(path, ordering, limits)
            continue
        source = read_source(path)
        if is_conllu(source):
            examples += _with_dependencies(source, _needed(grammar, path), parsing)
        elif is_nbest(source):
            key = combined(inference, digest(source.text))
            examples += [
                replace(_listed(*each, ordering, limits), key=combined(key, str(number)))
                for number, each in enumerate(read_nbest(source))
            ]
        elif is_decisions(source):
            examples += [
                _decided(f"{path}: {each[0]}", *each, _needed(grammar, path), parsing)
                for each in read_decisions(path).items()
            ]
        elif '"subg-model"' in source.text[:40] or '"subg-checkpoint"' in source.text[:40]:
            raise DataError(
                f"{path} is what training wrote, and not data", hint="keep it apart from the data"
            )
        elif is_prolog(source) or source.text.lstrip().startswith("{"):
            content, contents[path] = read_stored(source), digest(source.text)
            stored.append((path, content.sentence, content.selected))
        else:
            trees += [(tree, f"{location.file}:{location.line}") for tree, location in parse_trees(source)]

    forests: dict[str, list[tuple[Path, str, Condition | None]]] = {}
    for each in stored:
        forests.setdefault("".join(each[1].split()), []).append(each)
    labelled: Counter[str] = Counter()
    table = read_table(ranking_settings(grammar) if trees else None)
    for tree, where in trees:
        clean = tidy(tree, categories, conventions.wrappers) if stored else tree
        if stored and (same := forests.get(words := "".join(clean.leaves()))):
            # A sentence may occur twice, with a tree for each time, and one forest or two.
            path, sentence, _ = same[labelled[words] % len(same)]
            labelled[words] += 1
            examples.append(from_file(path, sentence, clean, None))
        elif stored and not grammar:
            examples.append(
                Example(
                    where,
                    len(clean.leaves()),
                    partial(Forest, PackedGraph(Graph(), ordering, limits)),
                    clean,
                    key="no forest",
                )
            )
        else:
            examples.append(_parsed(tree, where, _needed(grammar, where), parsing, conventions))
        if reading := table.reading(tree, categories):
            examples[-1] = replace(
                examples[-1], reading=reading, key=combined(examples[-1].key, repr(reading))
            )
    for words, same in forests.items():
        for path, sentence, selected in same[labelled[words] :]:
            examples.append(from_file(path, sentence, None, selected))
    if not examples:
        raise DataError("the data holds no sentences")
    if conventions != USUAL:
        examples = [replace(each, key=combined(each.key, repr(conventions))) for each in examples]
    return [
        replace(each, forest=partial(_finite, each.forest), limits=limits, conventions=conventions)
        for each in examples
    ]


def _finite(parse: Callable[[], Forest]) -> Forest:
    """The parses that a model ranks."""
    return parse().without_cycles()


def _with_profiles(given: Sequence[StrPath]) -> list[Path]:
    """The files, with the folder of each profile in the place of all that it holds."""
    found: list[Path] = []
    for path in given:
        files = data_files([path])
        schemas = (each for each in files if each.name.removesuffix(".gz") == SCHEMA)
        profiles = {each.parent for each in schemas}
        if files == [Path(path)] and is_table(files[0]):
            raise DataError(f"{path} is one table of a profile", hint=f"give its folder, {files[0].parent}")
        found += dict.fromkeys(next(filter(profiles.__contains__, each.parents), each) for each in files)
    return found


def _profiled(folder: Path, grammar: Grammar, key: str | None) -> list[Example]:
    if not (categories := grammar.parser.instance_categories()):
        hint = "give --grammar the config.tdl of the grammar that made it"
        raise DataError(f"{folder} is a profile, and {grammar.name} is no DELPH-IN grammar", hint=hint)
    examples = []
    for item in read_profile(folder):
        own = combined(key, repr((item.sentence, item.preferred, item.is_rejected)))
        example = replace(_bare(folder, item, partial(grammar.parse, item.sentence)), key=own)
        if item.preferred:
            preferred = Preferred(item.preferred, categories)
            outcome = "outdated" if preferred.lack else ""
            example = replace(
                example, tree=preferred.tree, chooses=preferred.parses, preferred=preferred, outcome=outcome
            )
        examples.append(example)
    return examples


def _results(folder: Path, ordering: Ordering, limits: Limits) -> list[Example]:
    """Without a grammar, the results of each item are an n-best list."""
    items = read_profile(folder, with_others=True)
    if not any(each.others for each in items):
        message = f"{folder} keeps only the preferred trees, so its sentences must be parsed"
        raise DataError(message, hint="name the grammar's config.tdl with --grammar")
    examples, inference = [], inference_key(ordering, limits)
    for item in items:
        trees: list[Candidate] = [as_tree(each, {}) for each in (*item.preferred, *item.others)]
        if trees:
            example = _listed(trees, list(range(len(item.preferred))), None, item.location, ordering, limits)
        else:
            example = _bare(folder, item, partial(Forest, PackedGraph(Graph(), ordering, limits)))
        key = combined(inference, repr((item.preferred, item.others, item.is_rejected)))
        examples.append(replace(example, where=_where(folder, item), key=key, is_listed=True))
    return examples


def _bare(folder: Path, item: Item, forest: Callable[[], Forest]) -> Example:
    """The item without its label."""
    words = [node.text for each in item.preferred[:1] for node in each] or [item.sentence]
    outcome = "rejected" if item.is_rejected else "unlabelled"
    return Example(_where(folder, item), len(" ".join(words).split()), forest, outcome=outcome)


def _where(folder: Path, item: Item) -> str:
    return f"{folder}, item {item.number}"


def _needed(grammar: Grammar | None, where: object) -> Grammar:
    if grammar is None:
        raise DataError(f"the sentences of {where} must be parsed", hint="name a grammar with --grammar")
    return grammar


def _parsed(tree: Tree, where: str, grammar: Grammar, key: str | None, conventions: Conventions) -> Example:
    categories = grammar.parser.definition.categories
    tree = tidy(tree, categories, conventions.wrappers)
    tokens = tagged_tokens(tree)
    # A fragment such as an NP is parsed as one, unless the grammar has a wrapper that takes them all.
    root = tree.label if tree.label in categories and grammar.root not in ("ROOT", "TOP") else None
    if root is None and tree.label != grammar.root and grammar.root in ("ROOT", "TOP"):
        tree = Tree(grammar.root, (tree,))
    forest = partial(grammar.parse, tokens, root=root, tagged=True)
    return Example(where, len(tokens), forest, tree, key=combined(key, repr((root, tokens, tree))))


def _with_dependencies(source: Source, grammar: Grammar, key: str | None) -> list[Example]:
    definition, sentences = grammar.parser.definition, list(read_conllu(source))
    mapping, categories = mapping_beside(definition.files), definition.categories
    column = _tag_column([word for words, _ in sentences for word in words], categories)
    key, examples = combined(key, repr(mapping)), []
    for words, location in sentences:
        given = [
            _tagged(word.form, getattr(word, column), grammar) if column else word.form for word in words
        ]
        gold = Gold(words, mapping)
        examples.append(
            Example(
                f"{location.file}:{location.line}",
                len(words),
                partial(grammar.parse, given, tagged=bool(column)),
                chooses=gold.nearest,
                key=combined(key, repr((given, words))),
                gold=gold,
            )
        )
    return examples


def _tagged(form: str, tag: str, grammar: Grammar) -> tuple[str, str | None]:
    """A tag that the grammar lacks gives way to the lexicon.

    A word that is not there keeps it and so stays unknown, since a run of words of any category is slow to parse.
    """
    is_useless = tag not in grammar.parser.definition.categories and form in grammar.parser.vocabulary
    return form, None if is_useless or not tag else tag


def _tag_column(words: Sequence[Line], categories: frozenset[str]) -> str | None:
    """The column whose tags the grammar has, for most words. A few may be its categories by chance."""
    known = {name: sum(getattr(word, name) in categories for word in words) for name in ("xpos", "upos")}
    best = max(known, key=known.__getitem__)
    return best if 2 * known[best] > len(words) else None


def _decided(
    where: str, sentence: str, decisions: list[Decision], grammar: Grammar, key: str | None
) -> Example:
    return Example(
        where,
        len(sentence.split()),
        partial(grammar.parse, sentence),
        None,
        partial(deciding, decisions=decisions),
        key=combined(key, repr((sentence, decisions))),
    )


def _stored(path: Path, ordering: Ordering, limits: Limits) -> Forest:
    return revive(read_stored(read_source(path)), ordering, limits)


def _given(condition: Condition, forest: Forest) -> Forest:
    return forest.given(condition)


def _listed(
    candidates: list[Candidate],
    gold: list[int],
    scores: list[float] | None,
    location: Location,
    ordering: Ordering,
    limits: Limits,
) -> Example:
    trees = [each for number in gold if isinstance(each := candidates[number], Tree)]
    return Example(
        f"{location.file}:{location.line}",
        max((len(each.leaves()) for each in candidates[:1] if isinstance(each, Tree)), default=0),
        lambda: Forest(PackedGraph(pack(candidates), ordering, limits)),
        trees[0] if trees else None,
        partial(_among, gold),
        scores,
        is_listed=True,
        other_trees=trees[1:],
    )


def _among(places: Collection[int], forest: Forest) -> Forest:
    return forest.containing(lambda fragment: isinstance(fragment, Place) and fragment.number in places)


def pack(candidates: Sequence[Candidate]) -> Graph:
    """A forest with one parse for each candidate, in which equal subtrees are shared."""
    graph = Graph()
    places: dict[Hashable, int] = {}
    nodes: dict[tuple[Hashable, tuple[int, ...]], int] = {}

    def place(fragment: Hashable) -> int:
        return (
            places[fragment]
            if fragment in places
            else places.setdefault(fragment, graph.add_fragment(fragment))
        )

    def node(fragment: Hashable, *children: int) -> int:
        if (fragment, children) not in nodes:
            nodes[fragment, children] = len(graph.nodes)
            graph.nodes.append([Alternative(children, (place(fragment),))])
        return nodes[fragment, children]

    def add(tree: Tree) -> int:
        built: dict[int, tuple[int, int]] = {}
        for each, start, end, _ in reversed(spans(tree)):
            so_far: tuple[int, ...] = ()
            at = start
            for child in () if is_preterminal(each) else each.children:
                below, stop = (
                    (node(Word("", child, at, at + 1)), at + 1)
                    if isinstance(child, str)
                    else built[id(child)]
                )
                so_far, at = (node(Daughter(getattr(child, "label", ""), at, stop), *so_far, below),), stop
            whole = (
                Word(each.label, " ".join(each.leaves()), start, end)
                if is_preterminal(each)
                else Phrase(each.label, start, end)
            )
            built[id(each)] = node(whole, *so_far), end
        return built[id(tree)][0]

    top = [
        Alternative((add(each),), (place(Place(number)),))
        if isinstance(each, Tree)
        else Alternative((), (place(Place(number)), place(Valued(tuple(each.items())))))
        for number, each in enumerate(candidates)
    ]
    graph.nodes.append(top)
    return graph
